//! Kernels, convolution and the transform: Eqs. (8), (10), (14), (15), (19), (21) and (22).

use std::f64::consts::TAU;

use nalgebra::DVector;
use ringfield::Result;
use ringfield::internal::significant;
use ringfield::kernels::ring_kernel_dft;
use ringfield::models::relu_ring::equations::{area, continuum_transform};

use super::matrices::{dft, parts};
use super::response::compare;
use super::{Entry, Setting};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function, symbol};
use crate::routes::roundings;

pub fn entries() -> Vec<Entry> {
    let transform = function!(kernels::ring_kernel_dft);
    let gaussian = |number| {
        equation(
            number,
            "The kernels",
            r"k_{XY}(x) = \alpha_{XY}\,\exp\left(-\frac{x^2}{2\sigma_{XY}^2}\right)",
            "The weight onto $X$ from $Y$ between units whose orientations differ by $x$, up to 90°.",
        )
        .evaluated(|setting: &Setting| {
            let [peak, area] = setting.kernel().peak_and_area(setting.neurons).map(|x| significant(x, 4));
            Ok(format!("The E-E kernel has the peak {peak} and the area {area}."))
        })
    };
    let matrix = |number, title, latex| {
        equation(
            number,
            title,
            latex,
            "The matrix is circulant and symmetric, so its eigenvectors are cosines and sines.",
        )
        .computed_by(transform)
        .corrected_by(1)
        .checked(
            "Each cosine is an eigenvector, with the transform as its eigenvalue.",
            eigenvectors,
        )
    };
    let total = area(symbol("N"), symbol(r"\alpha"), symbol(r"\sigma"));
    vec![
        gaussian(8),
        gaussian(21),
        equation(10, "Convolution", r"(x * h)_n = \sum_{m=0}^{N-1} x_m\,h_{(n - m) \bmod N}", "A plain sum around the ring.")
            .computed_by(transform)
            .checked("Its transform against the product of those of its factors.", convolution),
        matrix(14, "The first row of a matrix", r"(K_{XY})_{0j} = k_{XY}(d_j), \qquad d_j = \frac{180}{N}\,\min(j, N - j)"),
        matrix(15, "Its other rows", r"(K_{XY})_{mj} = (K_{XY})_{0,\,(j - m) \bmod N}"),
        equation(
            19,
            "The transform",
            r"x(\xi) = \sum_{n=0}^{N-1} x_n\,e^{-2\pi i \xi n/N}",
            r"$\xi$ counts cycles in 180°. We mark a transform by its argument, where the paper has a hat.",
        )
        .computed_by(transform)
        .checked("The kernel's transform against this sum, and Parseval's identity.", parseval),
        equation(
            22,
            "The transform of a kernel",
            format!(r"k(\xi) \approx {}", continuum_transform(total, symbol(r"\sigma"), symbol(r"\xi"))),
            r"At $\xi = 0$ it is the area $w$ of the kernel.",
        )
        .computed_by(function!(models::relu_ring::equations::continuum_transform<f64>))
        .see_erratum(2)
        .checked("Against the exact transform, to within what is cut off at 90° or aliased.", continuum),
    ]
}

/// Of the E-E kernel, at all N frequencies.
fn transform(setting: &Setting) -> Result<Vec<f64>> {
    let (neurons, kernel) = (setting.neurons as u32, setting.kernel());
    let [peak, _] = kernel.peak_and_area(setting.neurons);
    (0..neurons)
        .map(|frequency| Ok(peak * ring_kernel_dft(neurons, kernel.width_deg, frequency)?))
        .collect()
}

fn convolution(setting: &Setting) -> Comparisons {
    let (n, kernel, field) =
        (setting.neurons, setting.matrices.blocks[0][0].column(0), setting.noise(setting.neurons));
    let sums: Vec<f64> =
        (0..n).map(|at| (0..n).map(|m| field[m] * kernel[(at + n - m) % n]).sum()).collect();
    let product = dft(field.as_slice())
        .into_iter()
        .zip(transform(setting)?)
        .map(|(field, kernel)| field * kernel);
    Ok(vec![Comparison::arrays(
        "the transform",
        &parts(dft(&sums)),
        &parts(product),
        roundings(n as f64),
    )])
}

fn eigenvectors(setting: &Setting) -> Comparisons {
    let (n, values) = (setting.neurons, transform(setting)?);
    let check = |frequency: usize| {
        let wave =
            DVector::from_fn(n, |j, _| (TAU * (frequency * j % n) as f64 / n as f64 + 1.0).cos());
        let (what, tolerance) =
            (format!("ξ = {frequency}"), roundings(64.0) * (values[0] / values[frequency]).abs());
        compare(
            &what,
            &(&setting.matrices.blocks[0][0] * &wave),
            &(wave * values[frequency]),
            tolerance,
        )
    };
    Ok([0, 1, 4].map(check).into())
}

fn parseval(setting: &Setting) -> Comparisons {
    let (n, values) = (setting.neurons as f64, transform(setting)?);
    let power = values.iter().map(|value| value * value).sum::<f64>() / n;
    Ok(vec![
        Comparison::arrays("the sum", &values, &setting.matrices.spectra()[0][0], roundings(64.0)),
        Comparison::relative(
            "Parseval",
            power,
            setting.matrices.blocks[0][0].column(0).norm_squared(),
            roundings(64.0),
        ),
    ])
}

fn continuum(setting: &Setting) -> Comparisons {
    let (kernel, half) = (setting.kernel(), setting.neurons / 2);
    let ([_, area], width) = (kernel.peak_and_area(setting.neurons), kernel.width_deg);
    let values: Vec<f64> =
        (0..=half).map(|frequency| continuum_transform(area, width, frequency as f64)).collect();
    let (cut, aliased) = ((-0.5 * (90.0 / width).powi(2)).exp(), 2.0 * values[half] / area);
    Ok(vec![Comparison::arrays(
        "all frequencies",
        &values,
        &transform(setting)?[..=half],
        cut + aliased + roundings(16.0),
    )])
}
