//! Files as people save them.

mod document;
mod keys;
pub(crate) mod nnmt;
mod node;
pub(crate) mod picture;
pub(crate) mod table;
mod text;
mod yaml;

pub(crate) use document::Document;
pub(crate) use keys::{Key, both, check_all};
pub(crate) use text::TextLines;
