//! The response frequency by frequency: Eqs. (6), (7), (18), (20), (23) and (24).

use std::f64::consts::TAU;

use nalgebra::DVector;
use num_complex::Complex64;
use ringfield::models::relu_ring::equations::{Mode, continuum_transform};
use ringfield::models::relu_ring::{Route, Shape};

use super::matrices::{dft, parts};
use super::{Entry, Setting};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function, symbol};
use crate::routes::{maximum, roundings};

pub fn entries() -> Vec<Entry> {
    let mode = Mode::new([["k_{EE}", "k_{EI}"], ["k_{IE}", "k_{II}"]].map(|row| row.map(symbol)));
    let [excitatory, inhibitory] = mode.response([r"\delta I_E", r"\delta I_I"].map(symbol));
    let (spectrum, response) = (
        function!(models::relu_ring::ReluRing::spectrum),
        function!(models::relu_ring::equations::Mode<f64>::response),
    );
    let cosine = "Against cosines put through Eq. (5) with dense matrices.";
    let of_solution = "Against the transform of the solution of Eq. (5) with dense matrices.";
    vec![
        equation(
            6,
            "The response with all units active",
            r"\delta r_E = \frac{1}{h_0}\left(\delta I_E - \frac{k_{EI}}{1 + k_{II}}\,\delta I_I\right)",
            "Here and up to Eq. (24), each symbol is a transform at one frequency.",
        )
        .computed_by(spectrum)
        .checked(cosine, cosines),
        equation(7, "The gain", format!("h_0 = {}", mode.inverse_gain()), "The gain is $1/h_0$, and the singular values are its magnitudes.")
            .computed_by(function!(models::relu_ring::equations::Mode<f64>::inverse_gain))
            .checked(cosine, cosines),
        equation(
            18,
            "The equations of one frequency",
            concat!(
                r"\begin{aligned} \delta r_E &= \delta I_E + k_{EE}\,\delta r_E - k_{EI}\,\delta r_I \\ ",
                r"\delta r_I &= \delta I_I + k_{IE}\,\delta r_E - k_{II}\,\delta r_I \end{aligned}"
            ),
            "With all units active, the frequencies do not mix.",
        )
        .computed_by(response)
        .corrected_by(5)
        .checked("The transform of the solution of Eq. (5) satisfies them.", satisfied),
        equation(
            20,
            "Their solution",
            format!(r"\begin{{aligned}} \delta r_E &= {excitatory} \\ \delta r_I &= {inhibitory} \end{{aligned}}"),
            "It is the display after Eq. (19).",
        )
        .computed_by(response)
        .corrected_by(5)
        .checked(of_solution, solution),
        equation(
            23,
            "The shape of the gain",
            concat!(
                r"h_0 = 1 - a\,x + b\,x^\rho, \qquad x = \exp\left(-\frac{2\pi^2\sigma_{EE}^2\,\xi^2}{180^2}\right), ",
                r"\qquad \rho = \frac{\sigma_{EI}^2 + \sigma_{IE}^2}{\sigma_{EE}^2}"
            ),
            r"Eq. (7) with Eq. (22) and no I-I coupling, written with $a = w_{EE}$ and $b = w_{EI}\,w_{IE}$.",
        )
        .computed_by(function!(models::relu_ring::ReluRing::phase))
        .see_erratum(3)
        .checked("The shape and its extremum against a scan over real frequencies.", shape),
        equation(
            24,
            "The frequencies of a partly active ring",
            concat!(
                r"\begin{aligned} \delta r_E &= \frac{1}{N}\,\gamma_E * (\delta I_E + k_{EE}\,\delta r_E - k_{EI}\,\delta r_I) \\ ",
                r"\delta r_I &= \frac{1}{N}\,\gamma_I * (\delta I_I + k_{IE}\,\delta r_E - k_{II}\,\delta r_I) \end{aligned}"
            ),
            r"The convolution with the transform $\gamma$ of the slopes mixes the frequencies.",
        )
        .computed_by(function!(models::relu_ring::Linearisation::respond))
        .corrected_by(4)
        .corrected_by(5)
        .checked("The transform of the response satisfies it.", mixed),
    ]
}

fn all_active_tolerance(setting: &Setting) -> f64 {
    setting.matrices.solved(&DVector::from_element(2 * setting.neurons, 1.0))
}

fn cosines(setting: &Setting) -> Comparisons {
    let (model, n, spectra) =
        (setting.all_active(true)?, setting.neurons, setting.matrices.spectra());
    let (spectrum, dense) = (model.spectrum(), model.linearisation_by(Route::Dense)?);
    let formula = (0..8).map(|k| {
        1.0 / Mode::new(spectra.each_ref().map(|row| [row[0][k], row[1][k]])).inverse_gain()
    });
    let mut comparisons = Vec::new();
    for (what, source, gains) in [
        ("from e", 0, &spectrum.gain[..8]),
        ("from i", 1, &spectrum.gain_from_i[..8]),
        ("1/h₀", 0, &formula.collect::<Vec<_>>()),
    ] {
        let through = |frequency: usize| {
            let wave = |entry: usize, _| {
                f64::from(entry / n == source)
                    * (TAU * (frequency * entry % n) as f64 / n as f64).cos()
            };
            Ok(setting.response(dense.as_ref(), &DVector::from_fn(2 * n, wave))?[0])
        };
        let expected = (0..8).map(through).collect::<ringfield::Result<Vec<_>>>()?;
        comparisons.push(Comparison::arrays(what, gains, &expected, all_active_tolerance(setting)));
    }
    Ok(comparisons)
}

type Transforms = [Vec<Complex64>; 2];

fn transforms(field: &DVector<f64>) -> Transforms {
    let (of_e, of_i) = field.as_slice().split_at(field.len() / 2);
    [dft(of_e), dft(of_i)]
}

/// Of a random input and of the dense response to it, with all units active.
fn all_active(setting: &Setting) -> ringfield::Result<[Transforms; 2]> {
    let inputs = setting.noise(2 * setting.neurons);
    let response = setting
        .response(setting.all_active(true)?.linearisation_by(Route::Dense)?.as_ref(), &inputs)?;
    Ok([transforms(&inputs), transforms(&response)])
}

fn total_inputs(setting: &Setting, inputs: &Transforms, rates: &Transforms) -> Transforms {
    let spectra = setting.matrices.spectra();
    let at = |x: usize, k: usize| {
        inputs[x][k] + spectra[x][0][k] * rates[0][k] - spectra[x][1][k] * rates[1][k]
    };
    [0, 1].map(|target| (0..setting.neurons).map(|k| at(target, k)).collect())
}

fn satisfied(setting: &Setting) -> Comparisons {
    let [inputs, rates] = all_active(setting)?;
    let (image, tolerance) =
        (total_inputs(setting, &inputs, &rates), 4.0 * setting.matrices.rounding());
    Ok(vec![Comparison::arrays(
        "residual",
        &parts(image.concat()),
        &parts(rates.concat()),
        tolerance,
    )])
}

fn solution(setting: &Setting) -> Comparisons {
    let ([inputs, rates], spectra) = (all_active(setting)?, setting.matrices.spectra());
    let mode =
        |k: usize| Mode::new(spectra.each_ref().map(|row| [row[0][k].into(), row[1][k].into()]));
    let formula = (0..setting.neurons).flat_map(|k| mode(k).response([inputs[0][k], inputs[1][k]]));
    let expected = (0..setting.neurons).flat_map(|k| [rates[0][k], rates[1][k]]);
    Ok(vec![Comparison::arrays(
        "δr",
        &parts(formula),
        &parts(expected),
        all_active_tolerance(setting),
    )])
}

fn shape(setting: &Setting) -> Comparisons {
    let model = setting.all_active(false)?;
    let gain = |frequency: f64| {
        let kernel = |each: ringfield::models::relu_ring::Coupling| {
            continuum_transform(each.peak_and_area(setting.neurons)[1], each.width_deg, frequency)
        };
        1.0 / Mode::new(
            model.parameters().couplings.map(|row| row.map(|each| each.map_or(0.0, kernel))),
        )
        .inverse_gain()
    };
    let Some(phase) = model.phase().filter(|phase| phase.shape == Shape::BandPass) else {
        return Ok(Vec::new());
    };
    let (peak, place) = maximum(0.0, 100.0 / setting.kernel().width_deg, gain);
    let [frequency, height] =
        [phase.extremum_frequency, phase.extremum_gain].map(|x| x.unwrap_or(f64::NAN));
    let tolerance = roundings(64.0) * peak;
    Ok(vec![
        Comparison::relative("the height of the band", height, peak, tolerance),
        // A maximum is flat, so a scan finds its place to only half the digits.
        Comparison::relative("its frequency", frequency, place, 4.0 * tolerance.sqrt()),
    ])
}

/// The transforms of the response, and of the right-hand side without its factor 1/N.
pub fn mixed_sides(setting: &Setting) -> ringfield::Result<[Vec<f64>; 2]> {
    let (n, inputs) = (setting.neurons, setting.noise(2 * setting.neurons));
    let rates = transforms(&setting.response(setting.model.linearisation()?, &inputs)?);
    let (totals, slopes) =
        (total_inputs(setting, &transforms(&inputs), &rates), transforms(&setting.slopes()?));
    let mix = |entry: usize| {
        (0..n).map(|m| slopes[entry / n][m] * totals[entry / n][(entry + n - m) % n]).sum()
    };
    Ok([parts(rates.concat()), parts((0..2 * n).map(mix))])
}

fn mixed(setting: &Setting) -> Comparisons {
    let [rates, sums] = mixed_sides(setting)?;
    let image: Vec<f64> = sums.iter().map(|sum| sum / setting.neurons as f64).collect();
    Ok(vec![Comparison::arrays("residual", &image, &rates, 4.0 * setting.matrices.rounding())])
}
