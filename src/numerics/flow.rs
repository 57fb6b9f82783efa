//! Where the stiff flow `dx/dt = f(x) − x` of a few non-negative unknowns comes to rest.
//!
//! Unlike [`continuation`](super::continuation) it follows the path in time, so it ends in the basin
//! in which it began, and not at all if it cycles.

use std::f64::consts::SQRT_2;

use nalgebra::allocator::Allocator;
use nalgebra::{DMatrix, DefaultAllocator, Dim, DimMin, OMatrix, OVector};

use super::linalg::largest_real_part;

/// The number of unknowns. If it is known to the compiler, vectors and matrices lie on the stack.
pub trait Size: DimMin<Self, Output = Self> {}

impl<D: DimMin<D, Output = D>> Size for D {}

/// What `nalgebra` needs for vectors and square matrices of a size.
pub trait Holds<D: Dim>: Allocator<D> + Allocator<D, D> {}

impl<D: Dim, A: Allocator<D> + Allocator<D, D>> Holds<D> for A {}

pub type Vector<D> = OVector<f64, D>;
pub type Matrix<D> = OMatrix<f64, D, D>;

pub trait Map<D: Size>
where
    DefaultAllocator: Holds<D>,
{
    fn image(&self, x: &Vector<D>) -> Vector<D>;
    /// With the Jacobian, of which five digits are enough.
    fn linearised(&self, x: &Vector<D>) -> (Vector<D>, Matrix<D>);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    RunsAway,
    /// With the relative residual at the end.
    Restless(f64),
}

const RUNAWAY: f64 = 1e30;

/// `shift × 1 − jacobian`.
fn shifted<D: Size>(jacobian: &Matrix<D>, shift: f64) -> Matrix<D>
where
    DefaultAllocator: Holds<D>,
{
    jacobian.map_with_location(|row, column, entry| if row == column { shift } else { 0.0 } - entry)
}

/// Newton's method, until every entry, however small, has settled. It gives up on moving further
/// than `reach`. Also gives the last Jacobian.
pub fn newton<D: Size>(
    map: &impl Map<D>,
    start: &Vector<D>,
    reach: f64,
) -> Result<(Vector<D>, Matrix<D>), Failure>
where
    DefaultAllocator: Holds<D>,
{
    let (mut x, mut last_change, mut residual) = (start.clone(), f64::INFINITY, f64::NAN);
    for _ in 0..if reach.is_finite() { 12 } else { 200 } {
        let (image, jacobian) = map.linearised(&x);
        residual = (&image - &x).amax() / x.amax().max(image.amax());
        let Some(step) = shifted(&jacobian, 1.0).lu().solve(&(&image - &x)) else { break };
        // It equals x + step, but keeps the digits of an entry that is far below its step.
        let next = (image + &jacobian * step).map(|each| if each < 0.0 { 0.0 } else { each });
        let changes = next
            .iter()
            .zip(&x)
            .map(|(new, old)| (new - old).abs() / new.max(*old).max(f64::MIN_POSITIVE));
        let change = changes.fold(0.0, f64::max);
        if !next.iter().all(|each| each.is_finite()) || (&next - start).amax() > reach {
            break;
        }
        // With a Jacobian of five digits, the error left is 1e-5 of the change.
        if change <= 1e-11 || change <= 1e-8 && change > last_change / 2.0 {
            return Ok((next, jacobian));
        }
        (x, last_change) = (next, change);
    }
    Err(Failure::Restless(residual))
}

/// Rosenbrock steps of second order (Shampine & Reichelt 1997), and Newton's once it nearly rests.
pub fn relax<D: Size>(
    map: &impl Map<D>,
    start: &Vector<D>,
    most_steps: usize,
) -> Result<Vector<D>, Failure>
where
    DefaultAllocator: Holds<D>,
{
    const DIAGONAL: f64 = 1.0 / (2.0 + SQRT_2);
    /// Of a step's error over its length. Held against x instead, a long step could cross a saddle.
    const TOLERANCE: f64 = 0.02;
    let (mut x, (mut image, mut jacobian)) = (start.clone(), map.linearised(start));
    let (mut step, mut peak, mut nearly) = (0.3 / (1.0 + jacobian.amax()).min(1e6), x.amax(), 0.03);
    let mut residual = f64::NAN;
    for _ in 0..most_steps {
        let (slope, scale) = (&image - &x, x.amax().max(1e-4 * peak).max(f64::MIN_POSITIVE));
        residual = slope.amax() / scale;
        if residual <= nearly {
            // A symmetric start can lead to a saddle, which counts only once the flow has truly stopped.
            let attracts = |jacobian: &Matrix<D>| {
                let copy = DMatrix::from_column_slice(x.len(), x.len(), jacobian.as_slice());
                residual <= 1e-11 || largest_real_part(&copy).is_ok_and(|gain| gain < 1.0)
            };
            match newton(map, &x, 2.0 * nearly.max(1e-6) * scale) {
                Ok((point, jacobian)) if attracts(&jacobian) => return Ok(point),
                _ if residual == 0.0 => return Ok(x),
                _ => nearly = residual / 8.0,
            }
        }
        let factors = shifted(&jacobian, 1.0 + 1.0 / (step * DIAGONAL)).lu();
        let solve = |right: Vector<D>| {
            factors
                .solve(&right)
                .map_or_else(|| right.map(|_| f64::NAN), |solution| solution / (step * DIAGONAL))
        };
        let first = solve(slope.clone());
        let halfway = &x + &first * (step / 2.0);
        let middle_slope = map.image(&halfway) - halfway;
        let second = solve(&middle_slope - &first) + &first;
        let next = &x + &second * step;
        let (next_image, next_jacobian) = map.linearised(&next);
        let third = solve(
            &next_image
                - &next
                - (&second - middle_slope) * (6.0 + SQRT_2)
                - (&first - slope) * 2.0,
        );
        let error = (first - &second * 2.0 + third).norm() / 6.0;
        // The floor lets a step pass the kink of a neuron without noise.
        let share = error / (TOLERANCE * second.norm() + 1e-7 * scale / step);
        if share <= 1.0 {
            (x, image, jacobian) = (next, next_image, next_jacobian);
            peak = peak.max(x.amax());
        }
        step = (step * if share.is_nan() { 0.2 } else { (0.85 / share.sqrt()).clamp(0.2, 5.0) })
            .min(1e12);
        if peak > RUNAWAY {
            return Err(Failure::RunsAway);
        }
    }
    Err(Failure::Restless(residual))
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix2, U2, Vector2};

    use super::*;

    struct Plane(fn([f64; 2]) -> [f64; 2]);

    impl Map<U2> for Plane {
        fn image(&self, x: &Vector2<f64>) -> Vector2<f64> {
            Vector2::from_column_slice(&self.0([x[0], x[1]]))
        }
        fn linearised(&self, x: &Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
            let slope = |row: usize, k: usize| {
                (self.image(&(x + Vector2::from_fn(|j, _| f64::from(j == k) * 1e-7)))[row]
                    - self.image(x)[row])
                    / 1e-7
            };
            (self.image(x), Matrix2::from_fn(slope))
        }
    }

    fn sigmoid(x: f64) -> f64 {
        1.0 / (1.0 + (-x).exp())
    }

    #[test]
    fn the_flow_keeps_to_its_basin_and_reports_a_cycle_or_a_runaway() {
        let end =
            |map, start: [f64; 2]| relax(&Plane(map), &Vector2::from_column_slice(&start), 3000);
        let rivals = |[x, y]: [f64; 2]| [sigmoid(6.0 - 12.0 * y), sigmoid(6.0 - 12.0 * x)];
        assert!(
            end(rivals, [0.500_01, 0.5]).unwrap()[0] > 0.9
                && end(rivals, [0.0, 1e-5]).unwrap()[0] < 0.1
        );
        let cycle =
            |[x, y]: [f64; 2]| [sigmoid(16.0 * x - 20.0 * y + 2.0), sigmoid(20.0 * x - 10.0)];
        assert!(matches!(end(cycle, [0.0; 2]), Err(Failure::Restless(_))));
        assert_eq!(end(|[x, y]| [1.0 + 2.0 * x, y / 2.0], [0.0; 2]), Err(Failure::RunsAway));
    }
}
