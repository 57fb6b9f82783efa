//! Typed values out of a [`Document`], and the errors of keys that are wrong, missing or unknown.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::PathBuf;

use super::Document;
use super::node::{Node, Value};
use crate::format::{nearest, shortest, suggestion};
use crate::{Error, ErrorKind, Range, Result};

/// A numeric key of a model file.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    range: Range,
}

impl Key {
    pub const fn new(name: &'static str, range: Range) -> Self {
        Self { name, range }
    }

    pub fn check(self, value: f64) -> Result<f64> {
        self.range.check(self.name, value)
    }

    pub fn check_each(self, values: &[f64]) -> Result<()> {
        values.iter().try_for_each(|&value| self.check(value).map(drop))
    }

    /// For a key that is given exactly if it `applies`, which is when the `condition` holds.
    pub fn check_given_if(self, value: Option<f64>, applies: bool, condition: &str) -> Result<()> {
        let Self { name, range } = self;
        let (kind, message) = match (value, applies) {
            (None, true) => (
                ErrorKind::MissingKey,
                format!("{name} is missing: since {condition}, it must be {range}"),
            ),
            (Some(value), false) => (
                ErrorKind::UnknownKey,
                format!("{name} = {} applies only if {condition}", shortest(value)),
            ),
            _ => return self.check_each(value.as_slice()),
        };
        Err(Error::new(kind, message).about(name))
    }
}

/// Each key with its value.
pub fn check_all(keys: &[Key], values: &[f64]) -> Result<()> {
    keys.iter().zip(values).try_for_each(|(key, &value)| key.check(value).map(drop))
}

/// Reads a pair, such as that of excitation and inhibition.
pub fn both<K, T>([first, second]: [K; 2], read: impl Fn(K) -> Result<T>) -> Result<[T; 2]> {
    Ok([read(first)?, read(second)?])
}

/// The table of a dotted key, and its last step.
fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('.').unwrap_or(("", key))
}

impl Document {
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The numbers of nested lists with these `lengths`, row by row; with none, a single number.
    pub fn array(&self, key: Key, lengths: &[usize]) -> Result<Vec<f64>> {
        let node =
            self.get(key.name).ok_or_else(|| self.missing(key.name, nested(key.range, lengths)))?;
        let mut numbers = Vec::new();
        gather(node, &|| key.name.to_owned(), key.range, lengths, &mut numbers).map(|()| numbers)
    }

    /// A list of any length. A single number stands for a list of one.
    pub fn list(&self, key: Key) -> Result<Vec<f64>> {
        match self.get(key.name).map(|node| &node.value) {
            Some(Value::List(items)) => self.array(key, &[items.len()]),
            _ => self.array(key, &[]),
        }
    }

    /// A list of this length. A single number stands for all of it.
    pub fn vector(&self, key: Key, length: usize) -> Result<Vec<f64>> {
        match self.axes(key) {
            0 => Ok(vec![self.number(key)?; length]),
            _ => self.array(key, &[length]),
        }
    }

    /// A list of rows. A single row, or a single number, stands for all of them.
    pub fn matrix(&self, key: Key, rows: usize, columns: usize) -> Result<Vec<Vec<f64>>> {
        if self.axes(key) < 2 {
            return Ok(vec![self.vector(key, columns)?; rows]);
        }
        let all = self.array(key, &[rows, columns])?;
        Ok((0..rows).map(|row| all[row * columns..][..columns].to_vec()).collect())
    }

    fn axes(&self, key: Key) -> usize {
        let items = |node| {
            if let &Node { value: Value::List(ref items), .. } = node { Some(items) } else { None }
        };
        std::iter::successors(self.get(key.name).and_then(items), |list| {
            list.first().and_then(items)
        })
        .count()
    }

    pub fn texts(&self, key: &str) -> Result<Vec<String>> {
        const VALID: &str = "a list of names in quotes";
        let refuse = |node: &Node| Error::invalid(key, &node.value, VALID).at(node.origin);
        let text = |node: &Node| {
            if let Value::Text(text) = &node.value { Ok(text.clone()) } else { Err(refuse(node)) }
        };
        match self.get(key).ok_or_else(|| self.missing(key, VALID))? {
            Node { value: Value::List(items), .. } => items.iter().map(text).collect(),
            other => Err(refuse(other)),
        }
    }

    pub fn number(&self, key: Key) -> Result<f64> {
        self.optional_number(key)?.ok_or_else(|| self.missing(key.name, key.range))
    }

    pub fn optional_number(&self, key: Key) -> Result<Option<f64>> {
        match self.get(key.name).map(|node| &node.value) {
            Some(&Value::Number(number)) if key.range.contains(number) => Ok(Some(number)),
            Some(_) => Ok(Some(self.array(key, &[])?[0])),
            None => Ok(None),
        }
    }

    pub fn number_or(&self, key: Key, default: f64) -> Result<f64> {
        Ok(self.optional_number(key)?.unwrap_or(default))
    }

    /// `valid` completes the sentence "it must be ...".
    pub fn optional_text(&self, key: &str, valid: &str) -> Result<Option<&str>> {
        match self.get(key) {
            Some(Node { value: Value::Text(text), .. }) => Ok(Some(text)),
            Some(node) => Err(Error::invalid(key, &node.value, valid).at(node.origin)),
            None => Ok(None),
        }
    }

    /// A file that is named relative to the model file.
    pub fn path(&self, key: &str) -> Result<PathBuf> {
        const VALID: &str = "the name of a file, in quotes";
        Ok(self
            .folder
            .join(self.optional_text(key, VALID)?.ok_or_else(|| self.missing(key, VALID))?))
    }

    pub fn choice<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Result<T> {
        self.optional_choice(key, options)?.ok_or_else(|| self.missing(key, one_of(options)))
    }

    pub fn optional_choice<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Result<Option<T>> {
        let read = |node: &Node| {
            let chosen = match &node.value {
                Value::Text(text) => {
                    options.iter().find(|(word, _)| text.trim().eq_ignore_ascii_case(word))
                }
                _ => None,
            };
            chosen
                .map(|&(_, option)| option)
                .ok_or_else(|| Error::invalid(key, &node.value, one_of(options)).at(node.origin))
        };
        self.get(key).map(read).transpose()
    }

    fn missing(&self, key: &str, valid: impl Display) -> Error {
        let (table, _) = split(key);
        let place =
            if table.is_empty() { "the top of the file".to_owned() } else { format!("[{table}]") };
        let message = format!("{key} is missing from {place}: it must be {valid}");
        let error = Error::new(ErrorKind::MissingKey, message).about(key);
        match self.get(table) {
            Some(table) => error.at(table.origin),
            None => error,
        }
    }

    /// Fails on the first key that is not among the dotted names in `known`. Call it before
    /// reading any, so that a typo is reported as one and not as a missing key.
    pub fn reject_unknown_keys(&self, known: &[&str]) -> Result<()> {
        reject_unknown_below(&self.root, "", known)
    }
}

fn nested(range: Range, lengths: &[usize]) -> String {
    lengths.iter().map(|length| format!("a list of {length}, each ")).collect::<String>()
        + &range.to_string()
}

/// `name` spells the key with the indices so far, and is called only for an error.
fn gather(
    node: &Node,
    name: &dyn Fn() -> String,
    range: Range,
    lengths: &[usize],
    numbers: &mut Vec<f64>,
) -> Result<()> {
    match (&node.value, lengths) {
        (&Value::Number(number), []) if range.contains(number) => numbers.push(number),
        (Value::List(items), [length, inner @ ..]) if items.len() == *length => {
            for (index, item) in items.iter().enumerate() {
                gather(item, &|| format!("{}.{index}", name()), range, inner, numbers)?;
            }
        }
        (other, _) => {
            return Err(Error::invalid(&name(), other, nested(range, lengths)).at(node.origin));
        }
    }
    Ok(())
}

fn one_of<T>(options: &[(&str, T)]) -> String {
    let words: Vec<String> = options.iter().map(|(word, _)| format!("{word:?}")).collect();
    format!("one of {}", words.join(", "))
}

fn reject_unknown_below(table: &Node, prefix: &str, known: &[&str]) -> Result<()> {
    let Value::Table(entries) = &table.value else {
        let name = prefix.trim_end_matches('.');
        return Err(
            Error::invalid(name, &table.value, format!("a table, [{name}]")).at(table.origin)
        );
    };
    for (name, node) in entries {
        let is_it = |key: &&str| {
            key.len() == prefix.len() + name.len() && key.ends_with(name) && key.starts_with(prefix)
        };
        if known.iter().any(is_it) && !name.contains('.') {
            continue;
        }
        let key = [prefix, name].concat();
        let is_inside = |known: &&str| {
            known.as_bytes().get(key.len()) == Some(&b'.') && known.starts_with(&key)
        };
        if name.contains('.') || !known.iter().any(is_inside) {
            let shown = if matches!(node.value, Value::Table(_)) {
                format!("[{key}]")
            } else {
                format!("{key} = {}", node.value)
            };
            let allowed =
                known.iter().filter_map(|key| key.strip_prefix(prefix)?.split('.').next());
            let allowed = Vec::from_iter(BTreeSet::from_iter(allowed));
            let message =
                format!("{shown} is not a key of this model: {}", hint(name, &allowed, known));
            return Err(Error::new(ErrorKind::UnknownKey, message).about(&key).at(node.origin));
        }
        reject_unknown_below(node, &(key + "."), known)?;
    }
    Ok(())
}

/// Prefers the same name in another table, then a near name in this one, then one elsewhere.
fn hint(name: &str, allowed: &[&str], known: &[&str]) -> String {
    let named =
        |name: &str| known.iter().copied().filter(|key| split(key).1 == name).collect::<Vec<_>>();
    let mut meant = named(name);
    if meant.is_empty() && nearest(name, allowed.iter().copied()).is_none() {
        meant = nearest(name, known.iter().map(|key| split(key).1)).map(named).unwrap_or_default();
    }
    if meant.is_empty() {
        suggestion(name, allowed)
    } else {
        format!("did you mean {}?", meant.join(" or "))
    }
}
