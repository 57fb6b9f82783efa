//! The theory panels of Yan et al. (2025) and of its preprint, one module for each figure.

mod fig1_perturbations;
mod fig2_phases;
mod fig3_singular_vectors;
mod fig4_masks;
mod fig5_spiking_gains;
mod fig6_filters;
mod fig7_optimal;
mod fig8_curves;
mod preprint_voltage;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use ringfield::models::relu_ring::{
    Image, Linearisation, OperatingPoint, Parameters, ReluRing, Stimulus,
};

use crate::Result;
use crate::figure::Figure;

pub const PREFACE: &str = concat!(
    r"† marks what we had to choose. Triples are the couplings EE, EI and IE. Unless a caption says ",
    r"otherwise there are 180† ReLU units in each population, $\tau_E = 10$† and $\tau_I = 2$† ms, and ",
    r"the filters† have 48 × 48 pixels, $\sigma = 6$ and $\lambda = 14$. Grey is 0 in all pictures."
);

/// The preprint's figures that the journal's contain.
pub const ALIASES: &[(&str, &str)] = &[
    ("preprint-1", "2"),
    ("preprint-2", "3"),
    ("preprint-3", "3"),
    ("preprint-5", "4"),
    ("preprint-7", "5"),
    ("preprint-8", "5"),
    ("preprint-9", "5"),
    ("preprint-10", "6"),
    ("preprint-11", "6"),
];

pub fn figures() -> Result<Vec<Figure>> {
    let figures: [fn() -> Result<Figure>; _] = [
        fig1_perturbations::draw,
        fig2_phases::draw,
        fig3_singular_vectors::draw,
        fig4_masks::draw,
        fig5_spiking_gains::draw,
        fig6_filters::draw,
        fig7_optimal::draw,
        fig8_curves::draw,
        fig3_singular_vectors::alternating,
        preprint_voltage::profiles,
        preprint_voltage::amplitudes,
    ];
    figures.par_iter().map(|draw| draw()).collect()
}

fn present<T>(result: Option<T>) -> Result<T> {
    Ok(result.ok_or("a result of one of the paper's rings is missing")?)
}

fn linear(model: &ReluRing) -> Result<&Linearisation> {
    present(model.linearisation()?)
}

/// The same ring, shown another patch of norm 1.
fn shown(parameters: &Parameters, orientation_deg: f64, elongation: f64) -> Result<ReluRing> {
    let mut parameters = parameters.clone();
    if let OperatingPoint::Input { stimulus, .. } = &mut parameters.operating_point {
        *stimulus = Stimulus::Gabor { contrast: 1.0, orientation_deg, elongation };
    }
    Ok(ReluRing::new(parameters)?)
}

/// The ring of `model` with any image as its input, not less its mean.
fn fed(model: &ReluRing, image: &Image) -> Result<ReluRing> {
    let (mut parameters, input) = (model.parameters().clone(), present(model.filter(image)?)?);
    if let OperatingPoint::Input { stimulus, .. } = &mut parameters.operating_point {
        *stimulus = Stimulus::Table([input.clone(), vec![0.0; input.len()]]);
    }
    Ok(ReluRing::new(parameters)?)
}

fn added(image: &Image, factor: f64, change: &[f64]) -> Result<Image> {
    let [rows, columns] = image.rows_and_columns();
    Ok(Image::new(
        rows,
        columns,
        image.values().iter().zip(change).map(|(x, dx)| x + factor * dx).collect(),
    )?)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// White noise of norm 1.
fn noise(pixels: usize, seed: u64) -> Vec<f64> {
    let values: Vec<f64> =
        Pcg64::seed_from_u64(seed).sample_iter(StandardNormal).take(pixels).collect();
    let length = dot(&values, &values).sqrt();
    values.into_iter().map(|value| value / length).collect()
}

fn peak_frequency(gains: &[f64]) -> usize {
    (0..gains.len()).max_by(|&a, &b| gains[a].total_cmp(&gains[b])).unwrap_or(0)
}
