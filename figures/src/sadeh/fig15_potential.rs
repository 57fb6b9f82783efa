//! Fig. 15: the mean potential is tuned like the rate.

use ringfield_theory::sadeh::paper_network;

use super::{MEDIUM_HZ, Material};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::{INK, VERMILION};
use crate::plot::{Axis, Mark, Panel, Plate};
use crate::solutions::random_lif::{potential_curve, rate_curve, stimulus_axis};

const EPSP_MV: f64 = 0.2;

pub fn draw(_: &Material) -> Result<Figure> {
    let model = paper_network(EPSP_MV, MEDIUM_HZ)?;
    let (point, threshold_mv) = (model.working_point()?, model.parameters().neuron.v_threshold_mv);
    let panels = [
        Panel::new(
            "B",
            "Mean potential",
            stimulus_axis(),
            Axis::linear("Potential (mV)").starting_at(0.0),
        )
        .with([
            Mark::line("potential", VERMILION, potential_curve(&point)),
            Mark::horizontal("threshold", threshold_mv),
        ]),
        Panel::new("", "Rate", stimulus_axis(), Axis::linear("Rate (Hz)").starting_at(0.0))
            .with([Mark::line("rate", INK, rate_curve(&point)).unlisted()]),
    ];
    let curve = point.curve();
    let falls = |values: &[f64]| values[..=6].is_sorted_by(|a, b| a > b);
    let (preferred, orthogonal) = (curve.v_mean_mv[0], curve.v_mean_mv[6]);
    Ok(Figure {
        number: "15",
        title: "The potential follows the rate",
        caption: format!("Eqs. 10 and 47 at each orientation, at EPSP = {EPSP_MV} mV."),
        left_out: "A, and the traces of B",
        plate: Plate::new().row(panels),
        claims: vec![
            Claim::new(
                curve.v_mean_mv.iter().all(|&v| v < threshold_mv),
                format!("The mean potential stays below threshold, at {preferred:.1} mV or less."),
            ),
            Claim::new(
                falls(&curve.v_mean_mv) && falls(&curve.rate_hz),
                format!(
                    "Like the rate, it falls from the preferred to the orthogonal orientation, \
                     from {preferred:.1} to {orthogonal:.1} mV."
                ),
            ),
        ],
    })
}
