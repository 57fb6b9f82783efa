//! A model of any kind, from its file to its results.

use std::any::Any;
use std::fmt::Debug;
use std::io::{self, Read};
use std::path::Path;

use serde_json::Value;

use super::Certificate;
use super::selection::{ResultKeys, Selection};
use crate::input::{Document, TextLines};
use crate::{Error, ErrorKind, Result};

const LARGEST_FILE_BYTES: usize = 16 << 20;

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
    /// are dotted, integers in them index lists, and a value that is not TOML is text.
    ///
    /// # Errors
    /// For bad syntax and for any key that is unknown, missing or out of range.
    pub fn parse(text: &str, overrides: &[(&str, &str)]) -> Result<Self> {
        Self::from_text(text, Path::new(""), overrides)
    }

    fn from_text(text: &str, folder: &Path, overrides: &[(&str, &str)]) -> Result<Self> {
        let mut document = Document::from_toml(text)?;
        document.folder = folder.to_owned();
        for (key, value) in overrides {
            document.set(key, value)?;
        }
        let kinds: Vec<_> = super::kinds().iter().map(|&kind| (kind.name, kind)).collect();
        let kind = document.choice("model", &kinds)?;
        let solver = (kind.read)(&document).map_err(|error| document.locate(error))?;
        Ok(Self { kind, solver })
    }

    /// [`parse`](Self::parse) for a file in UTF-8, UTF-16 or Windows-1252, with any line ends.
    /// Other files that it names are looked for in `folder`, and not in the working directory.
    ///
    /// # Errors
    /// Also if it cannot be read, or is larger than 16 MiB.
    pub fn read(file: impl Read, folder: &Path, overrides: &[(&str, &str)]) -> Result<Self> {
        let text = read_text(file)
            .map_err(|error| Error::new(ErrorKind::Unreadable, error.to_string()))?;
        Self::from_text(&text, folder, overrides)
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

fn read_text(file: impl Read) -> io::Result<String> {
    let (mut lines, mut text) = (TextLines::new(file, LARGEST_FILE_BYTES)?, String::new());
    while lines.append_next(&mut text)? {
        text.push('\n');
        if text.len() > LARGEST_FILE_BYTES {
            return Err(io::Error::other("a model file may hold at most 16 MiB"));
        }
    }
    Ok(text)
}
