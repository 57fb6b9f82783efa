//! Tables that a command writes, to a file or to standard output.

use std::path::{Path, PathBuf};

use ringfield::internal::{push_cell, shortest};
use serde_json::Value;

use crate::failure::{Failure, Outcome};

/// A line of CSV. Null is an empty cell, and a list is one cell of JSON.
pub fn csv_line<'a>(cells: impl IntoIterator<Item = &'a Value>) -> String {
    let mut line = String::new();
    for cell in cells {
        match cell {
            Value::Null => line.push(','),
            Value::Number(number) => line += &(shortest(number.as_f64().unwrap_or(f64::NAN)) + ","),
            Value::String(text) => push_cell(&mut line, text),
            other => push_cell(&mut line, &other.to_string()),
        }
    }
    line.pop();
    line + "\n"
}

/// Fails if a file would be written over the input, or twice.
pub fn check_distinct(input: &Path, outputs: &[&Option<PathBuf>]) -> Outcome {
    let mut places = Vec::new();
    for path in [input].into_iter().chain(outputs.iter().filter_map(|path| path.as_deref())) {
        let place = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        if places.contains(&place) {
            return Err(Failure::Refused(format!(
                "{} is named twice, and would be overwritten",
                path.display()
            )));
        }
        places.push(place);
    }
    Ok(())
}
