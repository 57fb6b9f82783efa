//! Fig. 14: the trade-off between selectivity and contrast invariance.

use ringfield::models::random_lif::Solution;

use super::sweep::{HIGH, LOW, MEDIUM, epsp_axis, known};
use super::{Material, REGIMES_MV};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::{BLUE, VERMILION};
use crate::plot::{Axis, Mark, Panel, Plate};

fn osi(solution: &Solution) -> f64 {
    known(solution.curve.osi)
}

/// The mean of the OSI across contrasts, over its standard deviation.
fn invariance(solutions: &[Solution; 3]) -> f64 {
    let indices = solutions.each_ref().map(osi);
    let mean = indices.iter().sum::<f64>() / 3.0;
    mean / (indices.iter().map(|index| (index - mean).powi(2)).sum::<f64>() / 3.0).sqrt()
}

pub fn draw(Material { sweep, .. }: &Material) -> Result<Figure> {
    let panels = [
        Panel::new("D", "Selectivity", epsp_axis(), Axis::linear("OSI").starting_at(0.0))
            .with(sweep.lines(BLUE, osi)),
        Panel::new(
            "",
            "Selectivity over its change with contrast",
            epsp_axis(),
            Axis::logarithmic("Mean over s.d. of the OSI"),
        )
        .with([Mark::line("mean over s.d.", VERMILION, sweep.joint_curve(invariance)).unlisted()]),
    ];
    let at = |epsp_mv| [LOW, MEDIUM, HIGH].map(|contrast| sweep.series(contrast, osi).at(epsp_mv));
    let [weak, intermediate, strong] = REGIMES_MV.map(at);
    let trade_off = sweep.joint_series(invariance);
    Ok(Figure {
        number: "14",
        title: "Selectivity and contrast invariance",
        caption: "The OSI of the mean-field curve at three input rates. The ratio on the right \
                  peaks where the three curves nearly cross."
            .into(),
        left_out: "A to C, and the simulated points of D",
        plate: Plate::new().row(panels),
        claims: vec![
            Claim::new(
                weak[HIGH] < 0.6 * weak[LOW],
                format!(
                    "With weak coupling the selectivity is lost at high contrast: {:.2}, {:.2}, \
                     {:.2}.",
                    weak[LOW], weak[MEDIUM], weak[HIGH]
                ),
            ),
            Claim::new(
                intermediate[MEDIUM] > weak[MEDIUM].max(strong[MEDIUM]),
                format!(
                    "It is highest in the intermediate regime, {:.2} against {:.2} and {:.2}.",
                    intermediate[MEDIUM], weak[MEDIUM], strong[MEDIUM]
                ),
            ),
            Claim::new(
                trade_off.peaks_inside(),
                format!(
                    "Its mean over its s.d. across contrasts peaks at an intermediate coupling, \
                     near {} mV.",
                    trade_off.peak().0
                ),
            ),
        ],
    })
}
