//! The map from rates to rates whose fixed points we seek: Eq. (12) or (13).

use rayon::prelude::*;

use super::Network;
use super::coupling::{Coupling, Factors, Pathway, SIGNS};
use super::grid::MS_PER_S;
use crate::kernels::ReflectingNeuron;
use crate::numerics::continuation::{Linearised, sharpen};

/// How a neuron turns its input into a rate.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    /// `γ max(μ, 0)`.
    Rectified(f64),
    /// φ(μ, D).
    Lif(ReflectingNeuron),
}

impl Transfer {
    /// The rate per ms, and its derivatives in μ and D.
    fn respond(self, mu: f64, diffusion: f64) -> [f64; 3] {
        match self {
            _ if !(mu + diffusion).is_finite() => [f64::NAN; 3],
            Self::Rectified(gain) if mu > 0.0 => [gain * mu, gain, 0.0],
            Self::Rectified(_) => [0.0; 3],
            // The slopes are infinite only for a silent neuron exactly at threshold.
            Self::Lif(neuron) => neuron
                .respond(mu, diffusion)
                .map(|value| if value.is_finite() { value / MS_PER_S } else { 0.0 }),
        }
    }
}

pub(super) struct RateMap<'a> {
    coupling: &'a dyn Coupling,
    transfer: Transfer,
    /// Those that give μ (Eq. 3), and for LIF neurons those that give D (Eq. 11).
    factors: Vec<Factors>,
    root_neurons: f64,
    /// The input j at the parameter 0, and at 1.
    inputs: [&'a [f64]; 2],
}

/// The map at one point.
pub(super) struct Tangent<'a> {
    map: &'a RateMap<'a>,
    rates: Vec<f64>,
    /// In μ and in D.
    slopes: [Vec<f64>; 2],
}

impl<'a> RateMap<'a> {
    pub fn new(
        coupling: &'a dyn Coupling,
        transfer: Transfer,
        network: &Network,
        neurons: f64,
        inputs: [&'a [f64]; 2],
    ) -> Self {
        let root_neurons = neurons.sqrt();
        let mut factors = vec![SIGNS.map(|row| row.map(|sign| sign * root_neurons))];
        if matches!(transfer, Transfer::Lif(_)) {
            factors.push(network.weights.map(|row| row.map(|weight| weight / 2.0)));
        }
        Self { coupling, transfer, factors, root_neurons, inputs }
    }

    /// μ and D.
    pub fn moments(&self, rates: &[f64], parameter: f64) -> [Vec<f64>; 2] {
        let mut recurrent = self.coupling.inputs(&self.factors, rates).into_iter();
        let [mut mu, mut diffusion] =
            [(); 2].map(|()| recurrent.next().unwrap_or_else(|| vec![0.0; rates.len()]));
        for ((mu, start), end) in mu.iter_mut().zip(self.inputs[0]).zip(self.inputs[1]) {
            *mu += self.root_neurons * ((1.0 - parameter) * start + parameter * end);
        }
        // An FFT can leave a vanishing sum just below zero.
        diffusion.iter_mut().for_each(|value| *value = value.max(0.0));
        [mu, diffusion]
    }

    pub fn linearise(&'a self, rates: &[f64], parameter: f64) -> Tangent<'a> {
        // Fewer than these are not worth a task.
        const LEAST_POINTS: usize = 64;
        let [mu, diffusion] = self.moments(rates, parameter);
        let responses = mu.par_iter().zip(&diffusion).with_min_len(LEAST_POINTS);
        let responses: Vec<[f64; 3]> =
            responses.map(|(&mu, &diffusion)| self.transfer.respond(mu, diffusion)).collect();
        let [rates, slopes @ ..] =
            [0, 1, 2].map(|k| responses.iter().map(|response| response[k]).collect());
        Tangent { map: self, rates, slopes }
    }

    /// A fixed point is accurate beside its largest rate. Neurons that hardly respond take their
    /// rate from their input instead, which makes silence exact and small rates accurate.
    pub fn polish(&'a self, rates: Vec<f64>) -> Vec<f64> {
        const NEGLIGIBLE_GAIN: f64 = 1e-3;
        // Whatever residual those neurons still have would reach the others times the loop gain.
        let mut rates = sharpen(|rates| self.linearise(rates, 1.0), rates);
        let tangent = self.linearise(&rates, 1.0);
        for (index, gain) in tangent.gains().enumerate() {
            rates[index] =
                if gain < NEGLIGIBLE_GAIN { tangent.rates[index] } else { rates[index].max(0.0) };
        }
        rates
    }
}

impl Tangent<'_> {
    /// For each neuron, a bound on the sum of the magnitudes in its row of the derivative.
    fn gains(&self) -> impl Iterator<Item = f64> {
        let (sums, points) = (self.map.coupling.row_sums(), self.rates.len() / 2);
        let reach = move |factors: &Factors, a: usize| {
            factors[a][0].abs() * sums[a][0] + factors[a][1].abs() * sums[a][1]
        };
        let gain = move |index: usize| {
            self.map
                .factors
                .iter()
                .zip(&self.slopes)
                .map(|(factors, slopes)| slopes[index] * reach(factors, index / points))
                .sum()
        };
        (0..2 * points).map(gain)
    }
}

impl Linearised for Tangent<'_> {
    fn image(&self) -> &[f64] {
        &self.rates
    }

    fn gain(&self) -> f64 {
        self.gains().fold(0.0, f64::max)
    }

    fn parameter_slope(&self) -> Vec<f64> {
        let changes =
            self.map.inputs[1].iter().zip(self.map.inputs[0]).map(|(end, start)| end - start);
        changes
            .zip(&self.slopes[0])
            .map(|(change, slope)| self.map.root_neurons * change * slope)
            .collect()
    }

    fn solve(&self, shift: f64, target: &[f64]) -> Option<Vec<f64>> {
        let pathways: Vec<_> = self
            .map
            .factors
            .iter()
            .zip(&self.slopes)
            .map(|(&factors, slopes)| Pathway { factors, slopes })
            .collect();
        self.map.coupling.solve_linearised(shift, &pathways, target)
    }
}
