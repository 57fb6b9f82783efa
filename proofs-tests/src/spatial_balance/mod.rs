//! The `spatial-balance` model.

mod extremes;
mod fixed_points;
mod geometries;
mod stability;

use proptest::prelude::*;
use ringfield::models::spatial_balance::{Gaussian, Parameters, Profile, Profiles, Spread};

fn stacked(profile: &Profile) -> Vec<f64> {
    [&profile.rate_e_hz[..], &profile.rate_i_hz[..]].concat()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Fails the case unless the fields agree to `tolerance` times the largest expected value.
#[track_caller]
fn fields_agree(found: &[f64], expected: &[f64], tolerance: f64) -> Result<(), TestCaseError> {
    let (allowed, place) = (tolerance * largest(expected), std::panic::Location::caller());
    prop_assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        prop_assert!(
            (found - expected).abs() <= allowed,
            "{found:e} against {expected:e} at index {index}, beyond {allowed:.1e} at {place}"
        );
    }
    Ok(())
}

fn gaussian(parameters: &mut Parameters) -> &mut Gaussian {
    let Profiles::Gaussian(gaussian) = &mut parameters.profiles else { panic!("tables") };
    gaussian
}

fn width(spread: Spread) -> f64 {
    let Spread::Width(width) = spread else { panic!("a covariance") };
    width
}
