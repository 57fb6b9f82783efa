//! The theory and matrix panels of Sadeh, Cardanobile & Rotter (2014), one module for each figure.

mod circuit;
mod fig03_selectivity;
mod fig04_pathways;
mod fig05_gains;
mod fig06_unstable_spectrum;
mod fig07_strong_coupling;
mod fig08_rates;
mod fig09_non_interference;
mod fig11_tuning_vectors;
mod fig12_preference;
mod fig13_tuning_curves;
mod fig14_contrast_invariance;
mod fig15_potential;
mod fig16_free_potential;
mod fig18_distance;
mod fig19_linear_gain;
mod networks;
mod sweep;

use rayon::prelude::*;

use self::networks::{FullNetwork, Spectrum};
use self::sweep::Sweep;
use crate::Result;
use crate::figure::Figure;

pub const PREFACE: &str = "Unless a caption says otherwise, parameters are those of the paper's \
                           Table 1, with an input of 16 kHz and `noise = \"paper\"`. The paper \
                           does not list the EPSPs of its sweeps or of its three regimes; those \
                           here are our choice. Figs. 1, 2, 10 and 17 show only simulations, and \
                           are not drawn.";

/// The weak, intermediate and strong recurrent EPSP, in mV.
const REGIMES_MV: [f64; 3] = [0.02, 0.1, 0.5];
const MEDIUM_HZ: f64 = 16_000.0;

/// What several figures share.
struct Material {
    sweep: Sweep,
    network: FullNetwork,
    spectrum: Spectrum,
}

pub fn figures() -> Result<Vec<Figure>> {
    let (spectrum, (sweep, network)) =
        rayon::join(Spectrum::new, || (Sweep::new(), FullNetwork::new()));
    let material = Material { sweep: sweep?, network: network?, spectrum: spectrum? };
    let figures: [fn(&Material) -> Result<Figure>; _] = [
        fig03_selectivity::draw,
        fig04_pathways::draw,
        fig05_gains::draw,
        fig06_unstable_spectrum::draw,
        fig07_strong_coupling::draw,
        fig08_rates::draw,
        fig09_non_interference::draw,
        fig11_tuning_vectors::draw,
        fig12_preference::draw,
        fig13_tuning_curves::draw,
        fig14_contrast_invariance::draw,
        fig15_potential::draw,
        fig16_free_potential::draw,
        fig18_distance::draw,
        fig19_linear_gain::draw,
    ];
    figures.par_iter().map(|draw| draw(&material)).collect()
}
