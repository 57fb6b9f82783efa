//! Φ, the rates with which the populations answer given rates: E1 to E6.

use nalgebra::DMatrix;

use super::keys::{CORRECTION, METHOD};
use super::{Correction, Method, Parameters};
use crate::format::significant;
use crate::kernels::LifNeuron;
use crate::models::random_lif::equations::threshold_shift;
use crate::numerics::flow::{self, Failure, Map, Vector};
use crate::{Error, Result};

/// The neurons of one population.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub neuron: LifNeuron,
    /// δ.
    pub shift: f64,
    pub is_taylor: bool,
    threshold_mv: f64,
    span_mv: f64,
}

impl Cell {
    /// The mean input of the white-noise neuron from which its rate and response follow.
    pub fn shifted(&self, mu: f64, sigma: f64) -> f64 {
        if self.is_taylor { mu } else { mu - self.shift * sigma }
    }

    /// E4 or E5, which may be negative. NaN for an input that is not finite.
    pub fn rate(&self, mu: f64, variance: f64) -> f64 {
        let sigma = variance.max(0.0).sqrt();
        let white = self.neuron.rate_hz(self.shifted(mu, sigma), sigma).unwrap_or(f64::NAN);
        if self.is_taylor && sigma > 0.0 {
            white - self.shift * sigma * self.neuron.rate_dmu(mu, sigma).unwrap_or(f64::NAN)
        } else {
            white
        }
    }

    /// The rate, and its slopes in μ and σ² to six digits. Differences of the tabulated rate cost a
    /// tenth of the exact slopes.
    fn linearised(&self, mu: f64, variance: f64) -> [f64; 3] {
        const STEP: f64 = 2e-8;
        let (rate, variance) = (self.rate(mu, variance), variance.max(0.0));
        if rate <= 0.0 {
            return [0.0; 3];
        }
        // The changes over which the rate bends.
        let gap = self.threshold_mv - self.shifted(mu, variance.sqrt());
        let steepness = 1.0 + if gap > 0.0 { gap * gap / variance } else { 0.0 };
        let reach = (gap * gap + variance).sqrt().max(1e-6 * (mu.abs() + self.span_mv));
        let of_variance =
            if self.shift > 0.0 && variance > 0.0 { variance } else { reach * reach / steepness };
        let moved = [mu + STEP * reach / steepness.sqrt(), variance + STEP * of_variance];
        [
            rate,
            (self.rate(moved[0], variance) - rate) / (moved[0] - mu),
            (self.rate(mu, moved[1]) - rate) / (moved[1] - variance),
        ]
    }
}

#[derive(Debug)]
pub struct RateMap {
    pub cells: Vec<Cell>,
    /// What a hertz of each source adds to μ and to σ² of each target.
    pub couplings: [DMatrix<f64>; 2],
    /// μ and σ² if all are silent.
    external: [Vector; 2],
}

impl RateMap {
    pub fn new(Parameters { populations, synapses, external, .. }: &Parameters) -> Result<Self> {
        let (count, tau_s) =
            (populations.names.len(), |target: usize| populations.tau_m_ms[target] / 1000.0);
        let cell = |k: usize| {
            let (threshold_mv, reset_mv) =
                (populations.v_threshold_mv[k], populations.v_reset_mv[k]);
            let shift = threshold_shift(synapses.tau_s_ms[k] / 2.0, populations.tau_m_ms[k]);
            let neuron = LifNeuron::new(
                populations.tau_m_ms[k],
                populations.t_ref_ms[k],
                threshold_mv,
                reset_mv,
            )?;
            Ok(Cell {
                neuron,
                shift,
                is_taylor: synapses.correction == Correction::Taylor && shift > 0.0,
                threshold_mv,
                span_mv: threshold_mv - reset_mv,
            })
        };
        let from_outside = |power: i32, target: usize| {
            let terms = external
                .rate_hz
                .iter()
                .zip(&external.indegree[target])
                .zip(&external.weight_mv[target]);
            let own =
                if power == 1 { external.mu_mv[target] } else { external.sigma_mv[target].powi(2) };
            tau_s(target)
                * terms
                    .map(|((rate, count), weight)| count * weight.powi(power) * rate)
                    .sum::<f64>()
                + own
        };
        Ok(Self {
            cells: (0..count).map(cell).collect::<Result<_>>()?,
            couplings: [1, 2].map(|power| {
                DMatrix::from_fn(count, count, |a, b| {
                    tau_s(a) * synapses.indegree[a][b] * synapses.weight_mv[a][b].powi(power)
                })
            }),
            external: [1, 2]
                .map(|power| Vector::from_fn(count, |target, _| from_outside(power, target))),
        })
    }

    /// μ and σ² of each population: E1.
    pub fn inputs(&self, rates: &Vector) -> [Vector; 2] {
        [0, 1].map(|k| &self.couplings[k] * rates + &self.external[k])
    }

    /// E6.
    pub fn working_point(&self, parameters: &Parameters) -> Result<Vector> {
        let (start, method) = (
            Vector::from_column_slice(&parameters.analysis.initial_rate_hz),
            parameters.analysis.method,
        );
        let most_steps = (2e10 / (self.cells.len() as f64).powi(3)).clamp(500.0, 20_000.0) as usize;
        let found = match method {
            Method::Relax => flow::relax(self, &start, most_steps),
            Method::Newton => flow::newton(self, &start, f64::INFINITY).map(|found| found.0),
        };
        let rates = found.map_err(|failure| {
            let cause = match (method, failure) {
                (_, Failure::RunsAway) => "\"relax\" reaches no working point: the rates grow without bound".to_owned(),
                (Method::Relax, Failure::Restless(residual)) => format!(
                    "\"relax\" reaches no working point: the rates keep moving, with a relative residual of {residual:.1e}. If they circle an unstable point, \"newton\" can find it"
                ),
                (_, Failure::Restless(residual)) => {
                    format!("\"newton\" does not converge from analysis.initial_rate_hz: the relative residual is {residual:.1e}. Start closer, or use \"relax\"")
                }
            };
            Error::numerical(format!("{METHOD} = {cause}")).about(METHOD)
        })?;
        let [mu, variance] = self.inputs(&rates);
        let answers = self
            .cells
            .iter()
            .enumerate()
            .filter(|each| each.1.is_taylor)
            .map(|(k, cell)| (k, cell.rate(mu[k], variance[k])));
        match answers.into_iter().find(|answer| answer.1 < 0.0) {
            Some((k, rate)) => Err(Error::numerical(format!(
                "{CORRECTION} = \"taylor\" gives {:?} a rate of {} Hz, since it is far below threshold: use \"shift\"",
                parameters.populations.names[k],
                significant(rate, 3)
            ))
            .about(CORRECTION)),
            None => Ok(rates),
        }
    }
}

impl Map for RateMap {
    fn image(&self, rates: &Vector) -> Vector {
        let [mu, variance] = self.inputs(rates);
        // Unlike `max`, this keeps a NaN.
        Vector::from_fn(rates.len(), |k, _| {
            self.cells[k].rate(mu[k], variance[k]).clamp(0.0, f64::INFINITY)
        })
    }

    fn linearised(&self, rates: &Vector) -> (Vector, DMatrix<f64>) {
        let ([mut image, variance], mut jacobian) = (self.inputs(rates), self.couplings[0].clone());
        for (k, cell) in self.cells.iter().enumerate() {
            let [rate, by_mean, by_variance] = cell.linearised(image[k], variance[k]);
            image[k] = rate;
            jacobian.row_mut(k).zip_apply(&self.couplings[1].row(k), |entry, second| {
                *entry = by_mean * *entry + by_variance * second
            });
        }
        (image, jacobian)
    }
}
