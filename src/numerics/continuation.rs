//! Fixed points `x = f(x, p)` of a non-negative map whose loop gain is far above 1.
//!
//! Plain iteration then diverges, and Newton's method needs a close start. [`relax`] follows the
//! dynamics `dx/dt = f − x` with implicit steps that grow into Newton's. [`follow`] carries a fixed
//! point along the parameter p, whether it is stable or not.

use std::fmt;

use super::gmres::norm;
use super::harmonics;

/// The map f at one point.
pub trait Linearised {
    fn image(&self) -> &[f64];
    /// A bound on the norm of f′.
    fn gain(&self) -> f64;
    /// ∂f/∂p.
    fn parameter_slope(&self) -> Vec<f64>;
    /// δ with `(shift − f′) δ = target`, to a few digits at least; `None` if that is singular.
    fn solve(&self, shift: f64, target: &[f64]) -> Option<Vec<f64>>;
}

/// An iteration that ended without a fixed point. Residuals are relative to the largest entry.
#[derive(Clone, Copy, Debug)]
pub struct Stalled {
    reached: f64,
    wanted: f64,
    has_run_away: bool,
}

impl fmt::Display for Stalled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = if self.has_run_away { "the rates grow without bound, and " } else { "" };
        write!(
            f,
            "{cause}the relative residual is {:.1e} where {:.1e} is needed",
            self.reached, self.wanted
        )
    }
}

fn largest(values: &[f64]) -> f64 {
    harmonics::largest(values.iter().copied())
}

/// `x + factor × step`. It is not cut off at zero, which the loop gain would magnify into a large
/// error; a fixed point is non-negative anyway, up to rounding.
fn stepped(x: &[f64], factor: f64, step: &[f64]) -> Vec<f64> {
    x.iter().zip(step).map(|(x, step)| x + factor * step).collect()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// A point, the map there, and `f − x`.
struct State<L> {
    x: Vec<f64>,
    map: L,
    residual: Vec<f64>,
}

impl<L: Linearised> State<L> {
    fn new(linearise: &impl Fn(&[f64]) -> L, x: Vec<f64>) -> Self {
        let map = linearise(&x);
        Self { residual: difference(map.image(), &x), x, map }
    }

    /// The rounding of x, magnified by the gain, is the least residual that can be had. `floor`
    /// is the scale for a state that dies out.
    fn shortfall(&self, floor: f64) -> Option<Stalled> {
        // A gain above this would let a residual pass that is not small at all.
        const LOOSEST: f64 = 1e-7;
        let reached = largest(&self.residual) / largest(&self.x).max(floor).max(f64::MIN_POSITIVE);
        let wanted = (32.0 * f64::EPSILON * (2.0 + self.map.gain())).min(LOOSEST);
        (reached > wanted || reached.is_nan()).then_some(Stalled {
            reached,
            wanted,
            has_run_away: false,
        })
    }
}

/// Growth by this factor counts as running away.
const RUNAWAY: f64 = 1e12;

/// The fixed point that the dynamics reach from `start`. The time step begins at `first_step`, and
/// grows for as long as a few of Newton's iterations can solve for it.
pub fn relax<L: Linearised>(
    linearise: impl Fn(&[f64]) -> L,
    start: Vec<f64>,
    first_step: f64,
) -> Result<Vec<f64>, Stalled> {
    const MOST_STEPS: usize = 500;
    let (mut state, mut time_step) = (State::new(&linearise, start), first_step);
    let scale = largest(&state.x);
    let ceiling = RUNAWAY * scale.max(largest(state.map.image()));
    for _ in 0..MOST_STEPS {
        let Some(stalled) = state.shortfall(scale) else { break };
        if largest(&state.x) > ceiling {
            return Err(Stalled { has_run_away: true, ..stalled });
        }
        match implicit_step(&linearise, &state, time_step, scale) {
            Some((next, iterations)) => {
                time_step = (time_step * [4.0, 2.5, 1.5].get(iterations).unwrap_or(&1.1))
                    .min(1.0 / f64::EPSILON);
                state = next;
            }
            None => time_step /= 4.0,
        }
    }
    state.shortfall(scale).map_or(Ok(state.x), Err)
}

/// One step of Euler's implicit method, and how many iterations beyond the first it took.
///
/// Taking the first iteration on trust is not enough: a unit that crosses its threshold unforeseen
/// is off by the whole loop gain, and such steps can cycle for ever.
fn implicit_step<L: Linearised>(
    linearise: &impl Fn(&[f64]) -> L,
    from: &State<L>,
    time_step: f64,
    scale: f64,
) -> Option<(State<L>, usize)> {
    const MOST_ITERATIONS: usize = 8;
    let (shift, allowed) = (1.0 + 1.0 / time_step, 0.3 * norm(&from.residual));
    let mut x = stepped(&from.x, 1.0, &from.map.solve(shift, &from.residual)?);
    for iteration in 0..MOST_ITERATIONS {
        let state = State::new(linearise, x);
        let defect = stepped(&state.residual, -1.0 / time_step, &difference(&state.x, &from.x));
        if norm(&defect) <= allowed || state.shortfall(scale).is_none() {
            return Some((state, iteration));
        }
        if !norm(&defect).is_finite() {
            break;
        }
        x = stepped(&state.x, 1.0, &state.map.solve(shift, &defect)?);
    }
    None
}

/// One more of Newton's steps from a fixed point. The largest residual stays at its rounding, but
/// those of the entries with a low gain fall to their own.
pub fn sharpen<L: Linearised>(linearise: impl Fn(&[f64]) -> L, x: Vec<f64>) -> Vec<f64> {
    let state = State::new(&linearise, x);
    let step = state.map.solve(1.0, &state.residual);
    let next = step.map(|step| State::new(&linearise, stepped(&state.x, 1.0, &step)));
    next.filter(|next| next.shortfall(0.0).is_none()).unwrap_or(state).x
}

/// The dynamics from `start` by small explicit steps, until they nearly rest or have had their
/// share of work. Slow, but unlike long implicit steps they cannot cross into another basin.
pub fn approach<L: Linearised>(linearise: impl Fn(&[f64]) -> L, start: Vec<f64>) -> Vec<f64> {
    const MOST_STEPS: usize = 4000;
    const NEARLY_AT_REST: f64 = 1e-4;
    let mut state = State::new(&linearise, start);
    let scale = largest(&state.x).max(largest(state.map.image()));
    for _ in 0..MOST_STEPS {
        if !(NEARLY_AT_REST * scale..RUNAWAY * scale).contains(&largest(&state.residual)) {
            break;
        }
        // The midpoint rule. The gain is that of the steeper end, since a step may cross a threshold.
        let halfway = |gain: f64| {
            State::new(&linearise, stepped(&state.x, 0.15 / (1.0 + gain), &state.residual))
        };
        let gain = state.map.gain().max(halfway(state.map.gain()).map.gain());
        state =
            State::new(&linearise, stepped(&state.x, 0.3 / (1.0 + gain), &halfway(gain).residual));
    }
    state.x
}

/// The fixed point at p = 1 on the branch through `start` at p = 0; `None` if the branch ends.
pub fn follow<L: Linearised>(
    linearise: impl Fn(&[f64], f64) -> L,
    start: Vec<f64>,
) -> Option<Vec<f64>> {
    const SHORTEST_STEP: f64 = 1.0 / 4096.0;
    const MOST_STEPS: usize = 100;
    let (mut state, mut parameter, mut step) =
        (State::new(&|x| linearise(x, 0.0), start), 0.0, 0.5_f64);
    for _ in 0..MOST_STEPS {
        let tangent = state.map.solve(1.0, &state.map.parameter_slope())?;
        (state, parameter) = loop {
            let next = (parameter + step).min(1.0);
            let predicted = stepped(&state.x, next - parameter, &tangent);
            if let Some(corrected) =
                correct(|x| linearise(x, next), &state.x, predicted, next == 1.0)
            {
                break (corrected, next);
            }
            step = (next - parameter) / 2.0;
            if step < SHORTEST_STEP {
                return None;
            }
        };
        if parameter == 1.0 {
            return Some(state.x);
        }
        step *= 1.5;
    }
    None
}

/// Newton's method from `predicted`. It gives up on straying from there by half of the way that
/// the prediction came, since it may then have reached another branch.
fn correct<L: Linearised>(
    linearise: impl Fn(&[f64]) -> L,
    previous: &[f64],
    predicted: Vec<f64>,
    is_last: bool,
) -> Option<State<L>> {
    const MOST_STEPS: usize = 10;
    // On the way, a point need only be good enough to predict the next.
    const PASSING: f64 = 1e-6;
    let scale = largest(previous);
    let leash = 0.5 * largest(&difference(&predicted, previous)) + 4.0 * PASSING * scale;
    let mut state = State::new(&linearise, predicted.clone());
    for _ in 0..MOST_STEPS {
        if state.shortfall(scale).is_none_or(|stalled| !is_last && stalled.reached < PASSING) {
            return Some(state);
        }
        let x = stepped(&state.x, 1.0, &state.map.solve(1.0, &state.residual)?);
        if !(0.0..=leash).contains(&largest(&difference(&x, &predicted))) {
            return None;
        }
        state = State::new(&linearise, x);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A map of one number.
    struct Scalar {
        image: [f64; 1],
        slope: f64,
        by_parameter: f64,
    }

    impl Linearised for Scalar {
        fn image(&self) -> &[f64] {
            &self.image
        }
        fn gain(&self) -> f64 {
            self.slope.abs()
        }
        fn parameter_slope(&self) -> Vec<f64> {
            vec![self.by_parameter]
        }
        fn solve(&self, shift: f64, target: &[f64]) -> Option<Vec<f64>> {
            (shift != self.slope).then(|| vec![target[0] / (shift - self.slope)])
        }
    }

    /// Without `push`, 1 and 3 are stable and 2 is not. The lower two merge at a push of 0.385.
    fn cubic(x: &[f64], push: f64, by_parameter: f64) -> Scalar {
        let y = x[0] - 2.0;
        Scalar { image: [x[0] + y - y.powi(3) + push], slope: 2.0 - 3.0 * y * y, by_parameter }
    }

    #[test]
    fn relaxation_stays_in_the_basin_of_its_start() {
        let map = |x: &[f64]| cubic(x, 0.0, 0.0);
        for (start, end) in [(0.0, 1.0), (1.99, 1.0), (2.01, 3.0), (50.0, 3.0)] {
            let reached = relax(map, approach(map, vec![start]), 0.1).unwrap();
            approx::assert_relative_eq!(reached[0], end, max_relative = 1e-13);
        }
    }

    #[test]
    fn an_unstable_branch_is_followed_up_to_its_fold_and_no_further() {
        let along = |push: f64| follow(|x, p| cubic(x, p * push, push), vec![2.0]);
        approx::assert_relative_eq!(along(0.375).unwrap()[0], 1.5, max_relative = 1e-12);
        assert_eq!(along(0.39), None);
    }

    #[test]
    fn a_map_without_a_fixed_point_reports_its_residual() {
        let doubling = |x: &[f64]| Scalar {
            image: [2.0 * x[0].max(0.0) + 1.0],
            slope: if x[0] > 0.0 { 2.0 } else { 0.0 },
            by_parameter: 0.0,
        };
        assert!(
            relax(doubling, vec![1.0], 0.1)
                .unwrap_err()
                .to_string()
                .contains("the relative residual is")
        );
    }
}
