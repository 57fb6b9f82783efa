//! The solution of a user's model as a picture, one module for each kind.

pub mod gauss_rice;
mod lif_populations;
pub mod random_lif;
pub mod relu_ring;
pub mod spatial_balance;

use std::path::Path;

use ringfield::models::Model;

use crate::Result;

/// Solves `model` and saves the picture in the format that the name of the file asks for.
///
/// # Errors
/// If the format is unknown, no solution is reached, or the file cannot be written.
pub fn plot_solution(model: &Model, path: &Path) -> Result<()> {
    let plate = (model.downcast().map(random_lif::plate))
        .or_else(|| model.downcast().map(spatial_balance::plate))
        .or_else(|| model.downcast().map(gauss_rice::plate))
        .or_else(|| model.downcast().map(relu_ring::plate))
        .or_else(|| model.downcast().map(lif_populations::plate));
    let plate =
        plate.ok_or_else(|| format!("a {} model cannot be plotted", model.kind().name()))??;
    plate.save(path)
}
