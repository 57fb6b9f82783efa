//! The linear network: its solution, and the expansion of that in paths.

use nalgebra::DMatrix;
use num_complex::Complex64;
use ringfield::Result;
use ringfield::kernels::TuningMetrics;
use ringfield::models::random_lif::matrix::LinearNetwork;

use super::setting::{
    Sample, baseline_and_modulation, normal_matrix, row_norm, without_common_offset,
};
use super::{Entry, Setting};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::roundings;

const RESIDUAL: &str = "Solved by LU on a sampled matrix; the residual in Eq. (26) is summed over \
                        each neuron's list of sources.";

pub fn entries() -> Vec<Entry> {
    let respond = function!(models::random_lif::matrix::LinearNetwork::respond);
    let to_order = function!(models::random_lif::matrix::LinearNetwork::respond_to_order);
    vec![
        equation(
            2,
            "The linear rate model",
            r"0 = -\boldsymbol{r} + W\boldsymbol{r} + J_s\boldsymbol{s}",
            "Eq. (1) with the mean potentials neglected.",
        )
        .computed_by(respond)
        .checked(RESIDUAL, without_potentials),
        equation(
            3,
            "Its solution",
            r"\boldsymbol{r} = (1 - W)^{-1} J_s\boldsymbol{s} = A\,J_s\boldsymbol{s}",
            "The network applies the operator $A$ to its feedforward drive.",
        )
        .computed_by(respond)
        .corrected_by(6)
        .checked(RESIDUAL, without_potentials),
        equation(
            5,
            "Linear response about the baseline",
            r"\boldsymbol{r}_M = \zeta\left(W\boldsymbol{r}_M + J_s\boldsymbol{s}_M\right)",
            concat!(
                r"Near the working point every input is weighted by the gain $\zeta$. Here ",
                r"$W$ is in mV."
            ),
        )
        .computed_by(respond)
        .see_erratum(10)
        .checked(RESIDUAL, |setting| residual(setting.sample()?, &tuned_drive(setting.sample()?)?)),
        equation(
            6,
            "The sum over paths",
            concat!(
                r"\boldsymbol{r}_M = (1 - \zeta W)^{-1}\zeta J_s\boldsymbol{s}_M = \zeta ",
                r"J_s\sum_{k=0}^{\infty}(\zeta W_c)^k\,\boldsymbol{s}_M + \text{const}"
            ),
            "Order $k$ is the input that has crossed $k$ synapses. The series converges for \
             $W_c$, which is $W$ less its column means; the constant is common to all neurons.",
        )
        .computed_by(to_order)
        .corrected_by(9)
        .checked("The series against the LU solution, on a sampled matrix.", series),
        equation(
            7,
            "One pass through the network",
            concat!(
                r"\boldsymbol{r}_M \approx \zeta J_s\left(\boldsymbol{s}_M + \zeta ",
                r"W\boldsymbol{s}_M\right)"
            ),
            "The first two terms of Eq. (6).",
        )
        .computed_by(to_order)
        .see_erratum(9)
        .checked(
            concat!(
                r"At a small gain, what it lacks of the LU solution must be the term of order ",
                r"$\zeta^2$, up to the bound on the rest of the series."
            ),
            first_order,
        ),
        equation(
            8,
            "Tuning vectors",
            r"\boldsymbol{R} = \zeta J_s\left(\boldsymbol{S} + \zeta W\boldsymbol{S}\right)",
            "A cosine tuning curve is one complex number, with the modulation as its length and \
             twice the preferred orientation as its angle. Curves add as these numbers do.",
        )
        .computed_by(function!(models::random_lif::matrix::Connectivity::recurrent_input<f64>))
        .see_erratum(8)
        .see_erratum(9)
        .checked(
            "Complex sums over the sources against the F2 and PO of Eq. (7) at 12 orientations.",
            tuning_vectors,
        ),
        equation(
            27,
            "Rates from input and potentials",
            concat!(
                r"\boldsymbol{r} = A\left(J_s\boldsymbol{s} - \boldsymbol{v}\right), \qquad A ",
                r"= (1 - W)^{-1}"
            ),
            "Eq. (26) solved for the rates. It does not predict them, since the potentials depend \
             on them in turn.",
        )
        .computed_by(respond)
        .checked(RESIDUAL, with_potentials),
        equation(
            37,
            "Tuning curves of the network",
            concat!(
                r"\boldsymbol{r}(\boldsymbol{\phi}) = ",
                r"A\left[J_s\boldsymbol{s}(\boldsymbol{\phi}) - ",
                r"\boldsymbol{v}(\boldsymbol{\phi})\right]"
            ),
            concat!(
                r"Eq. (27) for each stimulus $\boldsymbol{\phi}$: output curves are mixtures ",
                r"of input curves."
            ),
        )
        .computed_by(respond)
        .checked(RESIDUAL, with_potentials),
    ]
}

/// `J_s s_M` at each orientation.
pub fn tuned_drive(sample: &Sample) -> Result<DMatrix<f64>> {
    let [_, modulation] = baseline_and_modulation(&sample.drive()?);
    Ok(modulation)
}

/// `J_s s − v` at each orientation, for random potentials.
pub fn net_drive(setting: &Setting) -> Result<DMatrix<f64>> {
    let drive = setting.sample()?.drive()?;
    let potentials = normal_matrix(&mut setting.random(), drive.nrows(), drive.ncols());
    Ok(drive - potentials)
}

fn residual(sample: &Sample, drive: &DMatrix<f64>) -> Comparisons {
    let rates = sample.network.respond(drive)?;
    let balance = &rates - sample.recurrent(&rates)?;
    Ok(vec![Comparison::arrays(
        "r − W r against the drive",
        balance.as_slice(),
        drive.as_slice(),
        sample.rounding,
    )])
}

fn without_potentials(setting: &Setting) -> Comparisons {
    residual(setting.sample()?, &setting.sample()?.drive()?)
}

fn with_potentials(setting: &Setting) -> Comparisons {
    residual(setting.sample()?, &net_drive(setting)?)
}

fn series(setting: &Setting) -> Comparisons {
    // Even if the largest eigenvalue were half as large again as the bulk, 0.75¹³⁰ is 6e-17.
    const ORDERS: usize = 130;
    let sample = setting.sample()?;
    let drive = tuned_drive(sample)?.columns(0, 1).into_owned();
    let summed = without_common_offset(
        &sample.network.without_column_means().respond_to_order(&drive, ORDERS)?,
    );
    let solved = without_common_offset(&sample.network.respond(&drive)?);
    Ok(vec![Comparison::arrays(
        "rates less their mean",
        summed.as_slice(),
        solved.as_slice(),
        sample.rounding,
    )])
}

fn first_order(setting: &Setting) -> Comparisons {
    // The norm of the weakened matrix. Both the terms dropped and rounding are then small.
    const NORM: f64 = 1e-3;
    let sample = setting.sample()?;
    let scale = NORM / row_norm(sample.network.weights());
    let weak = LinearNetwork::new(
        &sample.connectivity,
        scale * sample.field.weight_mv,
        sample.field.inhibition_ratio,
    )?;
    let drive = tuned_drive(sample)?;
    let remainder = weak.respond(&drive)? - weak.respond_to_order(&drive, 1)?;
    let second = sample.recurrent(&sample.recurrent(&drive)?)? * scale.powi(2);
    let tolerance =
        NORM / (1.0 - NORM) + roundings(sample.field.neurons) * drive.amax() / second.amax();
    Ok(vec![Comparison::arrays(
        "remainder against the second order",
        remainder.as_slice(),
        second.as_slice(),
        tolerance,
    )])
}

fn tuning_vectors(setting: &Setting) -> Comparisons {
    let sample = setting.sample()?;
    let drive = tuned_drive(sample)?;
    let length = sample.field.input_weight_mv * sample.input.strengths()[0];
    let inputs: Vec<Complex64> = sample
        .preferred_deg
        .iter()
        .map(|po| Complex64::from_polar(length, 2.0 * po.to_radians()))
        .collect();
    let recurrent = sample.connectivity.recurrent_input(
        sample.field.weight_mv,
        sample.field.inhibition_ratio,
        &inputs,
    )?;
    let summed: Vec<f64> = inputs
        .iter()
        .zip(recurrent)
        .map(|(own, [e, i])| own + e + i)
        .flat_map(|z| [z.re, z.im])
        .collect();

    let curves = sample.network.respond_to_order(&drive, 1)?;
    let mut measured = Vec::new();
    for curve in curves.row_iter() {
        // A pedestal keeps the rates positive and changes neither F2 nor PO.
        let metrics = TuningMetrics::of(curve.add_scalar(curve.amax()).as_slice())?;
        let vector = Complex64::from_polar(
            metrics.f2,
            2.0 * metrics.preferred_deg.unwrap_or(f64::NAN).to_radians(),
        );
        measured.extend([vector.re, vector.im]);
    }
    // The modulation was taken from rates that round relative to their baseline.
    let tolerance = sample.rounding
        + roundings(16.0) * row_norm(sample.network.weights())
            / setting.parameters.input.modulation;
    Ok(vec![Comparison::arrays("tuning vectors", &summed, &measured, tolerance)])
}
