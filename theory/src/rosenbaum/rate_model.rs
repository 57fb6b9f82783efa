//! The threshold-linear rate model: its fixed points and their stability.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use ringfield::models::spatial_balance::equations::gaussian_coefficient;
use ringfield::models::spatial_balance::{Profiles, Shape};

use super::direct_sums::DirectSums;
use super::setting::{largest, rates};
use super::{Entry, Setting, for_both, mode_symbols, symbol};
use crate::Comparison;
use crate::entry::{Comparisons, equation, function};
use crate::routes::roundings;

pub fn entries() -> Vec<Entry> {
    let leak = || symbol(r"\epsilon");
    let [determinant, trace] = mode_symbols().stability_margins(leak());
    vec![
        equation(
            13,
            "The rate model",
            r"\tau\,\frac{\partial\nu_a}{\partial t} = -\nu_a + \gamma\max(\mu_a, 0)",
            "Under a large mean input, the rate of a LIF neuron is nearly proportional to it.",
        )
        .computed_by(function!(models::spatial_balance::SpatialBalance::rectified))
        .see_erratum(7)
        .checked(
            "With an input narrow enough to silence some neurons: the fixed point against the end \
             of small explicit time steps.",
            dynamics,
        ),
        equation(
            14,
            "Its fixed point while all rates are positive",
            for_both(mode_symbols().linear_rates(leak())),
            concat!(
                r"At each Fourier mode. The leak $\epsilon = 1/(\gamma\sqrt{N})$ keeps the ",
                r"fine modes of Eq. (5) finite."
            ),
        )
        .computed_by(function!(models::spatial_balance::equations::Mode<f64>::linear_rates))
        .see_erratum(5)
        .see_erratum(10)
        .checked("Applied to the FFT of the grid, against LU on the grid's dense matrix.", linear),
        equation(
            15,
            "The dynamics of a mode",
            concat!(
                r"A(n) = \begin{pmatrix} -\epsilon + w_{ee}(n) & -w_{ei}(n) \\ w_{ie}(n) & ",
                r"-\epsilon - w_{ii}(n) \end{pmatrix}"
            ),
            concat!(
                r"A small perturbation of mode $n$ grows with the eigenvalues of ",
                r"$A(n)/(\epsilon\tau)$."
            ),
        )
        .computed_by(function!(models::spatial_balance::SpatialBalance::eigenvalue_at))
        .see_erratum(8)
        .checked(
            "With narrow excitation: the highest eigenvalue over all modes, in closed form, \
             against that of the grid's dense matrix.",
            eigenvalues,
        ),
        equation(
            16,
            "Stability",
            format!(r"\begin{{aligned}} {determinant} &> 0 \\ {trace} &> 0 \end{{aligned}}"),
            "The determinant of $A(n)$ must be positive and its trace negative, at every mode. \
             For large $N$, excitation must then be no narrower than inhibition.",
        )
        .computed_by(function!(models::spatial_balance::equations::Mode<f64>::stability_margins))
        .see_erratum(1)
        .see_erratum(6)
        .checked(
            "The two signs against that of the eigenvalue, at random modes; and stability must \
             flip within 1e-7 of the critical ratio of widths.",
            conditions,
        ),
    ]
}

fn dynamics(setting: &Setting) -> Comparisons {
    // The slowest perturbations decay at about the rate 1.
    const DURATION: f64 = 45.0;
    let [excitation, inhibition, _] = setting.widths;
    let model = setting.resized([excitation, inhibition, 0.4 * inhibition], 4e6)?;
    let sums = DirectSums::new(&model);
    let gain = sums.network.gain * sums.root_neurons;
    let velocity = |rates: &DVector<f64>| {
        (sums.total_input(rates.as_slice()) * gain).map(|rate| rate.max(0.0)) - rates
    };
    let (fixed, step) = (rates(model.rectified()?), 0.4 / (1.0 + gain * sums.row_sum()));
    let mut state = DVector::zeros(2 * sums.points);
    for _ in 0..(DURATION / step) as usize {
        state += velocity(&(&state + velocity(&state) * (step / 2.0))) * step;
    }
    Ok(vec![Comparison::arrays(
        "rates",
        &fixed,
        state.as_slice(),
        gain * sums.rounding(&fixed) / largest(&fixed),
    )])
}

fn linear(setting: &Setting) -> Comparisons {
    let (sums, leak) = (DirectSums::new(&setting.model), setting.model.leak().unwrap_or(f64::NAN));
    let size = 2 * sums.points;
    let dense = (DMatrix::from_diagonal_element(size, size, leak) - &sums.matrix)
        .lu()
        .solve(&sums.input)
        .unwrap_or_else(|| DVector::zeros(0));
    let condition = 1.0 + sums.row_sum() / leak;
    Ok(vec![Comparison::arrays(
        "rates",
        &rates(setting.model.linear()?),
        dense.as_slice(),
        roundings(size as f64 * condition),
    )])
}

fn eigenvalues(setting: &Setting) -> Comparisons {
    let [_, inhibition, input] = setting.widths;
    let model = setting.resized([0.4 * inhibition, inhibition, input], 1e9)?;
    let sums = DirectSums::new(&model);
    let dense = setting.varied(|parameters, _| {
        *parameters = model.parameters().clone();
        (parameters.domain.shape, parameters.profiles) =
            (Shape::Interval, Profiles::Tabulated(sums.tables(false, 1.0)));
    })?;
    let [closed, iterated] = [model.stability()?, dense.stability()?]
        .map(|stability| stability.map_or(f64::NAN, |stability| stability.eigenvalue_max));
    Ok(vec![Comparison::scaled(
        "highest eigenvalue",
        closed - iterated,
        sums.row_sum(),
        roundings(2.0 * sums.points as f64),
    )])
}

fn conditions(setting: &Setting) -> Comparisons {
    let ([_, inhibition, input], mut random) = (setting.widths, setting.random());
    let with_ratio = |ratio: f64| setting.resized([ratio * inhibition, inhibition, input], 1e8);
    let narrow = with_ratio(0.3)?;
    let leak = narrow.leak().unwrap_or(f64::NAN);
    let agree = (0..500).map(|_| {
        let n = random.random_range(0.0..4.0) / inhibition;
        let mode = setting.uniform.filtered(
            [0.3 * inhibition, inhibition].map(|width| gaussian_coefficient(n, width)),
            1.0,
        );
        mode.stability_margins(leak).iter().all(|&margin| margin > 0.0)
            == narrow.eigenvalue_at([n, 0.0]).is_some_and(|eigenvalue| eigenvalue < 0.0)
    });
    let agree = Comparison::always("conditions and eigenvalue agree", agree);
    let critical = narrow
        .stability()?
        .and_then(|stability| stability.critical_width_ratio)
        .unwrap_or(f64::NAN);
    let is_stable = |factor: f64| {
        Ok::<_, ringfield::Error>(
            with_ratio(critical * factor)?.stability()?.is_some_and(|stability| stability.stable),
        )
    };
    Ok(vec![
        agree,
        Comparison::always(
            "stable just above the critical ratio, and not just below",
            [is_stable(1.0 + 1e-7)?, !is_stable(1.0 - 1e-7)?],
        ),
    ])
}
