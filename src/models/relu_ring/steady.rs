//! The state that the dynamics reach from rest.
//!
//! They are integrated until they have all but stopped, and Newton's method adds the last digits.
//! By itself that could land on a fixed point which the dynamics never reach.

use std::sync::Arc;

use super::lateral::Lateral;
use super::linear::Linearisation;
use super::{Activation, Network};
use crate::format::significant;
use crate::numerics::gmres::add_multiple;
use crate::numerics::harmonics::largest;
use crate::{Error, Result};

/// In units of the slower time constant.
const PATIENCE: f64 = 400.0;
/// Steps times units: a few minutes.
const MOST_WORK: f64 = 2e9;
/// Residuals, relative to the largest rate.
const AT_REST: f64 = 1e-8;
const NEARLY_AT_REST: f64 = 1e-6;

pub enum Outcome {
    /// The total input u of each unit.
    Settled(Vec<f64>),
    RanAway,
    Unsettled,
}

impl Outcome {
    pub fn failure(&self) -> Option<String> {
        let cause = match self {
            Self::Settled(_) => return None,
            Self::RanAway => "grow without bound".to_owned(),
            Self::Unsettled => format!("still oscillate or drift after {PATIENCE} time constants"),
        };
        Some(format!("There is no steady state: the rates {cause}."))
    }
}

pub struct Dynamics<'a> {
    pub lateral: &'a Arc<Lateral>,
    pub network: Network,
    pub external: &'a [f64],
}

impl Dynamics<'_> {
    fn inputs(&self, rates: &[f64]) -> Vec<f64> {
        let mut inputs = self.lateral.convolve(rates, false);
        add_multiple(&mut inputs, 1.0, self.external);
        inputs
    }

    /// `g(u) − r`.
    fn residual(&self, rates: &[f64]) -> Vec<f64> {
        let mut residual = self.inputs(rates);
        residual
            .iter_mut()
            .zip(rates)
            .for_each(|(each, rate)| *each = self.network.rate(*each) - rate);
        residual
    }

    /// `rates` moved for this `time` at the speed that the `residual` gives them.
    fn advance(&self, rates: &mut [f64], time: f64, residual: &[f64]) {
        let halves =
            rates.chunks_mut(self.lateral.neurons).zip(residual.chunks(self.lateral.neurons));
        for ((rates, residual), tau) in halves.zip(self.network.taus_ms) {
            add_multiple(rates, time / tau, residual);
        }
    }

    /// A step short enough for Runge and Kutta to follow the fastest mode there can be.
    fn time_step(&self) -> f64 {
        let (slope, [tau_e, tau_i]) = (self.network.steepest_slope(), self.network.taus_ms);
        let [[ee, ei], [ie, ii]] =
            self.lateral.mode(0).kernels.map(|row| row.map(|sum| slope * sum));
        0.7 / (((1.0 + ee) / tau_e).max((1.0 + ii) / tau_i) + (ei * ie / (tau_e * tau_i)).sqrt())
    }

    pub fn settle(&self) -> Result<Outcome> {
        let (step, [tau_e, tau_i]) = (self.time_step(), self.network.taus_ms);
        let (needed, mut rates) =
            ((PATIENCE * tau_e.max(tau_i) / step).ceil(), vec![0.0; self.external.len()]);
        let affordable = MOST_WORK / self.lateral.neurons.max(100) as f64;
        let (first, mut wanted, mut reached) = (largest(self.residual(&rates)), AT_REST, f64::NAN);
        for _ in 0..needed.min(affordable) as u64 {
            let (mut residual, size) = (self.residual(&rates), largest(rates.iter().copied()));
            // A state may also be the silence after a transient.
            reached =
                largest(residual.iter().copied()) / size.max(1e-6 * first).max(f64::MIN_POSITIVE);
            if size > 1e15 * first || reached.is_nan() {
                return Ok(Outcome::RanAway);
            }
            if reached <= wanted {
                match self.polish(&rates) {
                    Some(inputs) => return Ok(Outcome::Settled(inputs)),
                    None => wanted = reached / 100.0,
                }
            }
            let start = rates.clone();
            for (weight, reach) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0)] {
                self.advance(&mut rates, weight * step / 6.0, &residual);
                let mut trial = start.clone();
                self.advance(&mut trial, reach * step, &residual);
                residual = self.residual(&trial);
            }
            self.advance(&mut rates, step / 6.0, &residual);
        }
        match (reached <= NEARLY_AT_REST).then(|| self.polish(&rates)).flatten() {
            Some(inputs) => Ok(Outcome::Settled(inputs)),
            None if needed <= affordable => Ok(Outcome::Unsettled),
            None => Err(Error::numerical(format!(
                "the rates have not settled after {} ms, where the relative residual is {reached:.1e}, \
                 and following them further would take too long. Use fewer neurons, weaker coupling \
                 or closer time constants",
                significant(affordable * step, 2)
            ))),
        }
    }

    /// The inputs at the fixed point next to `near`, if Newton's method finds one.
    fn polish(&self, near: &[f64]) -> Option<Vec<f64>> {
        let [[ee, ei], [ie, ii]] = self.lateral.mode(0).kernels;
        let (size, strength) = (largest(near.iter().copied()), (ee + ei).max(ie + ii));
        // What rounding leaves of an input that should be 0.
        let noise = 16.0 * f64::EPSILON * strength * size;
        let tolerance = 4.0 * (self.network.steepest_slope() * noise + 4.0 * f64::EPSILON * size)
            + 4.0
                * f64::EPSILON
                * self.network.steepest_slope()
                * largest(self.external.iter().copied());
        let mut rates = near.to_vec();
        for iteration in 0..12 {
            let mut inputs = self.inputs(&rates);
            if self.network.activation == Activation::Relu {
                inputs
                    .iter_mut()
                    .filter(|input| input.abs() <= noise)
                    .for_each(|input| *input = 0.0);
            }
            let residual = self.residual(&rates);
            let is_solved = largest(residual.iter().copied()) <= tolerance;
            let slopes = inputs.iter().map(|&input| self.network.slope(input)).collect();
            // One step is taken anyway, unless the state is one of a continuum.
            let linear = (iteration == 0 || !is_solved)
                .then(|| Linearisation::new(self.lateral, slopes, 0, None));
            let echo = linear.and_then(|linear| {
                linear.ok()?.respond(&self.lateral.convolve(&residual, false)).ok()?
            });
            let Some(echo) = echo else { return is_solved.then_some(inputs) };
            add_multiple(&mut rates, 1.0, &residual);
            add_multiple(&mut rates, 1.0, &echo);
            if largest(rates.iter().zip(near).map(|(now, before)| now - before)) > 0.01 * size {
                return is_solved.then_some(inputs);
            }
        }
        None
    }
}
