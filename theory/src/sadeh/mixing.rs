//! How recurrence mixes the preferred features of the inputs.

use nalgebra::{DMatrix, DVector};
use ringfield::Result;
use ringfield::models::random_lif::equations::scatter_gain;
use ringfield::models::random_lif::matrix::LinearTuning;

use super::setting::{STANDARD_ERRORS, Sample, normal_matrix, without_common_offset};
use super::{Entry, Setting, symbol};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};

const DIMENSION: usize = 5;

pub fn entries() -> Vec<Entry> {
    vec![
        equation(
            56,
            "Linear tuning is preserved",
            concat!(
                r"\boldsymbol{r}(\boldsymbol{\phi}) = A J_s\boldsymbol{\psi}^* + A ",
                r"J_s\Phi^*\boldsymbol{\phi} - A\,\boldsymbol{v}(\boldsymbol{\phi})"
            ),
            concat!(
                r"Apart from the potentials, the outputs are linearly tuned too. The rows of ",
                r"$\Phi^*$ are the preferred features of the inputs."
            ),
        )
        .computed_by(function!(models::random_lif::matrix::LinearTuning::through))
        .checked(
            "Against a least-squares fit to a sampled network's responses to random stimuli in 5 \
             dimensions.",
            preserved,
        ),
        equation(
            57,
            "What recurrence adds",
            r"R = A - 1 = W\,(1 - W)^{-1}",
            r"The preferred features of the outputs are $J_s\Phi^* + R\,J_s\Phi^*$.",
        )
        .computed_by(function!(models::random_lif::matrix::LinearNetwork::mixing))
        .corrected_by(6)
        .checked(
            "$R$ times the feedforward features against the output features less the feedforward \
             ones.",
            perturbation,
        ),
        equation(
            58,
            "Covariance of the features",
            concat!(
                r"C_{\mathrm{in}} = \frac{{\Phi^*}^T\Phi^*}{N - 1}, \qquad C_{\mathrm{ptb}} = ",
                r"\frac{J_s^2}{N - 1}\,{\Phi^*}^T R^T R\,\Phi^*"
            ),
            "Each perturbation is a sum over many neurons, so it is Gaussian, and its covariance \
             says all there is to say.",
        )
        .computed_by(function!(models::random_lif::matrix::LinearTuning::covariance))
        .see_erratum(6)
        .checked(
            "The covariance of the recurrent parts of the outputs against the product of matrices.",
            covariance,
        ),
        equation(
            59,
            "The size of the perturbation",
            format!(
                "\\sigma_{{\\mathrm{{ptb}}}}^2 = \\beta^2 J_s^2\\,\\sigma_{{\\mathrm{{in}}}}^2, \
                 \\qquad \\beta^2 = \\sum_j R_{{ij}}^2 \\approx {}",
                scatter_gain(symbol(r"\rho"))
            ),
            concat!(
                r"The sum runs over the sources $j$. The last step, which is ours, holds for ",
                r"large $N$ once an offset common to all neurons is removed. $\rho$ is the ",
                r"radius of the bulk of $\zeta W$."
            ),
        )
        .computed_by(function!(models::random_lif::matrix::LinearNetwork::scatter_gains))
        .corrected_by(7)
        .see_erratum(6)
        .checked(
            concat!(
                r"Row sums of a sampled $R$ against the sample variance of Gaussian features, ",
                r"to six standard errors; and against the formula in $\rho$, corrected for ",
                r"the missing self-connections, up to terms of order $1/N$."
            ),
            scatter,
        ),
    ]
}

/// Inputs whose features are independent and standard normal.
fn gaussian_inputs(setting: &Setting, dimension: usize) -> Result<LinearTuning> {
    let neurons = setting.sample()?.neurons();
    let draws = normal_matrix(&mut setting.random(), neurons, dimension + 1);
    LinearTuning::new(draws.column(0).abs(), draws.remove_column(0))
}

fn preserved(setting: &Setting) -> Comparisons {
    // So many that the normal equations are well conditioned.
    const STIMULI: usize = 60;
    let (sample, inputs) = (setting.sample()?, gaussian_inputs(setting, DIMENSION)?);
    let weight = sample.field.input_weight_mv;
    let stimuli = normal_matrix(&mut setting.random(), DIMENSION, STIMULI);
    let drives = stimuli
        .column_iter()
        .map(|stimulus| inputs.rates(&stimulus.into_owned()))
        .collect::<Result<Vec<DVector<f64>>>>()?;
    let responses = sample.network.respond(&(DMatrix::from_columns(&drives) * weight))?;

    let design = stimuli.insert_row(0, 1.0);
    let fit = (&design * design.transpose()).lu().solve(&(&design * responses.transpose()));
    let fit = fit.unwrap_or_else(|| DMatrix::from_element(DIMENSION + 1, 1, f64::NAN)).transpose();
    let outputs = inputs.through(&sample.network, weight)?;
    let predicted = [outputs.baselines().as_slice(), outputs.features().as_slice()].concat();
    Ok(vec![Comparison::arrays(
        "baselines and features",
        &predicted,
        fit.as_slice(),
        sample.rounding,
    )])
}

fn perturbation(setting: &Setting) -> Comparisons {
    let (sample, inputs) = (setting.sample()?, gaussian_inputs(setting, DIMENSION)?);
    let feedforward = inputs.features() * sample.field.input_weight_mv;
    let added =
        inputs.through(&sample.network, sample.field.input_weight_mv)?.features() - &feedforward;
    let mixed = sample.network.mixing()? * feedforward;
    Ok(vec![Comparison::arrays(
        "added features",
        mixed.as_slice(),
        added.as_slice(),
        sample.rounding,
    )])
}

fn covariance(setting: &Setting) -> Comparisons {
    let (sample, inputs) = (setting.sample()?, gaussian_inputs(setting, DIMENSION)?);
    let (weight, mixing, features) =
        (sample.field.input_weight_mv, sample.network.mixing()?, inputs.features());
    let product = features.tr_mul(&mixing.tr_mul(&(&mixing * features))) * weight.powi(2)
        / (sample.field.neurons - 1.0);
    let measured = inputs.recurrent_part(&sample.network, weight)?.covariance();
    Ok(vec![Comparison::arrays(
        "covariance",
        measured.as_slice(),
        product.as_slice(),
        sample.rounding,
    )])
}

fn scatter(setting: &Setting) -> Comparisons {
    // Many components, for a small standard error.
    const COMPONENTS: usize = 100;
    // The relative s.d. of β² across matrices, times their effective size. Measured: from 1.7 to
    // 2.5, on 400 matrices each of four E-I structures.
    const FLUCTUATION: f64 = 2.5;
    let (sample, inputs) = (setting.sample()?, gaussian_inputs(setting, COMPONENTS)?);
    let (weight, mixing, neurons) =
        (sample.field.input_weight_mv, sample.network.mixing()?, sample.field.neurons);
    let gains = sample.network.scatter_gains()?;
    let added = inputs.recurrent_part(&sample.network, weight)?;

    // Each neuron's variance over its own β² is a chi-square over its degrees of freedom. Their
    // mean would be far from 1 if the sums ran down the columns.
    let ratios = added
        .strengths()
        .map(|strength| strength.powi(2))
        .component_div(&DVector::from_vec(gains.clone()));
    let ratio = ratios.mean() / (COMPONENTS as f64 * weight.powi(2));
    let unit_rows = DMatrix::from_fn(gains.len(), gains.len(), |row, column| {
        mixing[(row, column)] / gains[row].sqrt()
    });
    let standard_error =
        (2.0 / COMPONENTS as f64).sqrt() * (&unit_rows * unit_rows.transpose()).norm() / neurons;
    let centred = without_common_offset(&mixing).norm_squared() / neurons;
    Ok(vec![
        Comparison::relative(
            "variance of the perturbations over β²",
            ratio,
            1.0,
            STANDARD_ERRORS * standard_error,
        ),
        Comparison::relative(
            "β² against the formula in ρ",
            centred,
            expected_gain(sample),
            STANDARD_ERRORS * FLUCTUATION / sample.effective_neurons(),
        ),
    ])
}

/// The formula in ρ with its correction of order 1/√N, which leaves errors of order 1/N. A neuron
/// lacks the mean synapse εw onto itself, and that scales all that passes through it by 1/(1 + εw).
fn expected_gain(sample: &Sample) -> f64 {
    let field = &sample.field;
    let weights = [field.weight_mv, -field.inhibition_ratio * field.weight_mv];
    let passage = weights.map(|weight| 1.0 / (1.0 + field.connection_probability * weight));
    let widths = field.recurrent_scatter(2_f64.sqrt());
    let radius = (widths[0] * passage[0]).hypot(widths[1] * passage[1]);
    let at_target = field.excitatory_fraction * passage[0].powi(2)
        + (1.0 - field.excitatory_fraction) * passage[1].powi(2);
    at_target * scatter_gain(radius)
}
