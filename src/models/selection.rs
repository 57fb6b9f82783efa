//! Which results are wanted, and the last check on them before they leave the library.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::format::nearest;
use crate::{Error, ErrorKind, Result};

/// The dotted paths of a kind's results.
#[derive(Clone, Copy, Debug)]
pub struct ResultKeys {
    pub paths: &'static [&'static str],
    pub nullable: Nullable,
}

/// The results that may have no value. JSON also turns NaN and ∞ into null, so elsewhere null is
/// one of these.
#[derive(Clone, Copy, Debug)]
pub enum Nullable {
    All,
    Only(&'static [&'static str]),
}

/// Whether `path` is `outer` or lies inside it.
fn is_within(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Valid result paths; none stands for all.
pub struct Selection {
    keys: ResultKeys,
    paths: Vec<String>,
}

impl Selection {
    pub fn new(keys: ResultKeys, paths: &[&str]) -> Result<Self> {
        let check = |path: &&str| {
            let path = path.trim().to_lowercase();
            let is_known =
                keys.paths.iter().any(|known| is_within(known, &path) || is_within(&path, known));
            if is_known { Ok(path) } else { Err(unknown_path(&path, keys.paths)) }
        };
        Ok(Self { keys, paths: paths.iter().map(check).collect::<Result<_>>()? })
    }

    /// With each section replaced by the results in it, and without repeats.
    pub fn leaves(&self) -> Result<Vec<String>> {
        let mut leaves = Vec::<String>::new();
        for path in &self.paths {
            let inner = Vec::from_iter(
                self.keys
                    .paths
                    .iter()
                    .filter(|known| is_within(known, path))
                    .map(|&known| known.to_owned()),
            );
            let is_index = |known: &&str| {
                is_within(path, known)
                    && path[known.len()..]
                        .split('.')
                        .skip(1)
                        .all(|step| step.parse::<usize>().is_ok())
            };
            if inner.is_empty() && !self.keys.paths.iter().any(is_index) {
                return Err(unknown_path(path, self.keys.paths));
            }
            let new = if inner.is_empty() { vec![path.clone()] } else { inner };
            leaves.extend(Vec::from_iter(new.into_iter().filter(|leaf| !leaves.contains(leaf))));
        }
        Ok(leaves)
    }

    pub fn wants(&self, path: &str) -> bool {
        self.paths.is_empty()
            || self.paths.iter().any(|wanted| is_within(wanted, path) || is_within(path, wanted))
    }

    /// The entry for the section `name`, which is computed only if it is wanted.
    pub fn section<T: Serialize>(
        &self,
        name: &str,
        compute: impl FnOnce() -> T,
    ) -> (String, Value) {
        let value = self.wants(name).then(|| serde_json::to_value(compute()).ok()).flatten();
        (name.to_owned(), value.unwrap_or_default())
    }

    /// The same for a section that can fail.
    pub fn fallible_section<T: Serialize>(
        &self,
        name: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<(String, Value)> {
        let value = self.wants(name).then(compute).transpose()?;
        Ok(self.section(name, || value))
    }

    /// Drops what was not asked for.
    pub fn apply(&self, results: Value) -> Result<Value> {
        let results = self.prune(results, "")?;
        self.paths.iter().try_for_each(|path| check_indices(&results, path))?;
        Ok(results)
    }

    fn prune(&self, value: Value, path: &str) -> Result<Value> {
        let Value::Object(entries) = value else {
            if matches!(self.keys.nullable, Nullable::Only(paths) if !paths.contains(&path))
                && holds_null(&value)
            {
                let message =
                    format!("{path} is beyond the range of 64-bit floats for these parameters");
                return Err(Error::numerical(message).about(path));
            }
            return Ok(value);
        };
        let mut kept = Map::new();
        for (name, value) in entries {
            let inner = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
            if self.wants(&inner) {
                kept.insert(name, self.prune(value, &inner)?);
            }
        }
        Ok(Value::Object(kept))
    }
}

/// The result at a dotted path, in which integers index lists; null where there is none.
pub fn look_up<'a>(results: &'a Value, path: &str) -> &'a Value {
    path.split('.').fold(results, |value, step| match step.parse::<usize>() {
        Ok(index) if value.is_array() => &value[index],
        _ => &value[step],
    })
}

fn holds_null(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(|items| items.iter().any(holds_null))
}

/// How long a list is can only be known once it has been computed.
fn check_indices(results: &Value, path: &str) -> Result<()> {
    let mut value = results;
    for step in path.split('.') {
        let (inner, holds) = match value {
            Value::Null => break,
            Value::Array(items) => (
                step.parse().ok().and_then(|index: usize| items.get(index)),
                format!("a list of {}, indexed from 0", items.len()),
            ),
            _ => (value.get(step), "a single value".to_owned()),
        };
        let message = || format!("there is no result {path}: what precedes .{step} is {holds}");
        value = inner.ok_or_else(|| Error::new(ErrorKind::UnknownKey, message()).about(path))?;
    }
    Ok(())
}

fn unknown_path(path: &str, known: &[&str]) -> Error {
    let ending = format!(".{path}");
    let mut meant: Vec<&str> =
        known.iter().copied().filter(|known| known.ends_with(&ending)).collect();
    if meant.is_empty() {
        meant.extend(nearest(path, known.iter().copied()));
    }
    let hint = if meant.is_empty() {
        let mut sections: Vec<&str> =
            known.iter().filter_map(|known| known.split('.').next()).collect();
        sections.dedup();
        format!("a path starts with one of {}", sections.join(", "))
    } else {
        format!("did you mean {}?", meant.join(" or "))
    };
    Error::new(ErrorKind::UnknownKey, format!("there is no result {path}: {hint}")).about(path)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const KEYS: ResultKeys =
        ResultKeys { paths: &["a.x", "a.list", "ab.y", "c.z"], nullable: Nullable::Only(&["ab"]) };

    fn select(paths: &[&str]) -> Result<Value> {
        Selection::new(KEYS, paths)?
            .apply(json!({"a": {"x": 1, "list": [2, 3]}, "ab": null, "c": {"z": f64::NAN}}))
    }

    #[test]
    fn a_selection_keeps_the_nesting() {
        assert_eq!(
            select(&["A.list.1", "ab.y"]).unwrap(),
            json!({"a": {"list": [2, 3]}, "ab": null})
        );
        assert_eq!(select(&["a"]).unwrap(), json!({"a": {"x": 1, "list": [2, 3]}}));
    }

    #[test]
    fn an_unwanted_section_is_not_computed() {
        let mut computed = Vec::new();
        for name in ["a", "ab"] {
            Selection::new(KEYS, &["a.x"]).unwrap().section(name, || computed.push(name));
        }
        assert_eq!(computed, ["a"]);
    }

    #[test]
    fn bad_paths_and_lost_numbers_are_errors() {
        for (path, cause) in [
            ("x", "mean a.x?"),
            ("a.list.2", "list of 2"),
            ("a.x.0", "single"),
            ("c", "c.z is beyond"),
        ] {
            assert!(select(&[path]).unwrap_err().message().contains(cause), "{path}");
        }
    }
}
