//! The keys of a `random-lif` model file.

use crate::format::shortest;
use crate::input::{Document, Key};
use crate::{Error, Range, Result};

/// The parameters, named as in a model file. Start from [`Parameters::paper`] and change some.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The table `[neuron]`.
    pub neuron: Neuron,
    /// The table `[network]`.
    pub network: Network,
    /// The table `[synapse]`.
    pub synapse: Synapse,
    /// The table `[input]`.
    pub input: Input,
}

/// The neuron, which rests at 0 mV.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neuron {
    /// τ > 0.
    pub tau_m_ms: f64,
    /// `t_ref` > 0.
    pub t_ref_ms: f64,
    /// `V_th` > 0.
    pub v_threshold_mv: f64,
    /// `V_0` < `V_th`.
    pub v_reset_mv: f64,
}

/// The recurrent connections.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// N, from 1 to 1e15. The theory does not round the in-degree εN.
    pub neurons: u64,
    /// f in [0, 1].
    pub excitatory_fraction: f64,
    /// ε in (0, 1].
    pub connection_probability: f64,
    /// The paper's EPSP ≥ 0: the peak of an alpha current times 1 ms over the capacitance, or the
    /// jump caused by a delta synapse.
    pub epsp_mv: f64,
    /// g ≥ 0, the strength of an inhibitory synapse over that of an excitatory one.
    pub inhibition_ratio: f64,
}

/// The time course of all synapses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Synapse {
    /// `τ_s` ≥ 0 of the alpha current; 0 selects delta synapses.
    pub tau_syn_ms: f64,
    /// How alpha currents are mapped to white noise.
    pub noise: Noise,
    /// D > 0. No stationary result depends on it.
    pub delay_ms: f64,
}

/// The external Poisson input to each neuron.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// `s_B` > 0, its rate averaged over orientations.
    pub rate_hz: f64,
    /// m in (0, 1], the relative depth of its tuning.
    pub modulation: f64,
    /// The EPSP > 0 of its synapses.
    pub epsp_mv: f64,
}

/// How alpha currents are mapped to white noise. With delta synapses all are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// The variance is scaled by 1 ms/(4 `τ_s`): Eq. (36) with time in ms. It is dimensionally
    /// unsound, but it gives the paper's numbers.
    Paper,
    /// Eq. (32) as printed, which is exact as `τ_s` → 0 at a fixed charge.
    White,
    /// `White`, with threshold and reset raised as by Fourcaud & Brunel (2002) for a correlation
    /// time of 2 `τ_s`.
    #[default]
    Shifted,
}

const NOISES: [(&str, Noise); 3] =
    [("paper", Noise::Paper), ("white", Noise::White), ("shifted", Noise::Shifted)];

impl Noise {
    /// The word for it in a model file.
    pub fn name(self) -> &'static str {
        NOISES[self as usize].0
    }
}

const DEFAULT_DELAY_MS: f64 = 1.5;

const TAU_M: Key = Key::new("neuron.tau_m_ms", Range::POSITIVE);
const T_REF: Key = Key::new("neuron.t_ref_ms", Range::POSITIVE);
const THRESHOLD: Key = Key::new("neuron.v_threshold_mv", Range::POSITIVE);
const RESET: Key = Key::new("neuron.v_reset_mv", Range::FINITE);
const NEURONS: Key = Key::new("network.neurons", Range::integers(1.0, 1e15));
const FRACTION: Key = Key::new("network.excitatory_fraction", Range::FRACTION);
const PROBABILITY: Key = Key::new("network.connection_probability", Range::positive_up_to(1.0));
const EPSP: Key = Key::new("network.epsp_mv", Range::NON_NEGATIVE);
const INHIBITION: Key = Key::new("network.inhibition_ratio", Range::NON_NEGATIVE);
const TAU_SYN: Key = Key::new("synapse.tau_syn_ms", Range::NON_NEGATIVE);
const NOISE: &str = "synapse.noise";
const DELAY: Key = Key::new("synapse.delay_ms", Range::POSITIVE);
const INPUT_RATE: Key = Key::new("input.rate_hz", Range::POSITIVE);
const MODULATION: Key = Key::new("input.modulation", Range::positive_up_to(1.0));
const INPUT_EPSP: Key = Key::new("input.epsp_mv", Range::POSITIVE);

impl Parameters {
    /// Table 1 of the paper at medium contrast, with EPSP = 0.1 mV and [`Noise::Paper`].
    pub fn paper() -> Self {
        Self {
            neuron: Neuron { tau_m_ms: 20.0, t_ref_ms: 2.0, v_threshold_mv: 20.0, v_reset_mv: 0.0 },
            network: Network {
                neurons: 12_500,
                excitatory_fraction: 0.8,
                connection_probability: 0.1,
                epsp_mv: 0.1,
                inhibition_ratio: 8.0,
            },
            synapse: Synapse { tau_syn_ms: 0.5, noise: Noise::Paper, delay_ms: DEFAULT_DELAY_MS },
            input: Input { rate_hz: 16_000.0, modulation: 0.1, epsp_mv: 0.1 },
        }
    }

    fn numbers(&self) -> [(Key, f64); 14] {
        let Self { neuron, network, synapse, input } = self;
        [
            (TAU_M, neuron.tau_m_ms),
            (T_REF, neuron.t_ref_ms),
            (THRESHOLD, neuron.v_threshold_mv),
            (RESET, neuron.v_reset_mv),
            (NEURONS, network.neurons as f64),
            (FRACTION, network.excitatory_fraction),
            (PROBABILITY, network.connection_probability),
            (EPSP, network.epsp_mv),
            (INHIBITION, network.inhibition_ratio),
            (TAU_SYN, synapse.tau_syn_ms),
            (DELAY, synapse.delay_ms),
            (INPUT_RATE, input.rate_hz),
            (MODULATION, input.modulation),
            (INPUT_EPSP, input.epsp_mv),
        ]
    }

    pub(super) fn check(&self) -> Result<()> {
        for (key, value) in self.numbers() {
            key.check(value)?;
        }
        let Neuron { v_threshold_mv, v_reset_mv, .. } = self.neuron;
        if v_reset_mv >= v_threshold_mv {
            let valid = format!("below {} = {}", THRESHOLD.name, shortest(v_threshold_mv));
            return Err(Error::invalid(RESET.name, shortest(v_reset_mv), valid));
        }
        Ok(())
    }

    pub(super) fn read(document: &Document) -> Result<Self> {
        let numbers = Self::paper().numbers().map(|(key, _)| key.name);
        document.reject_unknown_keys(&[&numbers[..], &["model", NOISE]].concat())?;
        Ok(Self {
            neuron: Neuron {
                tau_m_ms: document.number(TAU_M)?,
                t_ref_ms: document.number(T_REF)?,
                v_threshold_mv: document.number(THRESHOLD)?,
                v_reset_mv: document.number(RESET)?,
            },
            network: Network {
                neurons: document.number(NEURONS)? as u64,
                excitatory_fraction: document.number(FRACTION)?,
                connection_probability: document.number(PROBABILITY)?,
                epsp_mv: document.number(EPSP)?,
                inhibition_ratio: document.number(INHIBITION)?,
            },
            synapse: Synapse {
                tau_syn_ms: document.number(TAU_SYN)?,
                noise: document.optional_choice(NOISE, &NOISES)?.unwrap_or_default(),
                delay_ms: document.optional_number(DELAY)?.unwrap_or(DEFAULT_DELAY_MS),
            },
            input: Input {
                rate_hz: document.number(INPUT_RATE)?,
                modulation: document.number(MODULATION)?,
                epsp_mv: document.number(INPUT_EPSP)?,
            },
        })
    }
}
