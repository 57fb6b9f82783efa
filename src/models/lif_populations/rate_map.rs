//! Φ, the rates with which the populations answer given rates: E1 to E6.

use nalgebra::{DMatrix, DVector, DefaultAllocator, Dyn, U1, U2};

use super::keys::{CORRECTION, METHOD};
use super::{Analysis, Correction, Method, Parameters};
use crate::format::significant;
use crate::kernels::LifNeuron;
use crate::models::random_lif::equations::threshold_shift;
use crate::numerics::flow::{self, Failure, Holds, Map, Matrix, Size, Vector};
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
        self.rates([mu], [variance])[0]
    }

    fn rates<const N: usize>(&self, mu: [f64; N], variance: [f64; N]) -> [f64; N] {
        let sigma = variance.map(|variance| variance.max(0.0).sqrt());
        let shifted = std::array::from_fn(|k| self.shifted(mu[k], sigma[k]));
        let mut rates = self.neuron.few_rates_hz(shifted, sigma);
        for k in (0..N).filter(|&k| self.is_taylor && sigma[k] > 0.0) {
            let slope = self.neuron.rate_dmu(mu[k], sigma[k]).unwrap_or(f64::NAN);
            rates[k] -= self.shift * sigma[k] * slope;
        }
        rates
    }

    /// The rate, and its slopes in μ and σ² to six digits. Differences of the tabulated rate cost a
    /// tenth of the exact slopes.
    fn linearised(&self, mu: f64, variance: f64) -> [f64; 3] {
        const STEP: f64 = 2e-8;
        let variance = variance.max(0.0);
        // The changes over which the rate bends.
        let gap = self.threshold_mv - self.shifted(mu, variance.sqrt());
        let steepness = 1.0 + if gap > 0.0 { gap * gap / variance } else { 0.0 };
        let reach = (gap * gap + variance).sqrt().max(1e-6 * (mu.abs() + self.span_mv));
        let of_variance =
            if self.shift > 0.0 && variance > 0.0 { variance } else { reach * reach / steepness };
        let moved = [mu + STEP * reach / steepness.sqrt(), variance + STEP * of_variance];
        // The fourth fills the vector.
        let [rate, after_mu, after_variance, _] =
            self.rates([mu, moved[0], mu, mu], [variance, variance, moved[1], variance]);
        if rate <= 0.0 {
            return [0.0; 3];
        }
        [rate, (after_mu - rate) / (moved[0] - mu), (after_variance - rate) / (moved[1] - variance)]
    }
}

#[derive(Debug)]
pub struct RateMap {
    pub cells: Vec<Cell>,
    /// What a hertz of each source adds to μ and to σ² of each target.
    pub couplings: [DMatrix<f64>; 2],
    /// μ and σ² if all are silent.
    external: [DVector<f64>; 2],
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
                .map(|power| DVector::from_fn(count, |target, _| from_outside(power, target))),
        })
    }

    /// μ and σ² of each population: E1.
    pub fn inputs<D: Size>(&self, rates: &Vector<D>) -> [Vector<D>; 2]
    where
        DefaultAllocator: Holds<D>,
    {
        let size = rates.shape_generic().0;
        [0, 1].map(|k| {
            self.couplings[k].generic_view((0, 0), (size, size)) * rates
                + self.external[k].rows_generic(0, size)
        })
    }

    fn search<D: Size>(&self, size: D, analysis: &Analysis) -> Result<DVector<f64>, Failure>
    where
        DefaultAllocator: Holds<D>,
    {
        let start = Vector::from_column_slice_generic(size, U1, &analysis.initial_rate_hz);
        let most_steps = (2e10 / (self.cells.len() as f64).powi(3)).clamp(500.0, 20_000.0) as usize;
        let rates = match analysis.method {
            Method::Relax => flow::relax(self, &start, most_steps)?,
            Method::Newton => flow::newton(self, &start, f64::INFINITY)?.0,
        };
        Ok(DVector::from_column_slice(rates.as_slice()))
    }

    /// E6.
    pub fn working_point(&self, parameters: &Parameters) -> Result<DVector<f64>> {
        // One E and one I population is the network that is swept most.
        let found = match self.cells.len() {
            2 => self.search(U2, &parameters.analysis),
            count => self.search(Dyn(count), &parameters.analysis),
        };
        let rates = found.map_err(|failure| {
            let cause = match (parameters.analysis.method, failure) {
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

impl<D: Size> Map<D> for RateMap
where
    DefaultAllocator: Holds<D>,
{
    fn image(&self, rates: &Vector<D>) -> Vector<D> {
        let [mu, variance] = self.inputs(rates);
        // Unlike `max`, this keeps a NaN.
        mu.map_with_location(|k, _, mu| {
            self.cells[k].rate(mu, variance[k]).clamp(0.0, f64::INFINITY)
        })
    }

    fn linearised(&self, rates: &Vector<D>) -> (Vector<D>, Matrix<D>) {
        let ([mut image, variance], size) = (self.inputs(rates), rates.shape_generic().0);
        let (mut by_mean, mut by_variance) = (image.clone(), image.clone());
        for (k, cell) in self.cells.iter().enumerate() {
            [image[k], by_mean[k], by_variance[k]] = cell.linearised(image[k], variance[k]);
        }
        let [of_mean, of_variance] = &self.couplings;
        let slope = |a: usize, b: usize| {
            by_mean[a] * of_mean[(a, b)] + by_variance[a] * of_variance[(a, b)]
        };
        (image, Matrix::from_fn_generic(size, size, slope))
    }
}
