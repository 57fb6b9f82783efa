//! The theory panels of Rosenbaum & Doiron (2014), one module for each figure.

mod fig1_network;
mod fig3_convergence;
mod fig4_narrow_input;
mod fig5_narrow_excitation;
mod fig6_open_ends;
mod video1_torus;

use rayon::prelude::*;
use ringfield::models::spatial_balance::{Profile, SpatialBalance};

use crate::Result;
use crate::figure::Figure;
use crate::plot::Axis;
use crate::solutions::spatial_balance::{lif, rates};

pub const PREFACE: &str = "Unless a caption says otherwise, parameters are the paper's defaults, \
                           with 100000 neurons. The centre of the input, 0.5, and the grids are \
                           our choice. Growth rates are the eigenvalues of Eq. 15 over \
                           $\\epsilon$. Fig. 2 shows only simulations, and is not drawn.";

pub fn figures() -> Result<Vec<Figure>> {
    let figures: [fn() -> Result<Figure>; _] = [
        fig1_network::draw,
        fig3_convergence::draw,
        fig4_narrow_input::draw,
        fig5_narrow_excitation::draw,
        fig6_open_ends::draw,
        video1_torus::draw,
    ];
    figures.par_iter().map(|draw| draw()).collect()
}

fn size_axis() -> Axis {
    Axis::logarithmic("Neurons N")
}

/// From 10 to the power `from` to 10 to the power `to`, in equal steps.
fn sizes(from: f64, to: f64, steps: u32) -> Vec<f64> {
    (0..=steps)
        .map(|step| 10_f64.powf(from + (to - from) * f64::from(step) / f64::from(steps)).round())
        .collect()
}

/// The paper's networks have every profile that we ask of them.
fn present(profile: Option<&Profile>) -> Result<&Profile> {
    Ok(profile.ok_or("a profile of the paper's network is missing")?)
}

fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// `‖lif − balanced‖/‖balanced‖` for each population.
fn distances_from_balance(model: &SpatialBalance) -> Result<[f64; 2]> {
    let (found, balanced) = (present(lif(model)?)?, present(model.balanced()?)?);
    Ok([0, 1].map(|population| {
        let pairs = || rates(found, population).iter().zip(rates(balanced, population));
        (pairs().map(|(a, b)| (a - b).powi(2)).sum::<f64>()
            / pairs().map(|(_, b)| b * b).sum::<f64>())
        .sqrt()
    }))
}
