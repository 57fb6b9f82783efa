//! Fig. 8: baseline and modulation of the rate against the coupling.

use ringfield::models::random_lif::Solution;

use super::Material;
use super::sweep::{HIGH, LOW, MEDIUM, epsp_axis};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::{GREEN, ORANGE};
use crate::plot::{Axis, Panel, Plate};

pub fn baseline_hz(solution: &Solution) -> f64 {
    solution.baseline.rate_hz
}

pub fn modulation_hz(solution: &Solution) -> f64 {
    solution.modulation.rate_hz
}

pub fn draw(Material { sweep, .. }: &Material) -> Result<Figure> {
    let panels = [
        Panel::new("A", "Baseline", epsp_axis(), Axis::linear("r_{B} (Hz)").starting_at(0.0))
            .with(sweep.lines(GREEN, baseline_hz)),
        Panel::new("B", "Modulation", epsp_axis(), Axis::linear("r_{M} (Hz)").starting_at(0.0))
            .with(sweep.lines(ORANGE, modulation_hz)),
    ];
    let least_step = |rate: fn(&Solution) -> f64| {
        sweep
            .joint_series(|at| {
                (rate(&at[MEDIUM]) - rate(&at[LOW])).min(rate(&at[HIGH]) - rate(&at[MEDIUM]))
            })
            .least()
    };
    let steps = [least_step(baseline_hz), least_step(modulation_hz)];
    let (baseline, modulation) =
        (sweep.series(MEDIUM, baseline_hz), sweep.series(MEDIUM, modulation_hz));
    Ok(Figure {
        number: "8",
        title: "Inhibition spares the tuned part of the rate",
        caption: "The self-consistent rate (Eqs. 31 and 32) and its modulation (Eq. 47), at three \
                  input rates."
            .into(),
        left_out: "the simulated points",
        plate: Plate::new().row(panels),
        claims: vec![
            Claim::new(
                baseline.falls(),
                format!(
                    "The baseline falls throughout, from {:.1} Hz uncoupled to {:.1} Hz at 1 mV.",
                    baseline.at(0.0),
                    baseline.at(1.0)
                ),
            ),
            Claim::new(
                modulation.peaks_inside(),
                format!(
                    "The modulation rises from {:.1} to {:.1} Hz, and then falls to {:.1} Hz.",
                    modulation.at(0.0),
                    modulation.peak().1,
                    modulation.at(1.0)
                ),
            ),
            Claim::new(
                steps.iter().all(|&step| step > 0.0),
                format!(
                    "At every coupling both rise with each step in contrast, by at least {:.2} \
                     and {:.2} Hz.",
                    steps[0], steps[1]
                ),
            ),
        ],
    })
}
