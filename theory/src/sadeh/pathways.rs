//! Baseline and modulation, and their separate ways through the network.

use nalgebra::DMatrix;
use ringfield::internal::significant;
use ringfield::models::random_lif::equations::{closed_loop_gain, scatter_gain, tuned_input};

use super::linear_response::{net_drive, tuned_drive};
use super::setting::{
    ORIENTATIONS, RADIUS, STANDARD_ERRORS, baseline_and_modulation, orientation_deg, row_norm,
    without_common_offset,
};
use super::{Entry, Setting, symbol};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::roundings;

const APART: &str = "The part of the drive, solved alone, against that part of the whole solution.";

pub fn entries() -> Vec<Entry> {
    let respond = function!(models::random_lif::matrix::LinearNetwork::respond);
    let uniform_rate = closed_loop_gain(symbol(r"\lambda_0"))
        * (symbol("J_s") * symbol(r"\boldsymbol{s}_B") - symbol(r"\boldsymbol{v}_B"));
    vec![
        equation(
            38,
            "Baseline",
            r"\boldsymbol{x}_B = \mathbb{E}[\boldsymbol{x}]",
            "The mean of any quantity over the ensemble of stimuli.",
        )
        .computed_by(function!(models::random_lif::matrix::LinearTuning::baselines))
        .checked(
            "The mean of the input over 12 orientations against the $s_B$ of Eq. (15).",
            |setting| parts_of_input(setting, 0),
        ),
        equation(
            39,
            "Modulation",
            r"\boldsymbol{x}_M = \boldsymbol{x} - \mathbb{E}[\boldsymbol{x}]",
            "What is left once the baseline is taken away. Its mean is 0.",
        )
        .computed_by(function!(models::random_lif::matrix::LinearTuning::features))
        .checked("That part of the input against the cosine of Eq. (15).", |setting| {
            parts_of_input(setting, 1)
        }),
        equation(
            40,
            "The baseline pathway",
            r"\boldsymbol{r}_B = A\left(J_s\boldsymbol{s}_B - \boldsymbol{v}_B\right)",
            "The baseline of the rates depends on baselines alone.",
        )
        .computed_by(respond)
        .checked(APART, |setting| no_cross_talk(setting, 0)),
        equation(
            41,
            "The modulation pathway",
            r"\boldsymbol{r}_M = A\left(J_s\boldsymbol{s}_M - \boldsymbol{v}_M\right)",
            "Their modulation depends on modulations alone. The pathways can still meet in the \
             potentials, which are not linear in the input.",
        )
        .computed_by(respond)
        .checked(APART, |setting| no_cross_talk(setting, 1)),
        equation(
            42,
            "A uniform baseline",
            r"\mathbb{E}[\boldsymbol{s}] = \boldsymbol{s}_B \propto (1, \dots, 1)^T",
            "The assumption that all neurons get the same mean input.",
        )
        .computed_by(function!(models::random_lif::matrix::LinearTuning::of_orientations))
        .evaluated(|setting| {
            let baselines = setting.sample()?.input.baselines() / setting.field.tau_m_s;
            let [lowest, highest] =
                [baselines.min(), baselines.max()].map(|rate| significant(rate, 6));
            Ok(format!("The baselines of the sampled inputs run from {lowest} to {highest} Hz."))
        }),
        equation(
            43,
            "A uniform response",
            concat!(
                r"\boldsymbol{r}_B \propto (1, \dots, 1)^T, \qquad \boldsymbol{v}_B \propto ",
                r"(1, \dots, 1)^T"
            ),
            "With equal in-degrees, no neuron can tell itself from another under uniform input.",
        )
        .computed_by(respond)
        .checked(
            "The spread across neurons of a sampled network's response to a uniform drive.",
            uniform_response,
        ),
        equation(
            44,
            "Attenuation of the baseline",
            format!(r"\boldsymbol{{r}}_B = {uniform_rate}"),
            concat!(
                r"Strong inhibition makes $\lambda_0$ large and negative, and so divides the ",
                r"untuned part of the input."
            ),
        )
        .computed_by(function!(models::random_lif::equations::closed_loop_gain<f64>))
        .checked(
            "Against the LU solution of a sampled network, and against the mean-field rate and \
             potential as the refractory period vanishes.",
            attenuation,
        ),
        equation(
            45,
            "Perfect balance",
            r"\left\langle W\boldsymbol{r}_M\right\rangle = 0",
            concat!(
                r"The tuned inputs from the network cancel on average. For a single neuron ",
                r"they do not: their r.m.s. is $\rho$ times that of the modulation."
            ),
        )
        .computed_by(function!(models::random_lif::matrix::Connectivity::recurrent_input<f64>))
        .corrected_by(8)
        .checked(
            "On a sampled matrix: the mean over orientations, to rounding; the r.m.s., to six \
             standard errors.",
            balance,
        ),
        equation(
            46,
            "The modulation passes unchanged",
            r"\boldsymbol{r}_M \approx J_s\boldsymbol{s}_M - \boldsymbol{v}_M",
            "Eq. (41) under perfect balance. Like Eq. (45), it holds for the average neuron.",
        )
        .computed_by(respond)
        .see_erratum(8)
        .checked(
            "The regression of a sampled network's response on its tuned drive has the slope 1, \
             to six standard errors.",
            unit_gain,
        ),
    ]
}

fn parts_of_input(setting: &Setting, part: usize) -> Comparisons {
    let (sample, input) = (setting.sample()?, setting.parameters.input);
    let level = sample.field.input_weight_mv * input.rate_hz * sample.field.tau_m_s;
    let expected = DMatrix::from_fn(sample.neurons(), ORIENTATIONS, |neuron, k| {
        let angle = (orientation_deg(k) - sample.preferred_deg[neuron]).to_radians();
        [level, tuned_input(level, input.modulation, angle) - level][part]
    });
    let miss = (&baseline_and_modulation(&sample.drive()?)[part] - expected).amax();
    Ok(vec![Comparison::scaled(["baseline", "modulation"][part], miss, level, roundings(32.0))])
}

fn no_cross_talk(setting: &Setting, part: usize) -> Comparisons {
    let (sample, drive) = (setting.sample()?, net_drive(setting)?);
    let whole = sample.network.respond(&drive)?;
    let alone = sample.network.respond(&baseline_and_modulation(&drive)[part])?;
    let miss = (alone - &baseline_and_modulation(&whole)[part]).amax();
    Ok(vec![Comparison::scaled(
        ["baseline", "modulation"][part],
        miss,
        whole.amax(),
        sample.rounding,
    )])
}

fn response_to_ones(setting: &Setting) -> ringfield::Result<DMatrix<f64>> {
    let sample = setting.sample()?;
    sample.network.respond(&DMatrix::from_element(sample.neurons(), 1, 1.0))
}

fn uniform_response(setting: &Setting) -> Comparisons {
    let rates = response_to_ones(setting)?;
    Ok(vec![Comparison::relative(
        "highest against lowest rate",
        rates.max(),
        rates.min(),
        setting.sample()?.rounding,
    )])
}

fn attenuation(setting: &Setting) -> Comparisons {
    let (sample, field) = (setting.sample()?, &setting.field);
    let gain = closed_loop_gain(sample.field.mean_coupling());

    let point = setting.varied(|parameters| parameters.neuron.t_ref_ms = 1e-20)?;
    let external = field.input_mean(0.0, setting.parameters.input.rate_hz) / field.span_mv;
    let potential = point.baseline().v_mean_mv / field.span_mv;
    let miss = point.rate_hz() * field.tau_m_s / closed_loop_gain(point.spectrum().lambda_0)
        - (external - potential);
    Ok(vec![
        Comparison::relative(
            "gain of the sampled network",
            gain,
            response_to_ones(setting)?.mean(),
            sample.rounding,
        ),
        Comparison::scaled(
            "mean-field rate and potential",
            miss,
            external + potential.abs(),
            roundings(16.0),
        ),
    ])
}

fn balance(setting: &Setting) -> Comparisons {
    let sample = setting.sample()?;
    let drive = tuned_drive(sample)?;
    let recurrent = sample.recurrent(&drive)?;
    let terms = row_norm(sample.network.weights()) * sample.drive()?.amax();
    // The r.m.s. comes from 2N components. Each population's own mean is lost from its variance,
    // which is a share of 1/(its size), exponentially distributed.
    let neurons = sample.field.neurons;
    let smaller =
        neurons * sample.field.excitatory_fraction.min(1.0 - sample.field.excitatory_fraction);
    let sampling = STANDARD_ERRORS * (0.5 / neurons.sqrt() + 1.0 / smaller);
    Ok(vec![
        Comparison::scaled(
            "mean over orientations",
            recurrent.column_mean().amax(),
            terms,
            roundings(32.0),
        ),
        Comparison::relative(
            "r.m.s. across neurons",
            without_common_offset(&recurrent).norm() / drive.norm(),
            RADIUS,
            sampling,
        ),
    ])
}

fn unit_gain(setting: &Setting) -> Comparisons {
    let sample = setting.sample()?;
    let drive = tuned_drive(sample)?;
    let slope = sample.network.respond(&drive)?.dot(&drive) / drive.norm_squared();
    let standard_error = (scatter_gain(RADIUS) / (2.0 * sample.field.neurons)).sqrt();
    Ok(vec![Comparison::relative("slope", slope, 1.0, STANDARD_ERRORS * standard_error)])
}
