//! The gain of a neuron embedded in the network, and the gains of the network.

use ringfield::internal::significant;

use super::{Entry, Setting};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::{limit_at_zero, roundings};

pub fn entries() -> Vec<Entry> {
    let zeta = function!(models::random_lif::WorkingPoint::zeta_per_mv);
    vec![
        equation(
            4,
            "The linear gain",
            r"\delta r = \zeta\,J_s\,\delta s",
            "How much faster a neuron fires when its own external input rises a little and the \
             network stays as it is.",
        )
        .computed_by(zeta)
        .see_erratum(10)
        .checked(
            "The derivative by dual numbers against the chain rule of Eq. (11), written out.",
            chain_rule,
        ),
        equation(
            11,
            "The chain rule",
            concat!(
                r"\delta r = \frac{\partial F}{\partial\mu}\,\delta\mu + \frac{\partial ",
                r"F}{\partial\sigma}\,\delta\sigma"
            ),
            "Extra input raises both the mean and the noise, and each raises the rate.",
        )
        .computed_by(function!(kernels::LifNeuron::rate_dmu))
        .see_erratum(10)
        .checked(
            "Both partial derivatives, which are integrals of their own, against extrapolated \
             differences of the rate.",
            partial_derivatives,
        ),
        equation(
            12,
            "The gain by a finite step",
            concat!(
                r"\delta s\,J_s\,\zeta = F\bigl(\mu(s + \delta s), \sigma(s + \delta s)\bigr) ",
                r"- F\bigl(\mu(s), \sigma(s)\bigr)"
            ),
            concat!(
                r"The paper's way to $\zeta$, with a step of 100 Hz. Its error is of first ",
                r"order in the step."
            ),
        )
        .computed_by(function!(models::random_lif::WorkingPoint::rate_change_hz))
        .checked("Extrapolated to a step of zero, against the exact derivative.", finite_step),
        equation(
            21,
            "Baseline and modulation gain",
            r"\gamma^B_n = \frac{r^B_n}{s^B_n}, \qquad \gamma^M_n = \frac{r^M_n}{s^M_n}",
            "Output over input, for the untuned and for the tuned part.",
        )
        .computed_by(function!(models::random_lif::WorkingPoint::modulation))
        .see_erratum(12)
        .evaluated(|setting| {
            let [baseline, modulation] =
                [setting.point.baseline().gain, setting.point.modulation().gain]
                    .map(|gain| significant(gain, 4));
            Ok(format!("The baseline gain is {baseline} and the modulation gain {modulation}."))
        }),
        equation(
            22,
            "Normalised gains",
            concat!(
                r"\gamma_B^{\mathrm{norm}} = \frac{\gamma_B}{\gamma_B^0}, \qquad ",
                r"\gamma_M^{\mathrm{norm}} = \frac{\gamma_M}{\gamma_M^0}"
            ),
            "The gains over those of the same neurons without recurrent connections.",
        )
        .computed_by(function!(models::random_lif::WorkingPoint::modulation))
        .checked(
            "Against a separate solution of the uncoupled network, whose own normalised gains \
             must be 1.",
            normalised_gains,
        ),
    ]
}

/// A change of the input over which the rate is nearly a polynomial.
pub fn input_step_hz(setting: &Setting) -> f64 {
    let smooth_hz =
        setting.smooth_range_mv() / (setting.field.tau_m_s * setting.field.input_weight_mv);
    smooth_hz.min(setting.parameters.input.rate_hz) / 8.0
}

fn chain_rule(setting: &Setting) -> Comparisons {
    let (field, neuron, mu, sigma) =
        (&setting.field, setting.model.neuron(), setting.mu_mv, setting.sigma_mv);
    let sigma_per_input =
        field.variance_factor * field.tau_m_s * field.input_weight_mv / (2.0 * sigma);
    let (dmu, dsigma) = (neuron.rate_dmu(mu, sigma)?, neuron.rate_dsigma(mu, sigma)?);
    let terms = [
        dmu * field.tau_m_s,
        -dmu * field.threshold_shift * sigma_per_input,
        dsigma * sigma_per_input,
    ];
    let difference = setting.point.zeta_per_mv() - terms.iter().sum::<f64>();
    Ok(vec![Comparison::scaled(
        "ζ",
        difference,
        terms.iter().map(|term| term.abs()).sum(),
        roundings(16.0),
    )])
}

fn partial_derivatives(setting: &Setting) -> Comparisons {
    let (neuron, mu, sigma) = (setting.model.neuron(), setting.mu_mv, setting.sigma_mv);
    let rate = |mu, sigma| neuron.rate_hz(mu, sigma).unwrap_or(f64::NAN);
    let noise = 2.0 * setting.rate_rounding() * rate(mu, sigma);
    let mu_step = setting.smooth_range_mv() / 8.0;
    let sigma_step = mu_step / (1.0 + setting.distance().abs());
    let by_mu = limit_at_zero(mu_step, noise, |h| (rate(mu + h, sigma) - rate(mu, sigma)) / h);
    let by_sigma =
        limit_at_zero(sigma_step, noise, |h| (rate(mu, sigma + h) - rate(mu, sigma)) / h);
    Ok(vec![
        Comparison::estimated("∂F/∂μ", neuron.rate_dmu(mu, sigma)?, by_mu),
        Comparison::estimated("∂F/∂σ", neuron.rate_dsigma(mu, sigma)?, by_sigma),
    ])
}

fn finite_step(setting: &Setting) -> Comparisons {
    let (point, weight_mv) = (&setting.point, setting.field.input_weight_mv);
    let noise = 2.0 * setting.rate_rounding() * point.rate_hz() / weight_mv;
    let limit = limit_at_zero(input_step_hz(setting), noise, |step| {
        point.rate_change_hz(step) / (weight_mv * step)
    });
    Ok(vec![Comparison::estimated("ζ", point.zeta_per_mv(), limit)])
}

fn normalised_gains(setting: &Setting) -> Comparisons {
    let uncoupled = setting.varied(|parameters| parameters.network.epsp_mv = 0.0)?;
    let gains = |point: &ringfield::models::random_lif::WorkingPoint| {
        let (baseline, modulation) = (point.baseline(), point.modulation());
        let normalised = [baseline.gain_normalized, modulation.gain_normalized]
            .map(|gain| gain.unwrap_or(f64::NAN));
        ([baseline.gain, modulation.gain], normalised)
    };
    let ((plain, normalised), (reference, ones)) = (gains(&setting.point), gains(&uncoupled));
    Ok(vec![
        Comparison::relative("baseline", normalised[0], plain[0] / reference[0], roundings(8.0)),
        Comparison::relative("modulation", normalised[1], plain[1] / reference[1], roundings(8.0)),
        Comparison::arrays("uncoupled", &ones, &[1.0; 2], roundings(8.0)),
    ])
}
