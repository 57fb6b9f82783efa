//! Fig. 13: tuning curves in three regimes.

use super::sweep::{MEDIUM, by_contrast, known, working_points};
use super::{Material, REGIMES_MV};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::BLUE;
use crate::plot::{Axis, Panel, Plate};
use crate::solutions::random_lif::{rate_curve, stimulus_axis};

pub fn draw(Material { sweep, .. }: &Material) -> Result<Figure> {
    let panel = |(letter, epsp_mv)| {
        let points = working_points(epsp_mv)?;
        let panel = Panel::new(
            letter,
            format!("EPSP = {epsp_mv} mV"),
            stimulus_axis(),
            Axis::linear("Rate (Hz)").starting_at(0.0),
        );
        Ok(panel.with(by_contrast(BLUE, |contrast| rate_curve(&points[contrast]))))
    };
    let panels =
        ["C", "", ""].into_iter().zip(REGIMES_MV).map(panel).collect::<Result<Vec<_>>>()?;
    let depth = sweep.series(MEDIUM, |solution| known(solution.curve.osi_star));
    let peak = sweep.series(MEDIUM, |solution| solution.curve.rate_hz[0]);
    let (depths, peaks) =
        (REGIMES_MV.map(|epsp_mv| depth.at(epsp_mv)), REGIMES_MV.map(|epsp_mv| peak.at(epsp_mv)));
    Ok(Figure {
        number: "13",
        title: "Tuning curves from weak to strong recurrence",
        caption: "The mean-field curve (Eq. 47 at each orientation), in three regimes and at \
                  three input rates."
            .into(),
        left_out: "A, B, and the simulated curves of C",
        plate: Plate::new().row(panels),
        claims: vec![
            Claim::new(
                depths[1] > 2.0 * depths[0],
                format!(
                    "Weak coupling gives a shallow curve and intermediate coupling a deep one: \
                     F2/F0 is {:.2} and {:.2}.",
                    depths[0], depths[1]
                ),
            ),
            Claim::new(
                peaks.is_sorted_by(|a, b| a > b),
                format!(
                    "Stronger coupling gives lower rates: the peaks are {:.1}, {:.1} and {:.1} Hz.",
                    peaks[0], peaks[1], peaks[2]
                ),
            ),
        ],
    })
}
