//! Fig. 1: the rate of one neuron against its distance from threshold.

use ringfield::kernels::rice_rate;
use ringfield::models::gauss_rice::Population;
use ringfield::models::gauss_rice::equations::psp_integrals;
use ringfield_theory::gauss_rice::References;

use super::listed;
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::{BLUE, VERMILION};
use crate::plot::{Axis, Mark, Panel, Plate, sample};

pub fn draw() -> Result<Figure> {
    let References { one, two, .. } = References::default();
    let mixture = two.e.as_ref().ok_or("Two has no excitation")?;
    let rate = |source: &Population, distance: f64| {
        let [size, slope] =
            psp_integrals(one.network.tau_m_ms, &source.tau_syn_ms, &source.syn_fractions);
        rice_rate(distance, 1.0, (slope / size).sqrt()).unwrap_or(f64::NAN)
    };
    let synapses =
        [("a", "One's synapse", BLUE, &one.i), ("b", "Two's excitation", VERMILION, mixture)];
    let panels = synapses.map(|(letter, title, colour, source)| {
        Panel::new(
            letter,
            title,
            Axis::linear("Distance x/σ").between(0.0, 3.1),
            Axis::logarithmic("Rate (Hz)").between(0.1, 40.0),
        )
        .with([Mark::line("G6", colour, sample(0.0, 3.1, |x| rate(source, x)))])
    });
    let peaks = [&one.i, mixture].map(|source| rate(source, 0.0));
    let only_fast =
        1000.0 / (std::f64::consts::TAU * (one.network.tau_m_ms * mixture.tau_syn_ms[0]).sqrt());
    Ok(Figure {
        number: "1",
        title: "Rice's rate",
        caption:
            "The rate of a neuron against its distance from threshold, which on a logarithmic \
                  axis is a parabola. The synapse sets only its height."
                .into(),
        left_out: "the rates of simulated neurons",
        plate: Plate::new().row(panels),
        claims: vec![Claim::new(
            peaks[0] < peaks[1] && peaks[1] < only_fast,
            format!(
                "The highest rates are {} Hz. The fast component of the mixture alone would give {only_fast:.1} Hz.",
                listed(&peaks, 1)
            ),
        )],
    })
}
