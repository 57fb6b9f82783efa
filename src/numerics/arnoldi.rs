//! The Perron root of a positive map that is known only through its products.

use nalgebra::DMatrix;

use super::gmres::{add_multiple, dot, norm};
use super::linalg::eigenvalues;
use crate::{Error, Result};

const LARGEST_BASIS: usize = 1024;

/// The spectral radius, as the rightmost eigenvalue in a growing Krylov space of `start`, which
/// must be positive. Power iteration would stall where the map is nearly local or nearly periodic.
pub fn spectral_radius(map: impl Fn(&[f64]) -> Vec<f64>, start: Vec<f64>) -> Result<f64> {
    const SETTLED: f64 = 1e-13;
    let (mut length, mut next) = (norm(&start), start);
    let (mut basis, mut columns) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
    let (mut radius, mut change, mut checkpoint) = (f64::NAN, f64::NAN, 8);
    while basis.len() < LARGEST_BASIS {
        basis.push(next.iter().map(|entry| entry / length).collect());
        next = map(&basis[basis.len() - 1]);
        let (size, image) = (basis.len(), norm(&next));
        let mut column = vec![0.0; size];
        // Twice, since one pass leaves the basis oblique once the eigenvector has been found.
        for (k, earlier) in basis.iter().enumerate().cycle().take(2 * size) {
            let overlap = dot(earlier, &next);
            add_multiple(&mut next, -overlap, earlier);
            column[k] += overlap;
        }
        length = norm(&next);
        column.push(length);
        columns.push(column);
        let is_invariant = length <= 8.0 * f64::EPSILON * image;
        if is_invariant || size == checkpoint {
            let entry = |row: usize, k: usize| columns[k].get(row).copied().unwrap_or(0.0);
            let spectrum = eigenvalues(&DMatrix::from_fn(size, size, entry))?;
            let rightmost = spectrum.iter().map(|each| each.re).fold(0.0, f64::max);
            (change, radius) = ((rightmost / radius - 1.0).abs(), rightmost);
            if is_invariant || change <= SETTLED {
                return Ok(radius);
            }
            checkpoint += checkpoint / 2;
        }
    }
    Err(Error::numerical(format!(
        "a spectral radius still changes by {change:.1e} after {LARGEST_BASIS} products, where \
         {SETTLED:e} was wanted"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its eigenvalues are `2 cos(kπ/201)`: the top two are close, and the lowest is as large.
    #[test]
    fn a_path_graph_has_its_known_radius() {
        let neighbours = |x: &[f64]| {
            let at = |k: usize| x.get(k).copied().unwrap_or(0.0);
            (0..200).map(|k: usize| at(k.wrapping_sub(1)) + at(k + 1)).collect()
        };
        let radius = spectral_radius(neighbours, vec![1.0; 200]).unwrap();
        assert!((radius - 2.0 * (std::f64::consts::PI / 201.0).cos()).abs() < 1e-13);
        assert_eq!(spectral_radius(|_| vec![0.0], vec![1.0]).unwrap(), 0.0);
    }
}
