//! One ring, with the variations on it that the checks need.

use std::f64::consts::TAU;

use nalgebra::DVector;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use ringfield::Result;
use ringfield::models::relu_ring::{
    Coupling, Linearisation, Mask, OperatingPoint, Parameters, ReluRing, Stimulus, Strength,
};

use super::matrices::Matrices;

/// Fields hold the excitatory values and then the inhibitory ones.
pub struct Setting {
    pub model: ReluRing,
    pub neurons: usize,
    pub matrices: Matrices,
    pub external: DVector<f64>,
    seed: u64,
}

impl Setting {
    pub fn new(parameters: Parameters, seed: u64) -> Result<Self> {
        let neurons = parameters.network.neurons;
        let external = DVector::from_fn(2 * neurons, |entry, _| match parameters.operating_point {
            OperatingPoint::Input {
                stimulus: Stimulus::Cosine { contrast, orientation_deg, frequency },
                biases,
            } => {
                let turns =
                    frequency as f64 * (entry as f64 / neurons as f64 - orientation_deg / 180.0);
                biases[entry / neurons]
                    + f64::from(entry < neurons) * contrast * (TAU * turns).cos()
            }
            _ => f64::NAN,
        });
        let matrices = Matrices::new(&parameters);
        Ok(Self { model: ReluRing::new(parameters)?, neurons, matrices, external, seed })
    }

    pub fn random(&self) -> Pcg64 {
        Pcg64::seed_from_u64(self.seed)
    }

    pub fn noise(&self, length: usize) -> DVector<f64> {
        let mut random = self.random();
        DVector::from_fn(length, |_, _| random.random_range(-1.0..1.0))
    }

    pub fn varied(&self, change: impl FnOnce(&mut Parameters)) -> Result<ReluRing> {
        let mut parameters = self.model.parameters().clone();
        change(&mut parameters);
        ReluRing::new(parameters)
    }

    /// With all units active, and if asked without I-I coupling.
    pub fn all_active(&self, has_ii: bool) -> Result<ReluRing> {
        self.varied(|parameters| {
            parameters.operating_point = OperatingPoint::Masks([Mask::All, Mask::All]);
            parameters.couplings[1][1].take_if(|_| !has_ii);
        })
    }

    /// The E-E kernel.
    pub fn kernel(&self) -> Coupling {
        self.model.parameters().couplings[0][0]
            .unwrap_or(Coupling::new(Strength::Peak(f64::NAN), f64::NAN))
    }

    pub fn slopes(&self) -> Result<DVector<f64>> {
        let slopes = self.model.linearisation()?.map(|linear| linear.slopes().to_vec());
        Ok(self.or_nan(slopes))
    }

    /// A field that is missing is NaN, which fails any comparison.
    pub fn or_nan(&self, field: Option<Vec<f64>>) -> DVector<f64> {
        field.unwrap_or_else(|| vec![f64::NAN; 2 * self.neurons]).into()
    }

    pub fn rates(&self, model: &ReluRing) -> Result<DVector<f64>> {
        Ok(self.or_nan(model.state()?.map(|state| [state.rate_e, state.rate_i].concat())))
    }

    pub fn response(
        &self,
        linear: Option<&Linearisation>,
        inputs: &DVector<f64>,
    ) -> Result<DVector<f64>> {
        Ok(self
            .or_nan(linear.map(|linear| linear.respond(inputs.as_slice())).transpose()?.flatten()))
    }
}

/// Replaces the stimulus by this field.
pub fn feed(parameters: &mut Parameters, inputs: &DVector<f64>) {
    let (to_e, to_i) = inputs.as_slice().split_at(inputs.len() / 2);
    let stimulus = Stimulus::Table([to_e.to_vec(), to_i.to_vec()]);
    (parameters.operating_point, parameters.gabor) =
        (OperatingPoint::Input { stimulus, biases: [0.0; 2] }, None);
}
