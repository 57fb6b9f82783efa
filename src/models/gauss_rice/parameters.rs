//! The parameters of a `gauss-rice` model.

/// The parameters, named as in a model file. Start from [`Parameters::inhibitory`] or
/// [`Parameters::excitatory_inhibitory`] and change some.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The table `[network]`.
    pub network: Network,
    /// The table `[e]`.
    pub e: Option<Population>,
    /// The table `[i]`.
    pub i: Population,
    /// The table `[ring]`; without it the network is homogeneous.
    pub ring: Option<Ring>,
}

/// What all neurons share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// K ≥ 1, the mean number of inputs from each population. It may be ∞.
    pub in_degree: f64,
    /// τ > 0.
    pub tau_m_ms: f64,
}

/// One population.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Population {
    /// ψ, the mean threshold above rest.
    pub threshold_mv: f64,
    /// s ≥ 0, its s.d. across neurons.
    pub threshold_sd_mv: f64,
    /// h > 0, the mean external input over √K.
    pub drive_mv: f64,
    /// The coupling onto it from excitation, ≥ 0; given exactly if there is an excitatory population.
    pub coupling_e_mv: Option<f64>,
    /// The magnitude of that from inhibition, > 0.
    pub coupling_i_mv: f64,
    /// `τ_r` > 0 of the synapses that it makes.
    pub tau_syn_ms: Vec<f64>,
    /// Their shares `f_r` of the charge, which sum to 1.
    pub syn_fractions: Vec<f64>,
    /// b in (0, 1] of its outgoing connections; given exactly if they are a cosine.
    pub projection_depth: Option<f64>,
    /// κ in (0, 1e5] of those; given exactly if they are a von Mises function.
    pub projection_kappa: Option<f64>,
}

/// Preferred orientations, and an input that is tuned to one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ring {
    /// How the probability of a connection depends on the difference in preference.
    pub connectivity: Connectivity,
    /// m in [0, 1], the tuned share of the strong input.
    pub input_modulation: f64,
    /// `κ_in` in (0, 1e5] of a von Mises input; without it the input is a cosine.
    pub input_kappa: Option<f64>,
    /// w ≥ 0, the amplitude of a cosine input that does not grow with K.
    pub weak_input_mv: f64,
    /// M, even and from 8 to 1024: the orientations at which results are given.
    pub points: usize,
    /// How many tuning curves are drawn, from 100 to 1e7.
    pub samples: usize,
    /// It alone fixes the draw.
    pub seed: u64,
}

/// The shape P of G3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connectivity {
    /// 1.
    Uniform,
    /// `1 + b cos Δφ`.
    Cosine,
    /// `e^(κ cos Δφ)/I_0(κ)`.
    VonMises,
}

pub(super) const CONNECTIVITIES: [(&str, Connectivity); 3] = [
    ("uniform", Connectivity::Uniform),
    ("cosine", Connectivity::Cosine),
    ("von-mises", Connectivity::VonMises),
];

impl Connectivity {
    /// The word for it in a model file.
    pub fn name(self) -> &'static str {
        CONNECTIVITIES[self as usize].0
    }
}

/// Which population.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellType {
    /// That of the table `[e]`.
    Excitatory,
    /// That of the table `[i]`.
    Inhibitory,
}

impl CellType {
    /// The name of its table.
    pub fn name(self) -> &'static str {
        ["e", "i"][self as usize]
    }
}

impl Ring {
    /// A ring with an untuned input, and the defaults of a model file.
    pub fn new(connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            input_modulation: 0.0,
            input_kappa: None,
            weak_input_mv: 0.0,
            points: 64,
            samples: 20_000,
            seed: 0,
        }
    }
}

impl Parameters {
    /// Our reference network of one homogeneous population, at K = ∞. It fires at 5 Hz.
    pub fn inhibitory() -> Self {
        let i = Population {
            threshold_mv: 10.0,
            threshold_sd_mv: 1.0,
            drive_mv: 1.0,
            coupling_e_mv: None,
            coupling_i_mv: 20.0,
            tau_syn_ms: vec![5.0],
            syn_fractions: vec![1.0],
            projection_depth: None,
            projection_kappa: None,
        };
        let network = Network { in_degree: f64::INFINITY, tau_m_ms: 10.0 };
        Self { network, e: None, i, ring: None }
    }

    /// Our reference network of two, whose excitation has a fast and a slow component.
    pub fn excitatory_inhibitory() -> Self {
        let one = Self::inhibitory();
        let e = Population {
            drive_mv: 1.2,
            coupling_e_mv: Some(10.0),
            coupling_i_mv: 25.0,
            tau_syn_ms: vec![3.0, 50.0],
            syn_fractions: vec![0.7, 0.3],
            ..one.i.clone()
        };
        let i = Population {
            drive_mv: 0.6,
            coupling_e_mv: Some(20.0),
            coupling_i_mv: 22.0,
            tau_syn_ms: vec![2.0],
            ..one.i
        };
        Self { e: Some(e), i, ..one }
    }

    /// The populations that there are, excitation first.
    pub fn populations(&self) -> impl Iterator<Item = (CellType, &Population)> {
        let excitatory = self.e.iter().map(|e| (CellType::Excitatory, e));
        excitatory.chain([(CellType::Inhibitory, &self.i)])
    }

    /// The same, to be changed.
    pub fn populations_mut(&mut self) -> impl Iterator<Item = &mut Population> {
        self.e.iter_mut().chain([&mut self.i])
    }
}
