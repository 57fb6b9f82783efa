//! Files as people save them.

mod document;
mod keys;
pub(crate) mod picture;
mod text;

pub(crate) use document::Document;
pub(crate) use keys::{Key, both, check_all};
pub use text::TextLines;
