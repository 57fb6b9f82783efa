//! Files as people save them.

mod document;
mod keys;
mod text;

pub(crate) use document::Document;
pub(crate) use keys::Key;
pub use text::TextLines;
