//! Spectra and large linear systems, through `faer`.
//!
//! Matrices are `nalgebra`'s, but its own eigenvalue and SVD routines fail on structured
//! matrices such as ours, so `clippy.toml` bans them.

use faer::MatRef;
use faer::linalg::solvers::{PartialPivLu, Solve};
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::{Error, Result};

fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// All eigenvalues of a square matrix, in no particular order.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Result<Vec<Complex64>> {
    let size = matrix.nrows();
    let failure = |cause: String| {
        Error::numerical(format!("no eigenvalues for a {size} × {size} matrix: {cause}"))
    };
    let eigenvalues = view(matrix).eigenvalues().map_err(|cause| failure(format!("{cause:?}")))?;
    // However sensitive each eigenvalue is, a backward-stable method keeps their sum.
    let residual = (eigenvalues.iter().sum::<Complex64>() - matrix.trace()).norm();
    let allowed = 16.0 * size as f64 * f64::EPSILON * matrix.norm();
    if residual <= allowed {
        Ok(eigenvalues)
    } else {
        Err(failure(format!("their sum misses the trace by {residual:e}, more than {allowed:e}")))
    }
}

/// A square matrix, factorised once for many right-hand sides.
#[derive(Debug)]
pub struct Factorised {
    matrix: DMatrix<f64>,
    factors: PartialPivLu<f64>,
}

impl Factorised {
    /// Fails if a pivot is lost in the rounding of the others.
    pub fn new(matrix: DMatrix<f64>) -> Result<Self> {
        let factors = view(&matrix).partial_piv_lu();
        let size = matrix.nrows();
        let least = size as f64 * f64::EPSILON * matrix.amax();
        if (0..size).all(|k| factors.U()[(k, k)].abs() > least) {
            Ok(Self { matrix, factors })
        } else {
            Err(Error::numerical(format!(
                "a {size} × {size} matrix is singular to working precision"
            )))
        }
    }

    pub fn solve(&self, right_hand_sides: &DMatrix<f64>) -> DMatrix<f64> {
        let mut solution = self.factors.solve(view(right_hand_sides));
        // Elimination lets the entries of an E-I matrix grow, which costs up to three digits. One
        // step of refinement wins them back.
        let residual = view(right_hand_sides) - view(&self.matrix) * &solution;
        solution += self.factors.solve(residual);
        DMatrix::from_fn(solution.nrows(), solution.ncols(), |row, column| solution[(row, column)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unshifted QR iterations stall on these.
    #[test]
    fn cyclic_shifts_have_the_roots_of_unity() {
        for size in 2..40 {
            let shift = DMatrix::from_fn(size, size, |i, j| f64::from((i + 1) % size == j));
            let roots = eigenvalues(&shift).unwrap();
            assert_eq!(roots.len(), size);
            assert!(roots.iter().all(|root| (root.powu(size as u32) - 1.0).norm() < 1e-12));
        }
    }

    #[test]
    fn nan_and_singular_matrices_are_errors() {
        assert!(eigenvalues(&DMatrix::from_element(3, 3, f64::NAN)).is_err());
        assert!(Factorised::new(DMatrix::from_element(3, 3, 1.0)).is_err());
    }

    #[test]
    fn rows_and_columns_survive_the_change_of_library() {
        let matrix = DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 0.0, 4.0]);
        let solution = Factorised::new(matrix).unwrap().solve(&DMatrix::from_element(2, 1, 4.0));
        assert_eq!(solution.as_slice(), [2.0, 1.0]);
    }
}
