//! Enclosures of the kernels, by other methods than the fast ones and with every error bounded.
//!
//! Each takes a valid row and works at the current precision, which the caller raises.

pub mod closed_forms;
pub mod lif;
mod passage;
pub mod sums;

use crate::scalar::Interval;
use crate::scalar::ball::Ball;

fn balls<const N: usize>(row: &[f64]) -> [Ball; N] {
    std::array::from_fn(|k| row[k].into())
}

fn not_negative(value: Ball) -> Interval {
    Interval::from(value).not_negative()
}
