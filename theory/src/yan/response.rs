//! The steady state and its linear response: Eqs. (1) to (5), (9), (11) to (13), (16) and (17).

use nalgebra::{DMatrix, DVector};
use ringfield::Result;
use ringfield::models::relu_ring::{Activation, Route};

use super::setting::feed;
use super::{Entry, Setting};
use crate::Comparison;
use crate::entry::{Comparisons, Draft, equation, function};
use crate::routes::limit_at_zero;

const STEADY: &str = concat!(
    r"\begin{aligned} r_E &= g(I_E + k_{EE} * r_E - k_{EI} * r_I) \\ ",
    r"r_I &= g(I_I + k_{IE} * r_E - k_{II} * r_I) \end{aligned}"
);
const EXCITATORY: &str = concat!(
    r"\delta r_E &= \left[1 - G_E K_{EE} + G_E K_{EI} (1 + G_I K_{II})^{-1} G_I K_{IE}\right]^{-1} G_E ",
    r"\left[\delta I_E - K_{EI} (1 + G_I K_{II})^{-1} G_I\,\delta I_I\right]"
);
const INHIBITORY: &str =
    r"\delta r_I &= (1 + G_I K_{II})^{-1} G_I\,(\delta I_I + K_{IE}\,\delta r_E)";

pub fn entries() -> Vec<Entry> {
    let respond = function!(models::relu_ring::Linearisation::respond);
    let steady = |number| {
        equation(
            number,
            "The steady state",
            STEADY,
            r"We take the one that $\tau_X\,dr_X/dt = -r_X + g(\cdot)$ reaches from rest. The paper gives no dynamics.",
        )
        .computed_by(function!(models::relu_ring::ReluRing::state))
        .checked("Its residual with explicit matrices, and where small Euler steps end.", steady_state)
    };
    let convolved = |number| -> Draft {
        equation(
            number,
            "The linear response",
            concat!(
                r"\begin{aligned} \delta r_E &= \gamma_E \odot (\delta I_E + k_{EE} * \delta r_E - k_{EI} * \delta r_I) \\ ",
                r"\delta r_I &= \gamma_I \odot (\delta I_I + k_{IE} * \delta r_E - k_{II} * \delta r_I) \end{aligned}"
            ),
            r"$\gamma_X$ is the slope of $g$ at each unit: 1 if it is active, and otherwise 0.",
        )
        .computed_by(respond)
    };
    let difference = "Against the difference of two steady states, which is exact while no unit crosses its threshold.";
    let with_matrices = |number| {
        equation(
            number,
            "The same with matrices",
            concat!(
                r"\begin{aligned} \delta r_E &= G_E\,(\delta I_E + K_{EE}\,\delta r_E - K_{EI}\,\delta r_I) \\ ",
                r"\delta r_I &= G_I\,(\delta I_I + K_{IE}\,\delta r_E - K_{II}\,\delta r_I) \end{aligned}"
            ),
            "The connections are fixed, and the state enters only through the diagonal matrices $G$.",
        )
        .computed_by(respond)
        .checked("Its residual with explicit matrices.", residual)
    };
    let solved = |number, title, lines: &[&str]| {
        let latex = format!(r"\begin{{aligned}} {} \end{{aligned}}", lines.join(r" \\ "));
        equation(
            number,
            title,
            latex,
            "Inhibition is eliminated, which leaves the Schur complement.",
        )
        .computed_by(respond)
        .checked(
            "As printed, against a direct solution of all 2N equations and against our routes.",
            schur,
        )
    };
    vec![
        equation(
            1,
            "The Jacobian",
            r"J = \frac{\partial r_E}{\partial I_E}",
            "Its right singular vectors are the inputs that the ring amplifies most.",
        )
        .computed_by(respond)
        .checked(
            "Against extrapolated differences of the steady state of softplus units.",
            derivative,
        ),
        steady(2),
        steady(9),
        convolved(3).checked(difference, finite_difference),
        convolved(11).corrected_by(5).checked(difference, finite_difference),
        with_matrices(4),
        with_matrices(12),
        solved(5, "Its solution", &[EXCITATORY, INHIBITORY]),
        solved(16, "The excitatory response", &[EXCITATORY]),
        solved(17, "The inhibitory response", &[INHIBITORY]),
        equation(
            13,
            "The active units",
            r"(G_X)_{jj} = \begin{cases} 1 & (r_X)_j > 0 \\ 0 & \text{otherwise} \end{cases}",
            "For ReLU units the rates matter only through which of them are positive.",
        )
        .computed_by(function!(models::relu_ring::Linearisation::slopes))
        .checked("The slopes against the signs of the rates.", |setting: &Setting| {
            let positive = setting.rates(&setting.model)?.map(|rate| f64::from(rate > 0.0));
            Ok(vec![compare("G", &setting.slopes()?, &positive, 0.0)])
        }),
    ]
}

pub fn compare(
    what: &str,
    values: &DVector<f64>,
    references: &DVector<f64>,
    tolerance: f64,
) -> Comparison {
    Comparison::arrays(what, values.as_slice(), references.as_slice(), tolerance)
}

fn derivative(setting: &Setting) -> Comparisons {
    let n = setting.neurons;
    let direction = setting.noise(n).resize_vertically(2 * n, 0.0);
    let moved = |step: f64| {
        setting.varied(|parameters| {
            (parameters.network.activation, parameters.network.softness) =
                (Activation::Softplus, 0.1);
            feed(parameters, &(&setting.external + &direction * step));
        })
    };
    let (model, projection) =
        (moved(0.0)?, |rates: Result<DVector<f64>>| rates.map_or(f64::NAN, |r| r.dot(&direction)));
    let start = setting.rates(&model)?;
    let quotient =
        |step| projection(moved(step).and_then(|model| Ok(setting.rates(&model)? - &start))) / step;
    let noise = setting.matrices.solved(&setting.slopes()?) * start.norm() * direction.norm();
    let found = projection(setting.response(model.linearisation()?, &direction));
    Ok(vec![Comparison::estimated(
        "vᵀJv for a random v",
        found,
        limit_at_zero(0.02, noise, quotient),
    )])
}

fn steady_state(setting: &Setting) -> Comparisons {
    let (matrices, found) = (&setting.matrices, setting.rates(&setting.model)?);
    let image =
        |rates: &DVector<f64>| (&setting.external + &matrices.whole * rates).map(|u| u.max(0.0));
    let (taus, n) = (setting.model.parameters().network.taus_ms, setting.neurons);
    let decay = -setting.model.stability()?.map_or(f64::NAN, |each| each.growth_rate_per_ms);
    let (step, mut rates) = (
        0.2 * taus[0].min(taus[1]) / (1.0 + matrices.blocks[1][1].row(0).sum()),
        DVector::zeros(2 * n),
    );
    for _ in 0..(40.0 / (decay * step)).min(1e5) as usize {
        rates += (image(&rates) - &rates)
            .map_with_location(|entry, _, change| step / taus[entry / n] * change);
    }
    Ok(vec![
        compare("residual", &image(&found), &found, matrices.rounding()),
        compare("after 40 decay times", &found, &rates, (-20_f64).exp()),
    ])
}

fn finite_difference(setting: &Setting) -> Comparisons {
    let (inputs, rates) = (setting.noise(2 * setting.neurons), setting.rates(&setting.model)?);
    let response = setting.response(setting.model.linearisation()?, &inputs)?;
    let total =
        |inputs: &DVector<f64>, rates: &DVector<f64>| inputs + &setting.matrices.whole * rates;
    let step =
        0.5 * total(&setting.external, &rates).component_div(&total(&inputs, &response)).amin();
    let moved =
        setting.varied(|parameters| feed(parameters, &(&setting.external + &inputs * step)))?;
    let tolerance =
        setting.matrices.solved(&setting.slopes()?) * rates.amax() / (step * response.amax());
    Ok(vec![compare("δr", &response, &((setting.rates(&moved)? - rates) / step), tolerance)])
}

fn residual(setting: &Setting) -> Comparisons {
    let inputs = setting.noise(2 * setting.neurons);
    let response = setting.response(setting.model.linearisation()?, &inputs)?;
    let image = (inputs + &setting.matrices.whole * &response).component_mul(&setting.slopes()?);
    Ok(vec![compare("residual", &image, &response, setting.matrices.rounding())])
}

fn schur(setting: &Setting) -> Comparisons {
    let (n, slopes, inputs) =
        (setting.neurons, setting.slopes()?, setting.noise(2 * setting.neurons));
    let gated = inputs.component_mul(&slopes);
    let [[ee, ei], [ie, ii]] = [0, 1].map(|target| {
        let block = |source: usize| &setting.matrices.blocks[target][source];
        [0, 1].map(|source| {
            block(source).map_with_location(|row, _, weight| slopes[target * n + row] * weight)
        })
    });
    let inverse = |matrix: DMatrix<f64>| {
        matrix.try_inverse().unwrap_or(DMatrix::from_element(n, n, f64::NAN))
    };
    let own = inverse(DMatrix::identity(n, n) + ii);
    let (to_e, to_i) = (gated.rows(0, n), gated.rows(n, n));
    let excitatory =
        inverse(DMatrix::identity(n, n) - ee + &ei * &own * &ie) * (to_e - ei * (&own * to_i));
    let inhibitory = own * (to_i + ie * &excitatory);
    let printed = DVector::from_iterator(2 * n, excitatory.iter().chain(&inhibitory).copied());

    let direct =
        setting.or_nan(setting.matrices.system(&slopes).lu().solve(&gated).map(|x| x.data.into()));
    let tolerance = setting.matrices.solved(&slopes);
    let mut comparisons = vec![compare("all 2N equations", &printed, &direct, tolerance)];
    for route in [Route::Dense, Route::MatrixFree] {
        let response =
            setting.response(setting.model.linearisation_by(route)?.as_ref(), &inputs)?;
        comparisons.push(compare(&format!("the route {route:?}"), &response, &printed, tolerance));
    }
    Ok(comparisons)
}
