//! Fig. 5: the gain of the spiking ring.

use ringfield::models::relu_ring::ReluRing;
use ringfield_theory::yan::rings::{CONDUCTANCES_NS, mean_driven};

use super::{peak_frequency, present};
use crate::Result;
use crate::figure::{Claim, Figure};
use crate::plot::Plate;
use crate::solutions::relu_ring::{gain_panel, spiking_gains};

pub fn draw() -> Result<Figure> {
    let rings = [
        ([0.0; 3], "No coupling"),
        (CONDUCTANCES_NS[0], "Excitation"),
        (CONDUCTANCES_NS[1], "Inhibitory loop"),
        (CONDUCTANCES_NS[2], "Both"),
    ];
    let (mut panels, mut gains) = (Vec::new(), Vec::new());
    for ((conductances, title), letter) in rings.into_iter().zip(["C", "", "", ""]) {
        let theory = present(ReluRing::new(mean_driven(conductances))?.spiking())?;
        panels.push(
            gain_panel(letter, title).with(spiking_gains(&theory)).cropped([-0.5, 9.5], [0.0, 1.8]),
        );
        gains.push(theory.gain);
    }
    Ok(Figure {
        number: "5",
        title: "The spiking ring filters like the rate model",
        caption: "600 neurons in each population, with a drive† of 6 nS and a width† of 10°. The couplings† in nS are (0.025, 0, 0), (0, 0.04, 0.04) and (0.08, 0.07, 0.08).".into(),
        left_out: "A, B, and the simulated gains",
        plate: Plate::new().row(panels),
        claims: vec![Claim::new(
            gains[1][0] > 1.0 && gains[2][0] < 1.0 && peak_frequency(&gains[3]) > 0,
            format!(
                "Excitation raises the gain at ξ = 0 to {:.2}, the loop lowers it to {:.2}, and both together prefer ξ = {}.",
                gains[1][0], gains[2][0], peak_frequency(&gains[3])
            ),
        )],
    })
}
