//! Finding the row that names the columns.

use ringfield::internal::nearest;
use ringfield::kernels::Argument;

use super::fields::{Fields, SEPARATORS};

/// One way of reading a line as a header.
#[derive(Clone)]
pub struct Header {
    pub line: usize,
    pub separator: u8,
    pub names: Vec<String>,
    /// For each column, which of the wanted arguments it holds.
    pub roles: Vec<Option<usize>>,
    found: usize,
}

impl Header {
    /// The reading that finds most of the `wanted` names. NumPy puts a header behind `#`.
    pub fn best_reading(text: &str, line: usize, wanted: &[Argument]) -> Self {
        let text = text.trim_start_matches([' ', '#']);
        let mut best = Self::read(text, line, SEPARATORS[0], wanted);
        for other in
            SEPARATORS[1..].iter().map(|&separator| Self::read(text, line, separator, wanted))
        {
            if other.found > best.found {
                best = other;
            }
        }
        best
    }

    fn read(text: &str, line: usize, separator: u8, wanted: &[Argument]) -> Self {
        let mut fields = Fields::new(separator);
        let mut names: Vec<String> = if fields.split(text) {
            fields.iter().map(str::to_owned).collect()
        } else {
            Vec::new()
        };
        let role = |name: &String| {
            wanted.iter().position(|argument| argument.name.eq_ignore_ascii_case(name))
        };
        let roles: Vec<_> = names.iter().map(role).collect();
        for (name, role) in names.iter_mut().zip(&roles) {
            *name = role.map_or(std::mem::take(name), |role| wanted[role].name.to_owned());
        }
        let found = (0..wanted.len()).filter(|&role| roles.contains(&Some(role))).count();
        Self { line, separator, names, roles, found }
    }

    pub fn found(&self) -> usize {
        self.found
    }

    /// R leaves the column of row names out of the header.
    pub fn add_index_column(&mut self) {
        self.names.insert(0, String::new());
        self.roles.insert(0, None);
    }

    /// What keeps it from being the header, if anything does.
    pub fn fault(&self, wanted: &[Argument]) -> Option<String> {
        let count = |role: usize| self.roles.iter().filter(|each| **each == Some(role)).count();
        if let Some(role) = (0..wanted.len()).find(|&role| count(role) > 1) {
            return Some(format!("there is more than one column {}", wanted[role].name));
        }
        let others = self.names.iter().zip(&self.roles).filter(|(_, role)| role.is_none());
        let others: Vec<String> = others
            .flat_map(|(name, _)| name.split([',', '\t', ' ']))
            .map(str::to_lowercase)
            .collect();
        let describe =
            |role: usize| match nearest(wanted[role].name, others.iter().map(String::as_str)) {
                Some(typo) => format!("{} (is {typo} meant to be it?)", wanted[role].name),
                None => wanted[role].name.to_owned(),
            };
        let missing: Vec<String> =
            (0..wanted.len()).filter(|&role| count(role) == 0).map(describe).collect();
        (!missing.is_empty()).then(|| {
            format!(
                "there is no column {}: name it in the header, or give NAME=VALUE",
                missing.join(", ")
            )
        })
    }
}
