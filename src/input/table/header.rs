//! One line, read as the row that names the columns.

use super::fields::{Fields, SEPARATORS};

/// How well some names suit the table that is wanted.
#[derive(Clone, Default)]
pub struct Fit {
    /// For each column, whether its numbers are read.
    pub is_read: Vec<bool>,
    /// Whether it names all that is needed.
    pub is_complete: bool,
    /// Whether it could as well be a row of numbers.
    pub resembles_row: bool,
    /// What keeps it from being the header.
    pub fault: Option<String>,
}

pub type Layout<'a> = &'a dyn Fn(&[String]) -> Fit;

#[derive(Clone)]
pub struct Header {
    pub line: usize,
    pub separator: u8,
    pub names: Vec<String>,
    pub fit: Fit,
}

impl Header {
    /// With the separator that fits best. NumPy puts a header behind `#`.
    pub fn best_reading(text: &str, line: usize, layout: Layout<'_>) -> Self {
        let read = |separator| {
            let names = Fields::all(text.trim_start_matches([' ', '#']), separator);
            Self { line, separator, fit: layout(&names), names }
        };
        let [first, others @ ..] = SEPARATORS.map(read);
        others
            .into_iter()
            .fold(first, |best, other| if other.merit() > best.merit() { other } else { best })
    }

    pub fn merit(&self) -> (bool, usize) {
        (self.fit.is_complete, self.fit.is_read.iter().filter(|&&is_read| is_read).count())
    }

    /// Whether that line has something in each of its columns, and no more.
    pub fn is_filled_by(&self, text: &str) -> bool {
        let fields = Fields::all(text, self.separator);
        fields.len() == self.names.len() && !fields.iter().any(String::is_empty)
    }

    /// R leaves the column of row names out of the header.
    pub fn add_index_column(&mut self) {
        self.names.insert(0, String::new());
        self.fit.is_read.insert(0, false);
    }
}
