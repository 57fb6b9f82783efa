//! Populations of current-based LIF neurons with fixed in-degrees, delays and Poisson drive.
//!
//! Between spikes the step is exact. Spikes, delays and refractory periods lie on its grid.

mod bitmap;
mod delivery;
mod engine;
mod group;
mod populations;
#[cfg(test)]
mod tests;
mod tuned;
mod wiring;

use serde::{Deserialize, Serialize};

pub use self::tuned::TunedNetwork;
pub use self::wiring::Wiring;
use crate::poisson::Poisson;
use crate::{Cost, Synapse};

/// A network, before its wiring is drawn.
#[derive(Clone, Debug)]
pub struct Circuit {
    /// Its populations.
    pub populations: Vec<Population>,
    /// For each target population, one for each source.
    pub pathways: Vec<Vec<Pathway>>,
    /// The time step.
    pub step_ms: f64,
}

/// Neurons that are all alike. They rest at 0 mV.
#[derive(Clone, Debug)]
pub struct Population {
    /// How many.
    pub size: usize,
    /// τ.
    pub tau_m_ms: f64,
    /// For so long after a spike the potential stays at the reset. Currents flow on.
    pub t_ref_ms: f64,
    /// It may be ∞.
    pub threshold_mv: f64,
    /// Below the threshold.
    pub reset_mv: f64,
    /// Of all that they receive.
    pub synapse: Synapse,
    /// Where a constant current alone would hold the potential.
    pub bias_mv: f64,
    /// Each neuron has its own train of each.
    pub drives: Vec<Drive>,
}

/// A Poisson train.
#[derive(Clone, Copy, Debug)]
pub struct Drive {
    /// Its rate.
    pub rate_hz: f64,
    /// The charge of a spike.
    pub weight_mv: f64,
}

/// The connections from one population to another.
#[derive(Clone, Copy, Debug)]
pub struct Pathway {
    /// A fraction is the probability of one more source. Sources are distinct, and other than the
    /// target, as long as there are enough of them.
    pub in_degree: f64,
    /// The charge of a spike.
    pub weight_mv: f64,
    /// At least one step is taken.
    pub delay: Delay,
}

/// The delays of a pathway, in ms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delay {
    /// All alike.
    Fixed(f64),
    /// The mean and s.d. of a Gaussian, whose negative values are drawn again.
    Gaussian(f64, f64),
    /// The mean and s.d. of a lognormal distribution.
    Lognormal(f64, f64),
}

/// The account of each neuron over the recorded time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ledger {
    /// The mean of its potential at the start of the steps.
    pub mean_mv: Vec<f32>,
    /// The charge of all its drives.
    pub external_mv: Vec<f32>,
    /// The sum of the amounts by which it overshot the threshold.
    pub overshoot_mv: Vec<f32>,
    /// Its potential at the end.
    pub last_mv: Vec<f32>,
}

/// The record of a run.
pub type Activity = crate::Activity<Ledger>;

impl Delay {
    /// Longer ones are cut to this, which fewer than one in 3e6 are.
    fn longest_ms(self) -> f64 {
        match self {
            Self::Fixed(delay) => delay,
            Self::Gaussian(mean, sd) => mean + 5.0 * sd,
            Self::Lognormal(mean, sd) => {
                let variance = (sd / mean).powi(2).ln_1p();
                mean * (5.0 * variance.sqrt() - variance / 2.0).exp()
            }
        }
    }
}

impl Circuit {
    /// In all populations.
    pub fn neurons(&self) -> usize {
        self.populations.iter().map(|population| population.size).sum()
    }

    /// The numbers of the neurons of a population.
    pub fn members(&self, population: usize) -> std::ops::Range<usize> {
        let first = self.populations[..population].iter().map(|each| each.size).sum();
        first..first + self.populations[population].size
    }

    /// If its populations fire at these rates.
    pub fn cost(&self, rates_hz: &[f64]) -> Cost {
        let neurons: f64 = self.populations.iter().map(|each| each.size as f64).sum();
        let (mut shared_bytes, mut run_bytes, mut nanoseconds) = (0.0, 0.0, 0.0);
        let longest_ms =
            self.pathways.iter().flatten().map(|each| each.delay.longest_ms()).fold(0.0, f64::max);
        for (population, pathways) in self.populations.iter().zip(&self.pathways) {
            let size = population.size as f64;
            let tiles = (size / wiring::TILE as f64).ceil();
            let means =
                population.drives.iter().map(|drive| 2.0 * drive.rate_hz * self.step_ms / 1000.0);
            let edges: f64 = means.map(|mean| 5.0 + Poisson::edge_count(mean)).sum();
            shared_bytes += 8.0 * tiles * neurons;
            run_bytes += size * (80.0 + 4.0 * edges)
                + 4.0 * tiles * wiring::TILE as f64 * (1.0 + longest_ms / self.step_ms);
            nanoseconds += size * 1000.0 / self.step_ms * (0.6 + 0.025 * edges);
            for (pathway, rate_hz) in pathways.iter().zip(rates_hz) {
                let share = if matches!(pathway.delay, Delay::Fixed(_)) { 1.0 } else { 2.0 };
                shared_bytes += 2.0 * share * size * pathway.in_degree;
                nanoseconds += 0.9 * share * share * size * pathway.in_degree * rate_hz;
            }
        }
        Cost { neurons, shared_bytes, run_bytes, seconds_per_second: nanoseconds / 1e9 }
    }
}
