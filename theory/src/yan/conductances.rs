//! The ring of conductance-based neurons, and its match to the rate model: Eqs. (29) to (34).

use nalgebra::DVector;
use rand::RngExt;
use rand_distr::Exp1;
use ringfield::Result;
use ringfield::kernels::conductance_rate;
use ringfield::models::relu_ring::{Coupling, Parameters, ReluRing, Spiking, Strength};

use super::matrices::circulant;
use super::setting::feed;
use super::{Entry, Setting, voltage};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::{roundings, sample_mean};

const DECAY_S: f64 = 0.003;

pub fn entries() -> Vec<Entry> {
    let theory = function!(models::relu_ring::ReluRing::spiking);
    let synapse = |number, title, latex| {
        equation(
            number,
            title,
            latex,
            r"Each spike of source $j$ raises the conductance by $g_{XY}\,w_j$, and it decays in $\tau = 3$ ms. Its mean is $\tau$ times the sum of weights times rates.",
        )
        .computed_by(theory)
        .corrected_by(10)
        .checked("The uniform state against the rates that these means give, summed source by source.", uniform)
    };
    let matched = |number, title, latex| {
        equation(number, title, latex, "With rates in Hz and the uncoupled rate as the input, each area is fitted to the spiking ring with that pathway alone.")
            .computed_by(theory)
            .corrected_by(9)
            .checked("The rate model with that one area returns the rates that it was fitted to.", correspondence)
    };
    vec![
        equation(
            29,
            "The spiking neuron",
            r"\tau_m \frac{dV}{dt} = -(V - R_L) + \frac{g_E}{g_L}\,(R_E - V) + \frac{g_I}{g_L}\,(R_I - V)",
            r"$\tau_m = 15$ ms, $g_L = 10$ nS, and the reversal potentials are −70, 0 and −80 mV. It fires at −50 mV and is reset to −56 mV.",
        )
        .computed_by(function!(kernels::conductance_rate))
        .checked("Its rate under constant conductances, against quadrature of this equation.", voltage::interval),
        synapse(30, "Excitation", r"\frac{dg_E}{dt} = -\frac{g_E}{\tau} + \sum_j g_{XE}\,w_j \sum_{t_j} \delta(t - t_j) + q \sum_{t_{\mathrm{ext}}} \delta(t - t_{\mathrm{ext}})"),
        synapse(31, "Inhibition", r"\frac{dg_I}{dt} = -\frac{g_I}{\tau} + \sum_j g_{XI}\,w_j \sum_{t_j} \delta(t - t_j)"),
        equation(
            32,
            "The external spikes",
            r"r_{\mathrm{ext}} = \frac{1}{q\,\tau}\left(C + A\cos\frac{2\pi\xi\theta}{180^\circ}\right)",
            "The mean conductance is the bracket, whatever the jump $q$ is. Its variance is that times $q/2$.",
        )
        .corrected_by(10)
        .checked("The mean and the variance against sampled Poisson trains, for two jumps.", shot_noise),
        matched(33, "The rate model that matches it", r"r_E = g(I_E + k_{EE} * r_E - k_{EI} * r_I), \qquad w_{EE} = \frac{r_E - r_0}{r_E}, \qquad w_{EI} = \frac{r_0 - r_E}{r_I}"),
        matched(34, "Its inhibitory units", r"r_I = g(I_I + k_{IE} * r_E - k_{II} * r_I), \qquad w_{IE} = \frac{r_I - r_0}{r_E}"),
    ]
}

fn spiking(setting: &Setting) -> Spiking {
    setting.model.parameters().spiking.unwrap_or(Spiking::new(f64::NAN, f64::NAN))
}

fn rates_hz(model: &ReluRing) -> [f64; 2] {
    model.spiking().map_or([f64::NAN; 2], |theory| [theory.rate_e_hz, theory.rate_i_hz])
}

fn uniform(setting: &Setting) -> Comparisons {
    let (spiking, rates) = (spiking(setting), rates_hz(&setting.model));
    let gaussian =
        circulant(setting.neurons, Coupling::new(Strength::Peak(1.0), spiking.width_deg));
    let weights: f64 =
        gaussian.row(0).iter().map(|each| spiking.floor + (1.0 - spiking.floor) * each).sum();
    let image = |[from_e, from_i]: [f64; 2]| {
        let [excitation, inhibition] =
            [from_e * rates[0], from_i * rates[1]].map(|x| DECAY_S * weights * x);
        conductance_rate(spiking.drive_ns + excitation, inhibition, spiking.refractory_ms)
    };
    let images = spiking.couplings_ns.map(image).into_iter().collect::<Result<Vec<_>>>()?;
    Ok(vec![Comparison::arrays("residual", &images, &rates, roundings(256.0))])
}

fn shot_noise(setting: &Setting) -> Comparisons {
    let (mean, mut random, mut comparisons) =
        (spiking(setting).drive_ns, setting.random(), Vec::new());
    for jump in [0.5, 2.0] {
        // The conductance now, from the spikes of the last 20 decay times.
        let mut draw = || {
            let ages = std::iter::successors(Some(0.0), |age| {
                Some(age + jump / mean * random.sample::<f64, _>(Exp1))
            });
            ages.skip(1).take_while(|&age| age < 20.0).map(|age| jump * f64::exp(-age)).sum::<f64>()
        };
        let samples: Vec<f64> = (0..4000).map(|_| draw()).collect();
        let squares = sample_mean(samples.iter().map(|each| (each - mean).powi(2)));
        comparisons.push(Comparison::estimated(
            format!("the mean, q = {jump} nS"),
            mean,
            sample_mean(samples),
        ));
        comparisons.push(Comparison::estimated(
            format!("the variance, q = {jump} nS"),
            mean * jump / 2.0,
            squares,
        ));
    }
    Ok(comparisons)
}

fn correspondence(setting: &Setting) -> Comparisons {
    let (spiking, n, mut comparisons) = (spiking(setting), setting.neurons, Vec::new());
    let free = conductance_rate(spiking.drive_ns, 0.0, spiking.refractory_ms)?;
    for (name, target, source) in [("EE", 0, 0), ("EI", 0, 1), ("IE", 1, 0)] {
        // A third, so that excitation alone does not run away.
        let mut alone = [[0.0; 2]; 2];
        alone[target][source] = spiking.couplings_ns[target][source] / 3.0;
        let fitted = setting
            .varied(|all| all.spiking.iter_mut().for_each(|each| each.couplings_ns = alone))?;
        let area = fitted
            .spiking()
            .and_then(|each| [each.area_ee, each.area_ei, each.area_ie][2 * target + source]);
        let mut matched = Parameters::new(n);
        matched.couplings[target][source] =
            Some(Coupling::new(Strength::Area(area.unwrap_or(f64::NAN)), 9.0));
        feed(&mut matched, &DVector::from_element(2 * n, free));
        let rates = setting.rates(&ReluRing::new(matched)?)?;
        comparisons.push(Comparison::arrays(
            name,
            &[rates[0], rates[n]],
            &rates_hz(&fitted),
            roundings(256.0),
        ));
    }
    Ok(comparisons)
}
