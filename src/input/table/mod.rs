//! Tables as people save them, read as a stream and written as plain CSV.

mod cell;
mod fields;
mod header;
mod numbers;
mod points;
mod reader;

pub use cell::push_cell;
pub(crate) use header::Fit;
pub use numbers::parse_number;
pub(crate) use numbers::parse_with_either_mark;
pub use points::{Batch, Points};
pub(crate) use reader::{Cell, Table};
