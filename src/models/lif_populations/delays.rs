//! The mean of `e^(−λ × delay)` over a pathway: E9.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex64;

use super::DelayDistribution;
use crate::numerics::special::{complex_erfcx, erfc, lambert_w};

impl DelayDistribution {
    /// D at `exponent` λ in 1/s, whose real part must not be negative.
    pub fn transform(self, mean_ms: f64, sd_ms: f64, exponent: Complex64) -> Complex64 {
        let (lag, spread) = (exponent * (mean_ms / 1000.0), exponent * (sd_ms / 1000.0));
        // A spread below this is lost in the rounding of the mean.
        if self == Self::Fixed || sd_ms <= 1e-17 * mean_ms || spread == Complex64::ZERO {
            return (-lag).exp();
        }
        let gaussian = || (spread * spread / 2.0 - lag).exp();
        match self {
            Self::TruncatedGaussian => {
                let cut = mean_ms / (SQRT_2 * sd_ms);
                let (z, height) = (spread / SQRT_2 - cut, (-cut * cut).exp());
                // To the left erfcx(z) = 2e^(z²) − erfcx(−z), whose first term is merged with the height.
                (if z.re >= 0.0 {
                    height * complex_erfcx(z)
                } else {
                    2.0 * gaussian() - height * complex_erfcx(-z)
                }) / erfc(-cut)
            }
            Self::Lognormal => lognormal(lag, (sd_ms / mean_ms).powi(2).ln_1p()),
            _ => gaussian(),
        }
    }
}

/// Along the path through the saddle, where the integrand hardly turns (Asmussen, Jensen &
/// Rojas-Nandayapa 2016).
fn lognormal(lag: Complex64, variance: f64) -> Complex64 {
    // A broad distribution needs the finer step.
    let (per_unit, saddle) = (
        (8.0 * variance.sqrt() / 1.5).ceil().max(8.0),
        lambert_w(lag * variance * (-variance / 2.0).exp()),
    );
    let (steps, pull) = (9 * per_unit as i32, saddle / variance);
    let integrand = |step: i32| {
        let z = f64::from(step) / per_unit;
        (-z * z / 2.0 - pull * beyond_linear(variance.sqrt() * z)).exp()
    };
    (-pull * (saddle + 2.0) / 2.0).exp() * (-steps..=steps).map(integrand).sum::<Complex64>()
        / (per_unit * TAU.sqrt())
}

/// `e^x − 1 − x`.
fn beyond_linear(x: f64) -> f64 {
    if x.abs() < 1e-3 {
        x * x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x / 120.0)))
    } else {
        x.exp_m1() - x
    }
}
