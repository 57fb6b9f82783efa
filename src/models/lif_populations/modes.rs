//! The unstable modes: E11.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::{LinearResponse, Parameters, WorkingPoint};
use crate::numerics::complex_linalg::ln_determinant;
use crate::numerics::zeros::Search;
use crate::{Error, Result};

/// Faster modes are ignored by definition.
const FASTEST: f64 = TAU * 1000.0;
/// Of one core.
const MOST_MICROSECONDS: f64 = 6e8;

/// λ in 1/s, the fastest growing first.
pub fn unstable(
    parameters: &Parameters,
    point: &WorkingPoint,
    linear: &LinearResponse,
) -> Result<Vec<Complex64>> {
    // Regular firing gives resonances at the multiples of the rate, of which the first is the narrowest.
    let resonances =
        point.rate_hz.iter().zip(&point.cv).filter(|(rate, cv)| **cv < 0.3 && **rate < 1000.0);
    let membranes = parameters.populations.tau_m_ms.iter().map(|tau_ms| 250.0 / tau_ms);
    let widths = resonances.map(|(rate, cv)| (PI * cv).powi(2) * rate).chain(membranes);
    let search = Search {
        logarithms: |exponents: &[Complex64]| {
            linear.each(exponents, |neurons, matrix| {
                ln_determinant(&(DMatrix::identity(neurons.len(), neurons.len()) - matrix))
            })
        },
        // From a little below the real axis, so that real zeros lie inside, and on no edge of any box.
        corners: [Complex64::new(0.0, -PI.sqrt()), Complex64::new(FASTEST, FASTEST)],
        finest: widths
            .fold(300.0 / linear.longest_delay_ms(), f64::min)
            .clamp(FASTEST / 65_536.0, FASTEST / 256.0),
        most_samples: (MOST_MICROSECONDS / linear.cost()).min(4e6) as usize,
    };
    let failure = |_| {
        Error::numerical(format!(
            "the unstable modes were not found within {} values of det(1 − W); the other results can be selected without stability.stable and its two lists",
            search.most_samples
        ))
    };
    let snapped = |zero: Complex64| {
        if zero.im.abs() <= 1e-9 * zero.re.max(1.0) { zero.re.into() } else { zero }
    };
    let mut modes = Vec::from_iter(
        search.zeros().map_err(failure)?.into_iter().map(snapped).filter(|zero| zero.im >= 0.0),
    );
    modes.sort_by(|a, b| b.re.total_cmp(&a.re));
    Ok(modes)
}
