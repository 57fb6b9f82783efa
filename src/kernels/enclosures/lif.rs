//! The kernels of the LIF neuron.

use super::passage::Passage;
use super::{balls, not_negative};
use crate::numerics::enclosed::{dawson, scaled_erfc};
use crate::scalar::ball::Ball;
use crate::scalar::{Field, Interval, Real};

const MS_PER_S: f64 = 1000.0;

/// The passage at a row with σ > 0, and its mean interval in ms, scaled.
fn noisy(row: &[f64]) -> (Passage, Ball) {
    let [mu, sigma, tau, t_ref, threshold, reset] = balls(row);
    let passage = Passage::new(
        (&reset - &mu) / &sigma,
        (&threshold - mu) / &sigma,
        (threshold - reset) / sigma,
    );
    let interval = tau * passage.mean() + t_ref * passage.scale();
    (passage, interval)
}

/// Above threshold.
fn noise_free_interval(row: &[f64]) -> Ball {
    let [mu, _, tau, t_ref, threshold, reset] = balls(row);
    t_ref + tau * ((&mu - reset) / (mu - threshold)).ln()
}

pub fn rate(row: &[f64]) -> Interval {
    if row[1] > 0.0 {
        let (passage, interval) = noisy(row);
        not_negative(passage.scale() * MS_PER_S / interval)
    } else if row[0] > row[4] {
        not_negative(Ball::from(MS_PER_S) / noise_free_interval(row))
    } else {
        Interval::exact(0.0)
    }
}

/// `2M₁ = q(b) − q(a)` and `2M₂ = b q(b) − a q(a)`, scaled, where `q(u) = √π erfcx(−u)`.
fn higher_moments(passage: &Passage) -> [Ball; 2] {
    let [low, high] = [(&passage.a, 0), (&passage.b, 1)].map(|(u, end)| {
        if u.approximately() > 1.0 {
            (passage.height(end) * Ball::pi().sqrt()).scaled(1) - scaled_erfc(u) * passage.scale()
        } else {
            scaled_erfc(&-u) * passage.scale()
        }
    });
    [&high - &low, &passage.b * high - &passage.a * low]
}

/// In μ for `which = 0`, and in σ for 1.
pub fn slope(row: &[f64], which: usize) -> Interval {
    let [mu, sigma, tau, _, threshold, reset] = balls(row);
    if row[1] > 0.0 {
        let (passage, interval) = noisy(row);
        not_negative(
            &higher_moments(&passage)[which] * passage.scale() * tau * MS_PER_S
                / interval.square()
                / sigma,
        )
    } else if row[0] == row[4] {
        Interval::exact(f64::INFINITY)
    } else if row[0] > row[4] && which == 0 {
        let steepness = (&threshold - &reset) / ((&mu - threshold) * (mu - reset));
        not_negative(steepness * tau * MS_PER_S / noise_free_interval(row).square())
    } else {
        Interval::exact(0.0)
    }
}

/// `[∂r/∂μ, ∂r/∂σ]` for all μ and σ > 0 in a box, for a `neuron` of τ, `t_ref`, threshold and reset.
/// All moments rise with b and with d, as their integrand does, so two corners bound them.
pub fn gradient_over(mu: Interval, sigma: Interval, neuron: [f64; 4]) -> [Interval; 2] {
    let [tau, t_ref, threshold, reset] = neuron.map(Interval::exact);
    let (distance, span) = ((threshold - mu) / sigma, (threshold - reset) / sigma);
    let [least, most] = [Interval::lower, Interval::upper].map(|end| {
        let [b, d] = [distance, span].map(|each| Ball::from(end(each)));
        let passage = Passage::new(&b - &d, b, d);
        let interval = Ball::from(tau) * passage.mean() + Ball::from(t_ref) * passage.scale();
        (higher_moments(&passage), interval, passage.scale())
    });
    let bound = |which: usize,
                 (moments, _, own): &([Ball; 2], Ball, Ball),
                 (_, interval, other): &([Ball; 2], Ball, Ball)| {
        Interval::from(&moments[which] * other.square() / own / interval.square())
    };
    [0, 1].map(|which| {
        let quotient =
            Interval::new(bound(which, &least, &most).lower(), bound(which, &most, &least).upper());
        quotient.not_negative() * tau * Interval::exact(MS_PER_S) / sigma
    })
}

pub fn cv(row: &[f64]) -> Interval {
    if row[1] == 0.0 {
        return Interval::exact(f64::from(row[0] < row[4]));
    }
    let (passage, interval) = noisy(row);
    not_negative(passage.variance().sqrt() * row[2] / interval)
}

/// `1/φ = τ√π ∫ e^(u²) (erf u − erf c) du` from a to b, where c is the barrier.
pub fn reflecting_rate(row: &[f64]) -> Interval {
    let [mu, diffusion, tau, barrier] = balls(row);
    let (mean, noise) = (mu * &tau, (diffusion * &tau).scaled(1).sqrt());
    if row[1] == 0.0 {
        // The product of two floats is exact here, and so is the sign of this.
        let excess = &mean - 1.0;
        return if excess.is_positive() {
            not_negative(Ball::from(MS_PER_S) / tau / (mean / excess).ln())
        } else {
            Interval::exact(0.0)
        };
    }
    let [a, b, c, span] =
        [-&mean, Ball::one() - &mean, &barrier - &mean, Ball::one()].map(|each| each / &noise);
    // u² − v² for two potentials, without cancellation.
    let rise = |to: &Ball, from: &Ball| (to - from) * (to + from - mean.scaled(1)) / noise.square();
    let [reset, threshold] = [0.0, 1.0].map(Ball::from);
    let (scale, time) = if c.approximately() > 0.0 {
        // erf u − erf c = erfc c − erfc u, and all is scaled by e^(c² − b²).
        let (scale, mirrored) = ((-rise(&threshold, &barrier)).exp(), Passage::new(-&b, -&a, span));
        let integral = dawson(&b) - dawson(&a) * (-rise(&threshold, &reset)).exp();
        (scale.clone(), scaled_erfc(&c) * integral - mirrored.mean() * scale)
    } else {
        let passage = Passage::new(a.clone(), b.clone(), span);
        let weighted =
            |u: &Ball, potential: &Ball| dawson(u) * passage.scaled_exp(rise(potential, &barrier));
        let integral = weighted(&b, &threshold) - weighted(&a, &reset);
        (passage.scale(), passage.mean() - scaled_erfc(&-c) * integral)
    };
    not_negative(scale * MS_PER_S / tau / time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_noise_the_enclosures_hold_the_limits_of_weak_noise() {
        let enclosures: [fn(&[f64]) -> Interval; 4] =
            [rate, |row| slope(row, 0), |row| slope(row, 1), cv];
        for (mu, enclose) in
            [12.0, 31.0].into_iter().flat_map(|mu| enclosures.map(|each| (mu, each)))
        {
            let [free, weak] =
                [0.0, 1e-15].map(|sigma| enclose(&[mu, sigma, 10.0, 2.0, 20.0, 7.0]));
            assert!(
                (free.lower() - weak.upper()).abs() <= 1e-14 * weak.upper().max(1.0),
                "{mu}: {free:?} {weak:?}"
            );
        }
    }
}
