//! A figure of a paper, with its caption and the claims that it is tested on.

use serde::Serialize;

use crate::plot::Plate;

pub struct Figure {
    /// Its number in the paper, such as `8` or `video-1`.
    pub number: &'static str,
    pub title: &'static str,
    /// Markdown, with LaTeX between dollar signs.
    pub caption: String,
    /// The paper's panels that are left out because they need a simulation; may be empty.
    pub left_out: &'static str,
    pub plate: Plate,
    pub claims: Vec<Claim>,
}

/// A measured test of what a figure should show.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// The claim, with what was measured.
    pub text: String,
    /// Whether the measurement bears it out.
    pub holds: bool,
    /// The erratum that explains why a claim of the paper does not hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub erratum: Option<u32>,
}

impl Claim {
    pub(crate) fn new(holds: bool, text: impl Into<String>) -> Self {
        Self { text: text.into(), holds, erratum: None }
    }

    pub(crate) fn refuted_by(self, erratum: u32) -> Self {
        Self { erratum: Some(erratum), ..self }
    }

    /// Whether it is untrue with no erratum to account for that.
    pub fn is_failure(&self) -> bool {
        !self.holds && self.erratum.is_none()
    }
}

/// Measured values, for the text of a claim.
pub fn listed(values: &[f64], decimals: usize) -> String {
    values.iter().map(|value| format!("{value:.decimals$}")).collect::<Vec<_>>().join(", ")
}
