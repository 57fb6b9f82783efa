//! Whole networks, one module for each kind.
//!
//! A kind's module has typed parameters and results. [`Model`] serves all kinds alike, from model
//! files to JSON.

mod certificate;
mod description;
pub mod gauss_rice;
pub mod lif_populations;
mod memo;
mod model;
pub mod random_lif;
pub mod relu_ring;
pub(crate) mod selection;
pub mod spatial_balance;
pub(crate) mod summary;
mod ties;

pub use certificate::{Certificate, Enclosure};
pub use description::Description;
pub use model::{Kind, Model};

use crate::format::suggestion;
use crate::{Error, ErrorKind, Result};

static KINDS: &[&Kind] = &[
    &random_lif::KIND,
    &spatial_balance::KIND,
    &gauss_rice::KIND,
    &relu_ring::KIND,
    &lif_populations::KIND,
];

/// Every kind of model.
pub fn kinds() -> &'static [&'static Kind] {
    KINDS
}

/// The kind of this name, such as `random-lif`, in any letter case.
///
/// # Errors
/// If there is none; the message suggests the nearest.
pub fn find(name: &str) -> Result<&'static Kind> {
    KINDS.iter().copied().find(|kind| kind.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<&str> = KINDS.iter().map(|kind| kind.name()).collect();
        let hint = suggestion(name, &names);
        Error::new(ErrorKind::UnknownKey, format!("there is no kind of model {name}: {hint}"))
    })
}
