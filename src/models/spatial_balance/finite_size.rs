//! The nonlinear fixed points of a network of N neurons on a bounded domain.

use super::coupling::Coupling;
use super::dense::Dense;
use super::equations::{Mode, leak};
use super::rate_map::{RateMap, Transfer};
use super::{LifProfile, Parameters, Profile, Shape};
use crate::kernels::ReflectingNeuron;
use crate::numerics::continuation::{Stalled, approach, follow, relax};
use crate::{Error, Result};

pub(super) struct FiniteNetwork<'a> {
    pub parameters: &'a Parameters,
    pub neurons: f64,
    pub coupling: &'a dyn Coupling,
    /// j.
    pub input: &'a [f64],
}

fn unconverged(key: &str, stalled: Stalled) -> Error {
    let message = format!(
        "the profile {key} did not converge: {stalled}. Results that do not need it can still be \
         selected"
    );
    Error::numerical(message).about(key)
}

impl FiniteNetwork<'_> {
    fn map<'a>(
        &self,
        coupling: &'a dyn Coupling,
        transfer: Transfer,
        inputs: [&'a [f64]; 2],
    ) -> RateMap<'a> {
        RateMap::new(coupling, transfer, &self.parameters.network, self.neurons, inputs)
    }

    fn relax(&self, map: &RateMap<'_>, start: Vec<f64>) -> Result<Vec<f64>, Stalled> {
        // A tenth of the time that the strongest feedback takes to act.
        let strongest = self.coupling.row_sums().into_iter().flatten().fold(0.0, f64::max);
        let first_step =
            0.1 / (1.0 + strongest * self.neurons.sqrt() * self.parameters.network.gain.max(1.0));
        relax(|rates| map.linearise(rates, 1.0), start, first_step)
    }

    /// The state to which Eq. (13) relaxes from the positive part of `linear`.
    pub fn rectified(&self, linear: &Profile) -> Result<Profile> {
        let map = self.map(
            self.coupling,
            Transfer::Rectified(self.parameters.network.gain),
            [self.input; 2],
        );
        let start = linear.rates_per_ms().into_iter().map(|rate| rate.max(0.0)).collect();
        let rates = self.relax(&map, start).map_err(|stalled| unconverged("rectified", stalled))?;
        Ok(self.parameters.domain.profile(&map.polish(rates)))
    }

    /// Eq. (12): the branch that grows out of the uniform state, where there is one. Else the state
    /// reached from `rectified`, unless the network is unstable.
    pub fn lif(
        &self,
        neuron: ReflectingNeuron,
        rectified: &Profile,
        is_stable: bool,
    ) -> Result<Option<LifProfile>> {
        let (domain, transfer) = (self.parameters.domain, Transfer::Lif(neuron));
        let spread = |pair: [f64; 2]| pair.map(|value| vec![value; domain.size()]).concat();
        let uniform_input = spread(self.parameters.network.drives_per_ms);
        let map = self.map(self.coupling, transfer, [&uniform_input, self.input]);

        let has_uniform_state =
            self.parameters.gaussian().is_some() && domain.shape != Shape::Interval;
        let start = has_uniform_state.then(|| self.uniform_state(transfer)).flatten();
        let rates = match start
            .and_then(|start| follow(|rates, tuning| map.linearise(rates, tuning), spread(start)))
        {
            Some(rates) => rates,
            None if is_stable => self
                .relax(&map, rectified.rates_per_ms())
                .map_err(|stalled| unconverged("lif", stalled))?,
            None => return Ok(None),
        };
        let rates = map.polish(rates);
        let [[mu_e_per_ms, mu_i_per_ms], [diffusion_e_per_ms, diffusion_i_per_ms]] =
            map.moments(&rates, 1.0).map(|moment| domain.split(&moment, 1.0));
        Ok(Some(LifProfile {
            rates: domain.profile(&rates),
            mu_e_per_ms,
            mu_i_per_ms,
            diffusion_e_per_ms,
            diffusion_i_per_ms,
        }))
    }

    /// The two rates under uniform input, relaxed from Eq. (14).
    fn uniform_state(&self, transfer: Transfer) -> Option<[f64; 2]> {
        let network = &self.parameters.network;
        let uniform = Mode::<f64>::uniform(network);
        let one_point = Dense::new(1, uniform.couplings, |_, _, _| 1.0);
        let map = self.map(&one_point, transfer, [&uniform.inputs; 2]);
        let start =
            uniform.linear_rates(leak(network.gain, self.neurons)).map(|rate| rate.max(0.0));
        let near = approach(|rates| map.linearise(rates, 1.0), start.to_vec());
        map.polish(self.relax(&map, near).ok()?).try_into().ok()
    }
}
