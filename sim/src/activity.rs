//! What a run is asked for, and what it gives.

use serde::{Deserialize, Serialize};

/// How long to run, and what to keep besides the spike counts.
#[derive(Clone, Debug)]
pub struct Protocol {
    /// Simulated first, and not recorded.
    pub transient_s: f64,
    /// Recorded.
    pub duration_s: f64,
    /// The spikes are counted in so many equal stretches.
    pub blocks: usize,
    /// Of the initial state and the noise.
    pub seed: u64,
    /// The neurons whose spike times are kept.
    pub shown: Vec<usize>,
    /// Those whose potentials are kept.
    pub probes: Vec<usize>,
}

impl Protocol {
    /// Counts in one block, and nothing else.
    pub fn new(transient_s: f64, duration_s: f64, seed: u64) -> Self {
        Self { transient_s, duration_s, blocks: 1, seed, shown: Vec::new(), probes: Vec::new() }
    }

    /// The transient and the recorded time.
    pub fn total_s(&self) -> f64 {
        self.transient_s + self.duration_s
    }
}

/// A spike at the end of a step. Step 0 is the first that is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Spike {
    /// When.
    pub step: u32,
    /// Who.
    pub neuron: u32,
}

/// The record of a run. Neurons are numbered through all populations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Activity<Extra> {
    /// The time step.
    pub step_ms: f64,
    /// The recorded time, a whole number of steps for each block.
    pub duration_s: f64,
    /// That and the transient.
    pub simulated_s: f64,
    /// For each block, the spikes of each neuron.
    pub counts: Vec<Vec<u32>>,
    /// Of the neurons shown, in order of time.
    pub spikes: Vec<Spike>,
    /// For each probe, its potential at the start of every step unless the network says otherwise.
    pub traces: Vec<Vec<f32>>,
    /// What only this kind of network records.
    pub extra: Extra,
}

impl<Extra> Activity<Extra> {
    /// Of each neuron.
    pub fn rates_hz(&self) -> Vec<f64> {
        let total =
            |neuron: usize| self.counts.iter().map(|block| f64::from(block[neuron])).sum::<f64>();
        (0..self.counts[0].len()).map(|neuron| total(neuron) / self.duration_s).collect()
    }

    /// The same within one block.
    pub fn block_rates_hz(&self, block: usize) -> Vec<f64> {
        let duration_s = self.duration_s / self.counts.len() as f64;
        self.counts[block].iter().map(|&count| f64::from(count) / duration_s).collect()
    }

    /// Since the recording began.
    pub fn time_ms(&self, spike: Spike) -> f64 {
        (f64::from(spike.step) + 1.0) * self.step_ms
    }
}
