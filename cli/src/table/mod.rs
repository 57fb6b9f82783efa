//! Tables as people save them, read as a stream and written as plain CSV.

mod cell;
mod fields;
mod header;
mod numbers;
mod reader;

pub use cell::push_cell;
pub use numbers::parse_number;
pub use reader::{Batch, Table};
