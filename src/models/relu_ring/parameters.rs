//! The parameters of a `relu-ring` model.

use super::Image;
use super::equations::area;

/// The parameters, named as in a model file. Start from [`Parameters::new`] or
/// [`Parameters::paper`] and change some.
///
/// A pair holds the value for excitation and then that for inhibition. In a pair of pairs, the
/// outer index is the target and the inner one the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The table `[network]`.
    pub network: Network,
    /// The table `[coupling]`.
    pub couplings: [[Option<Coupling>; 2]; 2],
    /// The table `[mask]` or `[input]`.
    pub operating_point: OperatingPoint,
    /// The table `[gabor]`.
    pub gabor: Option<Gabor>,
    /// The table `[analysis]`.
    pub analysis: Analysis,
    /// The table `[spiking]`.
    pub spiking: Option<Spiking>,
}

/// The units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// N of each population, from 2 to 4e6.
    pub neurons: usize,
    /// g.
    pub activation: Activation,
    /// s > 0, the width of its bend.
    pub softness: f64,
    /// The time constants of both populations.
    pub taus_ms: [f64; 2],
}

/// How a unit turns its input u into a rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activation {
    /// `max(u, 0)`.
    Relu,
    /// `s ln(1 + e^(u/s))`.
    Softplus,
    /// `1/(1 + e^(−u/s))`.
    Sigmoid,
}

/// A Gaussian kernel, cut off at ±90°.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coupling {
    /// Its size.
    pub strength: Strength,
    /// σ > 0.
    pub width_deg: f64,
}

/// The size of a [`Coupling`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// α ≥ 0, the largest weight.
    Peak(f64),
    /// w ≥ 0, the sum of the weights by Eq. (22).
    Area(f64),
}

impl Coupling {
    /// The kernel of this size and width.
    pub fn new(strength: Strength, width_deg: f64) -> Self {
        Self { strength, width_deg }
    }

    /// α and w on a ring of so many units.
    pub fn peak_and_area(self, neurons: usize) -> [f64; 2] {
        let per_peak = area(neurons as f64, 1.0, self.width_deg);
        match self.strength {
            Strength::Peak(peak) => [peak, peak * per_peak],
            Strength::Area(area) => [area / per_peak, area],
        }
    }
}

/// What decides which units are active.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OperatingPoint {
    /// They are given for each population.
    Masks([Mask; 2]),
    /// The steady state under a stimulus.
    Input {
        /// What is shown.
        stimulus: Stimulus,
        /// A constant added to the input of each population.
        biases: [f64; 2],
    },
}

/// The active units of a population.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mask {
    /// All.
    All,
    /// The first ⌊N/2⌋.
    Half,
    /// Those of even index.
    Alternating,
    /// One entry for each.
    Listed(Vec<bool>),
}

/// The input. Only a table reaches the inhibitory units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stimulus {
    /// N numbers for each population.
    Table([Vec<f64>; 2]),
    /// `c cos(2πξ(θ − θ₀)/180°)`.
    Cosine {
        /// c.
        contrast: f64,
        /// θ₀.
        orientation_deg: f64,
        /// ξ.
        frequency: u64,
    },
    /// A patch like the filters, of norm c.
    Gabor {
        /// c.
        contrast: f64,
        /// θ₀.
        orientation_deg: f64,
        /// e > 0, the factor by which it is longer along its stripes.
        elongation: f64,
    },
    /// A picture less its mean, times c.
    Image {
        /// c.
        contrast: f64,
        /// The picture.
        image: Image,
    },
}

/// The filters of Eq. (26).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gabor {
    /// The side of their grid, from 2 to 2048; given exactly if the stimulus is no image.
    pub size_px: Option<usize>,
    /// σ > 0.
    pub width_px: f64,
    /// λ > 0.
    pub wavelength_px: f64,
    /// γ > 0.
    pub aspect: f64,
    /// ψ.
    pub phase_deg: f64,
}

impl Gabor {
    /// Round, even filters.
    pub fn new(size_px: Option<usize>, width_px: f64, wavelength_px: f64) -> Self {
        Self { size_px, width_px, wavelength_px, aspect: 1.0, phase_deg: 0.0 }
    }
}

/// How much is computed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// m ≥ 1, how many singular values; at most N are given.
    pub modes: usize,
    /// How many constrained patterns, at most m.
    pub patterns: usize,
    /// The steps t > −1 of the response curves.
    pub steps: Vec<f64>,
}

/// The ring of conductance-based neurons, Eqs. (29) to (32).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spiking {
    /// C > 0, the mean external conductance.
    pub drive_ns: f64,
    /// A from 0 to C, its amplitude; only a simulation needs it.
    pub modulation_ns: Option<f64>,
    /// Its jump at each external spike, > 0; likewise.
    pub quantum_ns: Option<f64>,
    /// `g_XY` ≥ 0, the jump between neurons of equal preference.
    pub couplings_ns: [[f64; 2]; 2],
    /// σ > 0 of all connections.
    pub width_deg: f64,
    /// The share in [0, 1] of a connection that does not depend on orientation.
    pub floor: f64,
    /// `τ_ref` ≥ 0.
    pub refractory_ms: f64,
}

impl Spiking {
    /// A ring without coupling, floor or refractory period.
    pub fn new(drive_ns: f64, width_deg: f64) -> Self {
        let (modulation_ns, quantum_ns, couplings_ns, floor, refractory_ms) = Default::default();
        Self { drive_ns, modulation_ns, quantum_ns, couplings_ns, width_deg, floor, refractory_ms }
    }
}

impl Parameters {
    /// A ring of active ReLU units without coupling.
    pub fn new(neurons: usize) -> Self {
        Self {
            network: Network {
                neurons,
                activation: Activation::Relu,
                softness: 1.0,
                taus_ms: [10.0, 2.0],
            },
            couplings: Default::default(),
            operating_point: OperatingPoint::Masks([Mask::All, Mask::All]),
            gabor: None,
            analysis: Analysis { modes: 10, patterns: 0, steps: Vec::new() },
            spiking: None,
        }
    }

    /// The paper's Fig. 7C. It gives the three peaks, and the rest is our choice.
    pub fn paper() -> Self {
        let stimulus = Stimulus::Gabor { contrast: 1.0, orientation_deg: 90.0, elongation: 1.0 };
        let peak = |peak: f64| Some(Coupling::new(Strength::Peak(peak), 20.0));
        Self {
            couplings: [[peak(0.01), peak(0.05)], [peak(0.04), None]],
            operating_point: OperatingPoint::Input { stimulus, biases: [-0.07, 0.0] },
            gabor: Some(Gabor::new(Some(48), 6.0, 14.0)),
            ..Self::new(240)
        }
    }

    /// The stimulus, if there is one.
    pub fn stimulus(&self) -> Option<&Stimulus> {
        match &self.operating_point {
            OperatingPoint::Input { stimulus, .. } => Some(stimulus),
            OperatingPoint::Masks(_) => None,
        }
    }

    /// m, capped at N.
    pub(super) fn modes(&self) -> usize {
        self.analysis.modes.min(self.network.neurons)
    }

    /// The frequencies from 0 at which gains are given.
    pub(super) fn gain_count(&self) -> usize {
        self.modes().min(self.network.neurons / 2 + 1)
    }
}
