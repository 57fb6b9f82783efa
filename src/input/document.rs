//! A model file as a tree that remembers where each value came from.

use std::fmt;
use std::path::PathBuf;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::format::shortest;
use crate::{Error, ErrorKind, Origin, Result};

/// No key of any model is nested half as deeply.
const DEEPEST_KEY: usize = 16;

/// The keys of a model file, in lower case, and their values.
#[derive(Clone, Debug)]
pub struct Document {
    pub(super) root: Node,
    /// Where the files that it names are looked for.
    pub folder: PathBuf,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub value: Value,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    /// A Boolean or a date, as written.
    Other(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl Document {
    pub fn from_toml(text: &str) -> Result<Self> {
        let ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        let line_at = |offset: usize| ends.partition_point(|&end| end < offset) + 1;
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(error.span().map_or(0, |span| span.start));
            let written: String =
                text.lines().nth(line - 1).unwrap_or("").trim().chars().take(80).collect();
            let message = format!("`{written}` is not valid TOML: {}", error.message());
            Error::new(ErrorKind::Unreadable, message).at(Origin::Line(line))
        })?;
        let table = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
        Ok(Self {
            root: Node::from_toml(&table, &|offset| Origin::Line(line_at(offset)))?,
            folder: PathBuf::new(),
        })
    }

    /// Sets the dotted `key`, in which integers index lists. A `value` that is not TOML is text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key = key.trim().to_lowercase();
        let refuse = |why: String| {
            Error::new(ErrorKind::UnknownKey, format!("{key} cannot be set: {why}"))
                .about(&key)
                .at(Origin::Override)
        };
        let mut node = &mut self.root;
        for (depth, step) in key.split('.').enumerate() {
            if step.is_empty() || depth == DEEPEST_KEY {
                return Err(refuse("a key looks like network.epsp_mv".into()));
            }
            node = node.child_to_set(step).map_err(refuse)?;
        }
        *node = Node::from_override(value.trim())?;
        Ok(())
    }

    pub(super) fn get(&self, key: &str) -> Option<&Node> {
        key.split('.').try_fold(&self.root, |node, step| match &node.value {
            Value::Table(entries) => {
                entries.iter().find(|(name, _)| name == step).map(|(_, node)| node)
            }
            _ => None,
        })
    }

    /// Adds to an error about a key the place where that key was given.
    pub fn locate(&self, error: Error) -> Error {
        match error.key().and_then(|key| self.get(key)) {
            Some(node) if error.origin().is_none() => error.at(node.origin),
            _ => error,
        }
    }
}

impl Node {
    fn from_toml(toml: &Spanned<DeValue<'_>>, origin_at: &dyn Fn(usize) -> Origin) -> Result<Self> {
        let number = |digits: &str| Value::Number(digits.parse().unwrap_or(f64::NAN));
        let value = match toml.get_ref() {
            DeValue::Float(float) => number(float.as_str()),
            DeValue::Integer(integer) if integer.radix() == 10 => number(integer.as_str()),
            DeValue::Integer(integer) => Value::Number(
                u64::from_str_radix(integer.as_str(), integer.radix())
                    .map_or(f64::INFINITY, |n| n as f64),
            ),
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Boolean(boolean) => Value::Other(boolean.to_string()),
            DeValue::Datetime(date) => Value::Other(date.to_string()),
            DeValue::Array(items) => Value::List(
                items.iter().map(|item| Self::from_toml(item, origin_at)).collect::<Result<_>>()?,
            ),
            DeValue::Table(table) => Value::Table(Self::entries_from_toml(table, origin_at)?),
        };
        Ok(Self { value, origin: origin_at(toml.span().start) })
    }

    fn entries_from_toml(
        table: &DeTable<'_>,
        origin_at: &dyn Fn(usize) -> Origin,
    ) -> Result<Vec<(String, Self)>> {
        let mut seen = std::collections::HashSet::new();
        let entry = |(key, value): (&Spanned<toml::de::DeString<'_>>, _)| {
            let name = key.get_ref().to_lowercase();
            if !seen.insert(name.clone()) {
                let message = format!(
                    "{} is given twice: letter case does not tell keys apart",
                    key.get_ref()
                );
                return Err(Error::new(ErrorKind::Unreadable, message)
                    .about(&name)
                    .at(origin_at(key.span().start)));
            }
            Ok((name, Self::from_toml(value, origin_at)?))
        };
        table.iter().map(entry).collect()
    }

    fn from_override(written: &str) -> Result<Self> {
        // Rust reads more numbers than TOML does, such as .5 and 5.
        let value = match (written.replace('−', "-").parse(), DeValue::parse(written)) {
            (Ok(number), _) => Value::Number(number),
            (_, Ok(toml)) => return Self::from_toml(&toml, &|_| Origin::Override),
            _ => Value::Text(written.to_owned()),
        };
        Ok(Self { value, origin: Origin::Override })
    }

    fn child_to_set(&mut self, step: &str) -> Result<&mut Self, String> {
        match &mut self.value {
            Value::Table(entries) => {
                let position =
                    entries.iter().position(|(name, _)| name == step).unwrap_or_else(|| {
                        entries.push((
                            step.to_owned(),
                            Self { value: Value::Table(Vec::new()), origin: Origin::Override },
                        ));
                        entries.len() - 1
                    });
                Ok(&mut entries[position].1)
            }
            Value::List(items) => {
                let length = items.len();
                let item = step.parse().ok().and_then(|index: usize| items.get_mut(index));
                item.ok_or_else(|| format!("{step} is not an index, from 0, of a list of {length}"))
            }
            single => Err(format!("the value {single} has no part {step}")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&shortest(*number)),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Other(written) => f.write_str(written),
            Self::List(items) => write!(f, "[a list of {}]", items.len()),
            Self::Table(_) => f.write_str("{a table}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overrides_reach_into_lists_and_create_tables() {
        let mut document = Document::from_toml("[a]\nlist = [[1, 2], [3, 4]]").unwrap();
        document.set("A.list.1.0", ".5").unwrap();
        document.set("b.word", "paper").unwrap();
        assert!(format!("{document:?}").contains("Number(0.5), origin: Override"));
        assert_eq!(document.get("b.word").unwrap().value.to_string(), "\"paper\"");
        for (key, cause) in
            [("a.list.2", "list of 2"), ("b.word.x", "has no part x"), ("a..b", "a key looks like")]
        {
            assert!(document.set(key, "1").unwrap_err().message().contains(cause));
        }
    }

    #[test]
    fn broken_files_are_refused_with_their_line() {
        for (text, cause) in [("a = 1\nb = 0,5", "`b = 0,5`"), ("a = 1\nA = 2", "A is given twice")]
        {
            let error = Document::from_toml(text).unwrap_err();
            assert_eq!(error.origin(), Some(Origin::Line(2)));
            assert!(error.message().contains(cause), "{error}");
        }
        assert!(Document::from_toml(&format!("a = {}", "[".repeat(100_000))).is_err());
    }
}
