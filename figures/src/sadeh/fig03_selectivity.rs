//! Fig. 3: selectivity across the population.

use ringfield::models::random_lif::Parameters;

use super::Material;
use super::sweep::{by_contrast, known, working_points};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::BLUE;
use crate::plot::{Axis, Mark, Panel, Plate};
use crate::solutions::random_lif::osi_density;

pub fn draw(_: &Material) -> Result<Figure> {
    selectivity("3", "Weakly tuned input, sharply tuned neurons", 0.1)
}

/// The figure at any coupling.
pub fn selectivity(number: &'static str, title: &'static str, epsp_mv: f64) -> Result<Figure> {
    let statistics = working_points(epsp_mv)?.map(|point| point.tuning().first_order);
    let input_osi = Parameters::paper().input.modulation / 2.0;
    let panel = |letter, index: &str, factor: f64| {
        let x = Axis::linear(index).between(0.0, 1.5 * factor);
        Panel::new(
            letter,
            format!("Distribution of the {index}"),
            x,
            Axis::linear("Density").starting_at(0.0),
        )
        .with(by_contrast(BLUE, |contrast| osi_density(&statistics[contrast], factor)))
        .with([Mark::vertical("input", factor * input_osi)])
    };
    let means @ [low, medium, high] = statistics.map(|statistics| known(statistics.osi_mean));
    Ok(Figure {
        number,
        title,
        caption: format!(
            "The first-order linear theory (Eq. 63) at EPSP = {epsp_mv} mV and three input rates. \
             It lets rates go negative, so its tails run past the largest possible index of 1. In \
             it, OSI* is twice the OSI."
        ),
        left_out: "the histograms of A and B, and C and D",
        plate: Plate::new().row([panel("A", "OSI", 1.0), panel("B", "OSI*", 2.0)]),
        claims: vec![
            Claim::new(
                means.iter().all(|&mean| mean > 5.0 * input_osi),
                format!(
                    "The mean OSI is over five times the input's {input_osi}: {low:.2}, \
                     {medium:.2} and {high:.2} by contrast."
                ),
            ),
            Claim::new(
                means.iter().all(|mean| (mean / medium - 1.0).abs() < 0.2),
                format!(
                    "It changes by under 20% from the medium contrast: {:+.0}% and {:+.0}%.",
                    100.0 * (low / medium - 1.0),
                    100.0 * (high / medium - 1.0)
                ),
            ),
        ],
    })
}
