//! A model of any kind, from its file to its results.

use std::any::Any;
use std::fmt::Debug;

use serde_json::Value;

use super::selection::{ResultKeys, Selection};
use super::{Certificate, Description};
use crate::Result;
use crate::input::Document;

/// What every kind of model can do.
pub(super) trait Solver: Any + Debug + Send + Sync {
    /// At least the sections of the results that `selection` wants.
    fn results(&self, selection: &Selection) -> Result<Value>;
    fn summary(&self) -> Result<String>;
    fn certificate(&self) -> Result<Certificate>;
    fn explanation(&self) -> Option<String> {
        None
    }
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// A kind of model: the value of the key `model` in a model file.
#[derive(Debug)]
pub struct Kind {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    pub(super) template: &'static str,
    pub(super) results: ResultKeys,
    pub(super) read: fn(&Document) -> Result<Box<dyn Solver>>,
}

impl Kind {
    /// The name, such as `random-lif`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it describes.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// A commented model file with the parameters of the source paper, or else with our reference set.
    pub fn template(&self) -> &'static str {
        self.template
    }

    /// The dotted paths of all its results.
    pub fn result_paths(&self) -> &'static [&'static str] {
        self.results.paths
    }

    pub(crate) fn leaves(&self, paths: &[&str]) -> Result<Vec<String>> {
        Selection::new(self.results, paths)?.leaves()
    }

    pub(super) fn of(document: &Document) -> Result<&'static Self> {
        document
            .choice("model", &Vec::from_iter(super::kinds().iter().map(|&kind| (kind.name, kind))))
    }
}

/// A valid model of any kind.
///
/// ```
/// use ringfield::models::{self, Model};
///
/// let text = models::find("random-lif")?.template();
/// let model = Model::parse(text, &[("network.epsp_mv", "0.2")])?;
/// let radius = &model.results(&["spectrum.radius"])?["spectrum"]["radius"];
/// assert!((radius.as_f64().unwrap() - 1.68).abs() < 0.005);
/// # Ok::<(), ringfield::Error>(())
/// ```
#[derive(Debug)]
pub struct Model {
    kind: &'static Kind,
    solver: Box<dyn Solver>,
}

impl Model {
    /// The model in the TOML `text`, after each `(key, value)` of `overrides` has been set. Keys
    /// are dotted, integers in them index lists, and a value that is not TOML is text. For files,
    /// see [`Description`].
    ///
    /// # Errors
    /// For bad syntax and for any key that is unknown, missing or out of range.
    pub fn parse(text: &str, overrides: &[(&str, &str)]) -> Result<Self> {
        let mut description = Description::parse(text)?;
        overrides.iter().try_for_each(|(key, value)| description.set(key, value))?;
        description.model()
    }

    pub(super) fn from_document(document: &Document) -> Result<Self> {
        let kind = Kind::of(document)?;
        let solver = (kind.read)(document).map_err(|error| document.locate(error))?;
        Ok(Self { kind, solver })
    }

    /// Its kind.
    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    /// The typed model, such as [`RandomLif`](super::random_lif::RandomLif), if it is one.
    pub fn downcast<T: Any>(&self) -> Option<&T> {
        (self.solver.as_ref() as &dyn Any).downcast_ref()
    }

    /// The results at the dotted `paths`, nested as in the whole; all of them if none is given.
    /// Sections that no path leads into are not computed. A list is always given whole.
    ///
    /// # Errors
    /// For an unknown path, or if no solution is reached.
    pub fn results(&self, paths: &[&str]) -> Result<Value> {
        let selection = Selection::new(self.kind.results, paths)?;
        selection.apply(self.solver.results(&selection)?)
    }

    /// The results in words, for a person. The wording may change between releases.
    ///
    /// # Errors
    /// If no solution is reached.
    pub fn summary(&self) -> Result<String> {
        // The summary must not show what the results would refuse.
        self.results(&[])?;
        self.solver.summary()
    }

    /// What can be proved about its results.
    ///
    /// # Errors
    /// If no solution is reached. What cannot be proved is no error: the certificate says so.
    pub fn certificate(&self) -> Result<Certificate> {
        self.solver.certificate()
    }

    /// Why the results that have been computed are empty, if they do not say so themselves.
    pub fn explanation(&self) -> Option<String> {
        self.solver.explanation()
    }

    /// Sentences on any of those results that have less than the usual accuracy.
    pub fn warnings(&self) -> Vec<String> {
        self.solver.warnings()
    }
}
