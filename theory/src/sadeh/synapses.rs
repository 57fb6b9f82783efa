//! From alpha-shaped currents to delta synapses.

use ringfield::models::random_lif::equations::{
    alpha_current, alpha_square_per_weight, alpha_weight,
};
use ringfield::scalar::{Expr, Field, Real};

use super::{Entry, Setting, symbol};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::{QUADRATURE, integral};

fn unit_area<S: Real>(tau_syn: S, time: S) -> S {
    time.clone() / tau_syn.clone().squared() * (-(time / tau_syn)).exp()
}

fn unit_square<S: Real>(tau_syn: S, time: S) -> S {
    S::exact(4.0) / tau_syn.clone().pow(S::exact(3.0))
        * (time.clone() * (-(time / tau_syn)).exp()).squared()
}

pub fn entries() -> Vec<Entry> {
    let (peak, tau_syn, time) = (|| symbol(r"J_\alpha"), || symbol(r"\tau_s"), || symbol("t"));
    let over_time = |integrand: Expr| format!(r"\int_0^\infty {integrand}\,dt");
    let current = alpha_current(peak(), tau_syn(), time());
    vec![
        equation(
            33,
            "The alpha function of unit area",
            over_time(unit_area(tau_syn(), time())) + " = 1",
            r"It becomes a delta pulse as $\tau_s \to 0$.",
        )
        .computed_by(function!(models::random_lif::equations::alpha_current<f64>))
        .checked("Clenshaw-Curtis quadrature.", |setting| is_one(setting, unit_area)),
        equation(
            34,
            "The weight of an alpha synapse",
            format!("J = {} = {}", over_time(current.clone()), alpha_weight(peak(), tau_syn())),
            concat!(
                r"A delta synapse of this weight delivers the same charge. $J_\alpha$ is the ",
                r"paper's EPSP."
            ),
        )
        .computed_by(function!(models::random_lif::equations::alpha_weight<f64>))
        .see_erratum(2)
        .checked("Clenshaw-Curtis quadrature of the current.", weight),
        equation(
            35,
            "The alpha function of unit square",
            over_time(unit_square(tau_syn(), time())) + " = 1",
            "The normalisation that Eq. (36) uses.",
        )
        .computed_by(function!(models::random_lif::equations::alpha_square_per_weight<f64>))
        .checked("Clenshaw-Curtis quadrature.", |setting| is_one(setting, unit_square)),
        equation(
            36,
            "The square of an alpha current",
            format!(
                "{} = {}",
                over_time(current.squared()),
                symbol("J").squared() * alpha_square_per_weight(tau_syn())
            ),
            "True as an integral, but it is not the $J^2$ that belongs in Eq. (32). That is the \
             power of the current at zero frequency, which is the square of Eq. (34).",
        )
        .computed_by(function!(models::random_lif::equations::alpha_square_per_weight<f64>))
        .corrected_by(4)
        .checked(
            "Quadrature of the squared current, and of its autocorrelation over all lags.",
            square,
        ),
    ]
}

/// With delta synapses any time constant will do.
fn tau_syn_ms(setting: &Setting) -> f64 {
    Some(setting.parameters.synapse.tau_syn_ms).filter(|&tau| tau > 0.0).unwrap_or(1.0)
}

fn over_time(tau_syn: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    integral(0.0, 45.0 * tau_syn, 2, integrand)
}

fn is_one(setting: &Setting, shape: fn(f64, f64) -> f64) -> Comparisons {
    let tau = tau_syn_ms(setting);
    Ok(vec![Comparison::relative("integral", over_time(tau, |t| shape(tau, t)), 1.0, QUADRATURE)])
}

fn weight(setting: &Setting) -> Comparisons {
    let (peak, tau) = (setting.parameters.input.epsp_mv, tau_syn_ms(setting));
    Ok(vec![Comparison::relative(
        "charge",
        alpha_weight(peak, tau),
        over_time(tau, |t| alpha_current(peak, tau, t)),
        QUADRATURE,
    )])
}

fn square(setting: &Setting) -> Comparisons {
    let (peak, tau) = (setting.parameters.input.epsp_mv, tau_syn_ms(setting));
    let autocorrelation = |lag: f64| {
        over_time(tau, |t| alpha_current(peak, tau, t) * alpha_current(peak, tau, t + lag))
    };
    let weight_squared = alpha_weight(peak, tau).powi(2);
    Ok(vec![
        Comparison::relative(
            "squared current",
            weight_squared * alpha_square_per_weight(tau),
            autocorrelation(0.0),
            QUADRATURE,
        ),
        Comparison::relative(
            "power at zero frequency",
            weight_squared,
            2.0 * over_time(tau, autocorrelation),
            2.0 * QUADRATURE,
        ),
    ])
}
