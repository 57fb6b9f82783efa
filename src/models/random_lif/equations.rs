//! The closed forms of the theory, each written once over a [scalar](crate::scalar).
//!
//! Where times and rates multiply, they are in s and Hz. Potentials and weights are in mV.

use super::{Noise, Parameters, RandomLif};
use crate::SpecialFunctions;
use crate::kernels::{LifNeuron, LifScalar};
use crate::scalar::{Expr, Field, Real};

/// The rate of the external input at an angle, in radians, from its preferred orientation:
/// Eq. (15).
pub fn tuned_input<S: Real>(baseline: S, modulation: S, angle: S) -> S {
    baseline * (S::one() + modulation * (S::two() * angle).cos())
}

/// The alpha-shaped current with this peak, which it reaches at `time = tau_syn`.
pub fn alpha_current<S: Real>(peak: S, tau_syn: S, time: S) -> S {
    peak * (S::one().exp() / tau_syn.clone()) * time.clone() * (-(time / tau_syn)).exp()
}

/// The weight J of an alpha synapse, which is the area under its current: Eq. (34).
pub fn alpha_weight<S: Real>(peak: S, tau_syn: S) -> S {
    peak * S::one().exp() * tau_syn
}

/// The area under the squared alpha current over J²: Eq. (36). With `tau_syn` in ms, the paper
/// uses it as a factor κ on the variance of the input.
pub fn alpha_square_per_weight<S: Field>(tau_syn: S) -> S {
    S::one() / (S::exact(4.0) * tau_syn)
}

/// The shift c of threshold and reset, in units of σ, for a correlation time of `2 tau_syn`
/// (Fourcaud & Brunel 2002).
pub fn threshold_shift<S: SpecialFunctions>(tau_syn: S, tau_m: S) -> S {
    -S::zeta_of_half() * (tau_syn / tau_m).sqrt()
}

/// The gain of a mode of the linear network whose eigenvalue is `feedback`: Eq. (44).
pub fn closed_loop_gain<S: Field>(feedback: S) -> S {
    S::one() / (S::one() - feedback)
}

/// β², the variance that all orders of recurrence add to the preferred features, over that of
/// the input, for a bulk of this `radius` below 1: Eq. (59).
pub fn scatter_gain<S: Field>(radius: S) -> S {
    radius.clone().squared() / (S::one() - radius.squared())
}

/// The mean length of the tuning vector `1 + w(ξ₁ + iξ₂)`: the mean of Eq. (63).
pub fn mean_length<S: SpecialFunctions>(w: S) -> S {
    let z = S::one() / (S::two() * w.clone()).squared();
    let (i0, i1) = (z.clone().bessel_i0_scaled(), z.clone().bessel_i1_scaled());
    w * (S::pi() / S::two()).sqrt() * (i0.clone() + S::two() * z * (i0 + i1))
}

/// R, the mean cosine of the angle of that vector: Eq. (23) for infinitely many neurons.
pub fn mean_alignment<S: SpecialFunctions>(w: S) -> S {
    let z = S::one() / (S::two() * w.clone()).squared();
    (S::pi() / S::two()).sqrt() * (z.clone().bessel_i0_scaled() + z.bessel_i1_scaled())
        / (S::two() * w)
}

/// The scatter degree index, in degrees, of shifts with this alignment R: Eq. (24).
pub fn scatter_degrees<S: Real>(alignment: S) -> S {
    S::exact(90.0) / S::pi() * (S::two() * (S::one() - alignment)).sqrt()
}

/// The constants of one network, and the equations that hold between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeanField<S> {
    /// τ.
    pub tau_m_s: S,
    /// `t_ref`.
    pub t_ref_s: S,
    /// `V_0`.
    pub reset_mv: S,
    /// Δ = `V_th − V_0`.
    pub span_mv: S,
    /// N.
    pub neurons: S,
    /// f.
    pub excitatory_fraction: S,
    /// ε.
    pub connection_probability: S,
    /// J.
    pub weight_mv: S,
    /// g.
    pub inhibition_ratio: S,
    /// `J_s`.
    pub input_weight_mv: S,
    /// κ, which is 1 except for [`Noise::Paper`].
    pub variance_factor: S,
    /// c, which is 0 except for [`Noise::Shifted`].
    pub threshold_shift: S,
    neuron: LifNeuron,
}

impl<S: SpecialFunctions> MeanField<S> {
    pub(super) fn new(parameters: &Parameters, lif: LifNeuron) -> Self {
        let Parameters { neuron, network, synapse, input } = *parameters;
        let tau_syn = || S::exact(synapse.tau_syn_ms);
        let is_delta = synapse.tau_syn_ms == 0.0;
        let weight = |epsp_mv| {
            if is_delta { S::exact(epsp_mv) } else { alpha_weight(S::exact(epsp_mv), tau_syn()) }
        };
        let (variance_factor, threshold_shift) = match synapse.noise {
            Noise::Paper if !is_delta => (alpha_square_per_weight(tau_syn()), S::exact(0.0)),
            Noise::Shifted if !is_delta => {
                (S::one(), threshold_shift(tau_syn(), S::exact(neuron.tau_m_ms)))
            }
            _ => (S::one(), S::exact(0.0)),
        };
        let seconds = |ms| S::exact(ms) / S::exact(1000.0);
        Self {
            tau_m_s: seconds(neuron.tau_m_ms),
            t_ref_s: seconds(neuron.t_ref_ms),
            reset_mv: S::exact(neuron.v_reset_mv),
            span_mv: S::exact(neuron.v_threshold_mv) - S::exact(neuron.v_reset_mv),
            neurons: S::exact(network.neurons as f64),
            excitatory_fraction: S::exact(network.excitatory_fraction),
            connection_probability: S::exact(network.connection_probability),
            weight_mv: weight(network.epsp_mv),
            inhibition_ratio: S::exact(network.inhibition_ratio),
            input_weight_mv: weight(input.epsp_mv),
            variance_factor,
            threshold_shift,
            neuron: lif,
        }
    }
}

impl RandomLif {
    /// Its equations with a symbol for each constant, to be read as LaTeX.
    #[doc(hidden)]
    pub fn symbols(&self) -> MeanField<Expr> {
        MeanField {
            tau_m_s: Expr::symbol(r"\tau"),
            t_ref_s: Expr::symbol(r"t_{\mathrm{ref}}"),
            reset_mv: Expr::symbol("V_0"),
            span_mv: Expr::symbol(r"\Delta"),
            neurons: Expr::symbol("N"),
            excitatory_fraction: Expr::symbol("f"),
            connection_probability: Expr::symbol(r"\epsilon"),
            weight_mv: Expr::symbol("J"),
            inhibition_ratio: Expr::symbol("g"),
            input_weight_mv: Expr::symbol("J_s"),
            variance_factor: Expr::symbol(r"\kappa"),
            threshold_shift: Expr::symbol("c"),
            neuron: self.neuron,
        }
    }
}

impl<S: Field> MeanField<S> {
    /// The same constants on another scalar.
    pub(super) fn map<T>(&self, convert: impl Fn(S) -> T) -> MeanField<T> {
        let own = self.clone();
        MeanField {
            tau_m_s: convert(own.tau_m_s),
            t_ref_s: convert(own.t_ref_s),
            reset_mv: convert(own.reset_mv),
            span_mv: convert(own.span_mv),
            neurons: convert(own.neurons),
            excitatory_fraction: convert(own.excitatory_fraction),
            connection_probability: convert(own.connection_probability),
            weight_mv: convert(own.weight_mv),
            inhibition_ratio: convert(own.inhibition_ratio),
            input_weight_mv: convert(own.input_weight_mv),
            variance_factor: convert(own.variance_factor),
            threshold_shift: convert(own.threshold_shift),
            neuron: own.neuron,
        }
    }

    fn in_degree(&self) -> S {
        self.neurons.clone() * self.connection_probability.clone()
    }

    fn inhibitory_fraction(&self) -> S {
        S::one() - self.excitatory_fraction.clone()
    }

    /// The mean square of the weights, over J².
    fn mean_square(&self) -> S {
        self.excitatory_fraction.clone()
            + self.inhibition_ratio.clone().squared() * self.inhibitory_fraction()
    }

    /// The sum of the weights onto one neuron. Over Δ it is the exceptional eigenvalue: Eq. (28).
    pub fn mean_coupling(&self) -> S {
        let balance = self.excitatory_fraction.clone()
            - self.inhibition_ratio.clone() * self.inhibitory_fraction();
        self.weight_mv.clone() * self.in_degree() * balance
    }

    /// μ when the network fires at `rate` and the input at `input`: Eq. (32).
    pub fn input_mean(&self, rate: S, input: S) -> S {
        self.tau_m_s.clone() * (self.input_weight_mv.clone() * input + self.mean_coupling() * rate)
    }

    /// σ², likewise: Eq. (32).
    pub fn input_variance(&self, rate: S, input: S) -> S {
        let external = self.input_weight_mv.clone().squared() * input;
        let recurrent =
            self.weight_mv.clone().squared() * self.in_degree() * self.mean_square() * rate;
        self.variance_factor.clone() * self.tau_m_s.clone() * (external + recurrent)
    }

    /// The mean potential of a neuron that fires at `rate` under the mean input `mu`, which is
    /// shunted while it is refractory: Eq. (10).
    pub fn mean_potential(&self, rate: S, mu: S) -> S {
        let refractory = rate.clone() * self.t_ref_s.clone();
        (S::one() - refractory.clone()) * mu + refractory * self.reset_mv.clone()
            - self.tau_m_s.clone() * rate * self.span_mv.clone()
    }
}

impl<S: Real> MeanField<S> {
    /// The variance in the number of sources of one kind, if all were of that kind.
    fn count_variance(&self) -> S {
        self.in_degree() * (S::one() - self.connection_probability.clone())
    }

    /// The radius of the bulk of the weight matrix's eigenvalues, in mV: Eq. (29).
    pub fn bulk_radius(&self) -> S {
        self.weight_mv.clone() * (self.count_variance() * self.mean_square()).sqrt()
    }

    /// The standard deviation of each component of the summed tuning vectors of a neuron's
    /// excitatory and of its inhibitory sources, for the neuronal `gain` |ζ|.
    pub fn recurrent_scatter(&self, gain: S) -> [S; 2] {
        let scatter = |weight: S, share: S| {
            gain.clone() * weight * (self.count_variance() * share / S::two()).sqrt()
        };
        [
            scatter(self.weight_mv.clone(), self.excitatory_fraction.clone()),
            scatter(
                self.inhibition_ratio.clone() * self.weight_mv.clone(),
                self.inhibitory_fraction(),
            ),
        ]
    }

    /// The mean input as the rate sees it, `μ − cσ`.
    pub fn shifted_mean(&self, mu: S, sigma: S) -> S {
        mu - self.threshold_shift.clone() * sigma
    }
}

impl<S: LifScalar> MeanField<S> {
    /// The rate of a neuron whose input has mean `mu` and noise `sigma`: Eq. (31).
    pub fn transfer(&self, mu: S, sigma: S) -> S {
        S::lif_rate_hz(&self.neuron, self.shifted_mean(mu, sigma.clone()), sigma)
    }

    /// The rate of one neuron when the network fires at `rate` and its own input at `input`:
    /// Eqs. (31) and (32). The network's rates are the fixed points of this map.
    pub fn response(&self, rate: S, input: S) -> S {
        let sigma = self.input_variance(rate.clone(), input.clone()).sqrt();
        self.transfer(self.input_mean(rate, input), sigma)
    }
}
