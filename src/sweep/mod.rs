//! One model over a grid of values.
//!
//! ```
//! use ringfield::models::{self, Description};
//! use ringfield::sweep::{Sweep, Varied};
//!
//! let description = Description::parse(models::find("random-lif")?.template())?;
//! let varied = vec![Varied::parse("network.epsp_mv", "0.1:0.3:3")?];
//! let sweep = Sweep::new(description, varied, &["baseline.rate_hz"])?;
//! let mut rates = Vec::new();
//! sweep.run(0..sweep.points(), |row| row.cells[1].as_f64(), |batch| {
//!     rates.extend(batch);
//!     Ok::<(), ringfield::Error>(())
//! })?;
//! assert!((rates[1].unwrap() - 6.36846607).abs() < 1e-8);
//! # Ok::<(), ringfield::Error>(())
//! ```

mod varied;

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde_json::Value;

pub use self::varied::Varied;
use crate::models::selection::look_up;
use crate::models::{Description, Model};
use crate::{Error, ErrorKind, Origin, Result};

const MOST_POINTS: u64 = 1_000_000_000;
const MOST_KEYS: usize = 32;
/// Batches grow until they take this long, or have this many rows.
const BATCH_TIME: Duration = Duration::from_millis(200);
const LARGEST_BATCH: u64 = 1 << 14;

/// A grid of models, numbered with the last key running fastest.
#[derive(Clone, Debug)]
pub struct Sweep {
    description: Description,
    varied: Vec<Varied>,
    /// Of single results, or of lists.
    paths: Vec<String>,
    /// The same without their indices, since a list may be shorter at some points.
    whole_paths: Vec<String>,
    points: u64,
}

/// The outcome at one point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// One for each of the [columns](Sweep::columns). A result that has no value is null.
    pub cells: Vec<Value>,
    /// Whether the model was valid and was solved.
    pub is_solved: bool,
}

fn refuse(message: String) -> Error {
    Error::new(ErrorKind::InvalidValue, message)
}

impl Sweep {
    /// A sweep that gives the results at the dotted `paths`. That of a section stands for all in it.
    ///
    /// # Errors
    /// For an unknown key or path, a model that is invalid in the same way wherever it is tried, or
    /// more than 1e9 points. A single point that fails is no error.
    pub fn new(description: Description, varied: Vec<Varied>, paths: &[&str]) -> Result<Self> {
        if varied.is_empty() || varied.len() > MOST_KEYS || paths.is_empty() {
            return Err(refuse(format!(
                "a sweep needs from 1 to {MOST_KEYS} keys to vary, and a result to select"
            )));
        }
        let points: f64 = varied.iter().map(|each| each.count() as f64).product();
        if points > MOST_POINTS as f64 {
            return Err(refuse(format!(
                "a sweep of {points:e} points is beyond the limit of {MOST_POINTS:e}"
            )));
        }
        let keys = Vec::from_iter(varied.iter().map(Varied::key));
        for (k, key) in keys.iter().enumerate() {
            if key.eq_ignore_ascii_case("model") {
                return Err(refuse("the kind of model cannot be varied".into()));
            }
            if keys[..k].iter().any(|earlier| description.is_same_key(earlier, key)) {
                return Err(refuse(format!("{key} is varied twice")));
            }
        }
        let paths = description.kind()?.leaves(paths)?;
        let whole = |path: &String| {
            Vec::from_iter(path.split('.').take_while(|step| step.parse::<usize>().is_err()))
                .join(".")
        };
        let mut sweep = Self {
            whole_paths: paths.iter().map(whole).collect(),
            paths,
            description,
            varied,
            points: points as u64,
        };
        (0..sweep.varied.len()).for_each(|k| sweep.round_if_whole(k));
        let tried = [0, sweep.points / 2, sweep.points - 1]
            .map(|point| sweep.model(&mut sweep.description.clone(), &sweep.texts(point)).err());
        let is_shared = |first: &Error| {
            let is_same = |other: &Error| {
                other == first || [first, other].map(Error::kind) == [ErrorKind::UnknownKey; 2]
            };
            tried.iter().all(|other| other.as_ref().is_some_and(is_same))
        };
        tried[0].clone().filter(is_shared).map_or(Ok(sweep), Err)
    }

    /// A range of counts, such as a logarithmic one of neurons, takes the nearest whole numbers.
    fn round_if_whole(&mut self, k: usize) {
        let (mut probe, key) = (self.description.clone(), self.varied[k].key());
        let refusal = self
            .set(&mut probe, &self.texts(0))
            .and_then(|()| probe.set(key, "0.5"))
            .and_then(|()| probe.model())
            .err();
        if refusal.is_some_and(|error| {
            error.key().is_some_and(|named| named.eq_ignore_ascii_case(key))
                && error.message().contains("an integer")
        }) {
            self.varied[k].make_whole();
        }
    }

    /// How many there are.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// The keys that it varies.
    pub fn varied(&self) -> &[Varied] {
        &self.varied
    }

    /// The varied keys; the results; `status`, which is `ok`, `invalid` or `failed`; and `message`,
    /// which says why. A result named like one of the others has `result.` put before it.
    pub fn columns(&self) -> Vec<String> {
        let (keys, last) = (self.varied.iter().map(Varied::key), ["status", "message"]);
        let distinct = |path: &String| {
            if keys.clone().chain(last).any(|other| other == path) {
                format!("result.{path}")
            } else {
                path.clone()
            }
        };
        keys.clone()
            .map(String::from)
            .chain(self.paths.iter().map(distinct))
            .chain(last.map(String::from))
            .collect()
    }

    /// The points of the part with this `number`, from 1, among `count` consecutive and nearly equal ones.
    ///
    /// # Errors
    /// Unless the number is from 1 to `count`.
    pub fn shard(&self, number: u64, count: u64) -> Result<Range<u64>> {
        if !(1..=count).contains(&number) {
            return Err(refuse(format!(
                "there is no shard {number}/{count}: they are numbered from 1 to {count}"
            )));
        }
        let edge = |k: u64| (u128::from(self.points) * u128::from(k) / u128::from(count)) as u64;
        Ok(edge(number - 1)..edge(number))
    }

    /// Solves these `points` on the threads of the current `rayon` pool, where each row is passed
    /// through `encode`. They are delivered in order, a batch at a time, so that memory stays bounded.
    ///
    /// # Errors
    /// Only the first that `deliver` gives, which ends the sweep.
    pub fn run<T: Send, E>(
        &self,
        points: Range<u64>,
        encode: impl Fn(Row) -> T + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut next, end, least) =
            (points.start, points.end.min(self.points), 8 * rayon::current_num_threads() as u64);
        let mut size = least;
        while next < end {
            let (count, start) = (size.min(end - next), Instant::now());
            let steps = (0..count as usize)
                .into_par_iter()
                .with_max_len((count / (4 * least)).max(1) as usize);
            let batch = steps
                .map_init(
                    || self.description.clone(),
                    |scratch, step| encode(self.row(scratch, next + step as u64)),
                )
                .collect();
            size = if start.elapsed() < BATCH_TIME {
                (2 * size).min(LARGEST_BATCH)
            } else {
                size * 3 / 4
            }
            .max(least);
            next += count;
            deliver(batch)?;
        }
        Ok(())
    }

    /// The value of each key at a point, as it is set.
    fn texts(&self, point: u64) -> Vec<String> {
        let text = |stride: &mut u64, varied: &Varied| {
            *stride /= varied.count();
            Some(varied.text(point / *stride % varied.count()))
        };
        self.varied.iter().scan(self.points, text).collect()
    }

    fn set(&self, scratch: &mut Description, texts: &[String]) -> Result<()> {
        self.varied.iter().zip(texts).try_for_each(|(varied, text)| scratch.set(varied.key(), text))
    }

    fn model(&self, scratch: &mut Description, texts: &[String]) -> Result<Model> {
        self.set(scratch, texts).and_then(|()| scratch.model())
    }

    fn row(&self, scratch: &mut Description, point: u64) -> Row {
        let texts = self.texts(point);
        let lists = Vec::from_iter(self.whole_paths.iter().map(String::as_str));
        let outcome = self.model(scratch, &texts).and_then(|model| {
            Ok((model.results(&lists)?, model.explanation().into_iter().chain(model.warnings())))
        });
        let is_solved = outcome.is_ok();
        let (results, status, message) = match outcome {
            Ok((results, notes)) => (results, "ok", Vec::from_iter(notes).join("; ")),
            Err(error) => {
                let message = if error.origin() == Some(Origin::Override) {
                    error.message().to_owned()
                } else {
                    error.to_string()
                };
                (
                    Value::Null,
                    if error.kind() == ErrorKind::Numerical { "failed" } else { "invalid" },
                    message,
                )
            }
        };
        let values = texts.iter().map(|text| varied::cell(text));
        let cells = values
            .chain(self.paths.iter().map(|path| look_up(&results, path).clone()))
            .chain([status.into(), message.into()]);
        Row { cells: cells.collect(), is_solved }
    }
}
