//! Fig. 12: how far recurrence moves the preferred orientations.

use ringfield::models::random_lif::Solution;
use ringfield_theory::sadeh::paper_network;

use super::sweep::{MEDIUM, epsp_axis};
use super::{MEDIUM_HZ, Material, REGIMES_MV};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::theme::{BLUE, VERMILION, levels};
use crate::plot::{Axis, Mark, Panel, Plate};
use crate::solutions::random_lif::shift_density;

const UNIFORM_SDI_DEG: f64 = 90.0 * std::f64::consts::SQRT_2 / std::f64::consts::PI;

pub fn draw(Material { sweep, .. }: &Material) -> Result<Figure> {
    let sdi_deg = |solution: &Solution| solution.tuning.first_order.sdi_deg;
    let density = |(epsp_mv, colour)| {
        let statistics = paper_network(epsp_mv, MEDIUM_HZ)?.working_point()?.tuning().first_order;
        Ok(Mark::line(format!("EPSP {epsp_mv} mV"), colour, shift_density(&statistics)))
    };
    let densities =
        REGIMES_MV.into_iter().zip(levels(VERMILION)).map(density).collect::<Result<Vec<_>>>()?;
    let panels = [
        Panel::new(
            "A–C",
            "Shift of the preferred orientation",
            Axis::half_turn("Output PO − input PO"),
            Axis::linear("Density (1/deg)").starting_at(0.0),
        )
        .with(densities),
        Panel::new(
            "D",
            "Scatter degree index",
            epsp_axis(),
            Axis::linear("SDI (deg)").between(0.0, 45.0),
        )
        .with(sweep.lines(BLUE, sdi_deg))
        .with([Mark::horizontal("uniform", UNIFORM_SDI_DEG)]),
    ];
    let sdi = sweep.series(MEDIUM, sdi_deg);
    let [weak, intermediate, strong] = REGIMES_MV.map(|epsp_mv| sdi.at(epsp_mv));
    Ok(Figure {
        number: "12",
        title: "Recurrence scatters the preferences",
        caption: "The first-order linear theory. **A–C**: the density of the shift in three \
                  regimes, in place of the paper's scatter plots. **D**: Eq. 24 at three input \
                  rates."
            .into(),
        left_out: "the scatter plots of A to C, and the simulated points of D",
        plate: Plate::new().row(panels),
        claims: vec![
            Claim::new(
                sdi.rises(),
                format!(
                    "The scatter grows with the coupling: {weak:.1}°, {intermediate:.1}° and \
                     {strong:.1}° in the three regimes."
                ),
            ),
            Claim::new(
                sdi.at(1.0) < 1.05 * strong && sdi.at(1.0) < 0.6 * UNIFORM_SDI_DEG,
                format!(
                    "It saturates at {:.1}°, far below the {UNIFORM_SDI_DEG:.1}° of uniform \
                     shifts.",
                    sdi.at(1.0)
                ),
            ),
        ],
    })
}
