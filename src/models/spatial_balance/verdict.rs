//! The limit N → ∞ for Gaussian profiles: whether a balanced state exists, and its shape.

use super::equations::{Mode, bump_on_pedestal};
use super::grid::MS_PER_S;
use super::{Gaussian, Parameters, Profile, Reason, Shape, Spread, Verdict};
use crate::models::ties::{TIE, clear_difference};

/// The least eigenvalue of `Σ_broad − Σ_narrow`, or 0 if they tie in that direction.
pub(super) fn excess_variance(broad: Spread, narrow: Spread, shape: Shape) -> f64 {
    let (broad, narrow) = (broad.covariance(), narrow.covariance());
    let trace = broad.xx + narrow.xx + if shape.is_planar() { broad.yy + narrow.yy } else { 0.0 };
    let [least, _] = broad.less(1.0, narrow).eigenvalues();
    if least.abs() <= TIE * trace { 0.0 } else { least }
}

pub(super) fn judge(parameters: &Parameters, gaussian: &Gaussian) -> Verdict {
    let (shape, uniform) = (parameters.domain.shape, Mode::<f64>::uniform(&parameters.network));
    let [determinant, numerators @ ..] = uniform.differences().map(clear_difference);
    // Adding zero turns −0 into 0.
    let rates_hz = numerators.map(|numerator| MS_PER_S * numerator / determinant + 0.0);
    let is_too_narrow =
        |&projection: &Spread| excess_variance(gaussian.input, projection, shape) <= 0.0;
    let reason = if determinant == 0.0 {
        Reason::SingularCoupling
    } else if rates_hz.iter().any(|&rate| rate <= 0.0) {
        Reason::NonpositiveRate
    } else if shape == Shape::Interval {
        Reason::OpenBoundary
    } else if gaussian.tuned_fraction > 0.0 && gaussian.projections.iter().any(is_too_narrow) {
        Reason::InputTooNarrow
    } else if determinant > 0.0 {
        Reason::InhibitionDominated
    } else {
        Reason::ExcitationDominated
    };
    let exists = matches!(reason, Reason::InhibitionDominated | Reason::ExcitationDominated);
    let is_stable = determinant > 0.0
        && clear_difference([uniform.couplings[1][1], uniform.couplings[0][0]]) >= 0.0
        && excess_variance(gaussian.projections[0], gaussian.projections[1], shape) >= 0.0;
    let [uniform_e_hz, uniform_i_hz] = rates_hz.map(|rate| (determinant != 0.0).then_some(rate));
    Verdict {
        exists: Some(exists),
        reason,
        stable: exists.then_some(is_stable),
        uniform_e_hz,
        uniform_i_hz,
        residual: None,
    }
}

/// Eq. (9) or (17), for a balanced state that exists.
pub(super) fn balanced_profile(parameters: &Parameters, gaussian: &Gaussian) -> Profile {
    let (domain, means) =
        (parameters.domain, Mode::<f64>::uniform(&parameters.network).balanced_rates());
    let population = |(mean, projection): (f64, Spread)| {
        // Without a bump in the input, its width need not allow one in the rates.
        if gaussian.tuned_fraction == 0.0 {
            return vec![mean; domain.size()];
        }
        let bump = domain.gaussian(
            gaussian.center,
            gaussian.input.covariance().less(1.0, projection.covariance()),
        );
        bump.into_iter().map(|bump| bump_on_pedestal(mean, gaussian.tuned_fraction, bump)).collect()
    };
    domain.profile(
        &means.into_iter().zip(gaussian.projections).flat_map(population).collect::<Vec<_>>(),
    )
}
