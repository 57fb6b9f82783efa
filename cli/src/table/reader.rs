//! The rows of a table, a batch at a time.

use std::io::Read;

use ringfield::internal::TextLines;
use ringfield::kernels::Argument;

use super::fields::Fields;
use super::header::Header;
use super::numbers::{DecimalMarks, Doubt};
use super::{parse_number, push_cell};
use crate::failure::{Failure, Outcome};

const LONGEST_ROW_BYTES: usize = 1 << 20;
const MOST_LINES_IN_A_ROW: usize = 100;
const MOST_LINES_BEFORE_HEADER: usize = 1000;
/// A batch ends at whichever of these it reaches first, which bounds the memory.
const BATCH_ROWS: usize = 1 << 14;
const BATCH_BYTES: usize = 1 << 22;

/// Some rows of a table.
#[derive(Default)]
pub struct Batch {
    /// The values of each wanted argument.
    pub columns: Vec<Vec<f64>>,
    /// The line of each row.
    pub lines: Vec<usize>,
    text: String,
    ends: Vec<usize>,
}

impl Batch {
    /// Each row as plain CSV, ending in a comma.
    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }

    fn clear(&mut self, columns: usize) {
        self.columns.resize(columns, Vec::new());
        self.columns.iter_mut().for_each(Vec::clear);
        self.lines.clear();
        self.text.clear();
        self.ends.clear();
    }
}

/// The lines of a named file that are not blank.
struct Lines {
    file: String,
    source: TextLines<'static>,
    current: String,
    number: usize,
}

impl Lines {
    fn advance(&mut self) -> Outcome<bool> {
        loop {
            self.current.clear();
            let has_line = self.extend()?;
            self.number = self.source.number();
            if !has_line
                || !self.current.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
            {
                return Ok(has_line);
            }
        }
    }

    fn extend(&mut self) -> Outcome<bool> {
        self.source
            .append_next(&mut self.current)
            .map_err(|error| Failure::in_file(&self.file, error))
    }

    fn is_comment(&self) -> bool {
        self.current.trim_start_matches([' ', '\t', '"']).starts_with('#')
    }

    fn refuse(&self, message: impl std::fmt::Display) -> Failure {
        Failure::at_line(&self.file, self.number, message)
    }
}

pub struct Table {
    lines: Lines,
    has_row: bool,
    wanted: Vec<Argument>,
    header: Header,
    fields: Fields,
    marks: DecimalMarks,
}

impl Table {
    /// Reads past titles and comments to the header that names all `wanted` columns.
    pub fn open(file: &str, source: Box<dyn Read>, wanted: Vec<Argument>) -> Outcome<Self> {
        let source = TextLines::new(source, LONGEST_ROW_BYTES)
            .map_err(|error| Failure::in_file(file, error))?;
        let mut lines = Lines { file: file.to_owned(), source, current: String::new(), number: 0 };
        let (header, has_row) = find_header(&mut lines, &wanted)?;
        let fields = Fields::new(header.separator);
        let mut table =
            Self { lines, has_row, wanted, header, fields, marks: DecimalMarks::default() };
        if table.has_row && table.split()? && table.starts_with_row_name() {
            table.header.add_index_column();
        }
        Ok(table)
    }

    pub fn header(&self) -> &[String] {
        &self.header.names
    }

    /// Refills `batch`, which is left empty at the end of the table.
    pub fn read(&mut self, batch: &mut Batch) -> Outcome {
        batch.clear(self.wanted.len());
        while self.has_row && batch.lines.len() < BATCH_ROWS && batch.text.len() < BATCH_BYTES {
            if self.split()? {
                self.push_row(batch)?;
            }
            self.has_row = self.lines.advance()?;
        }
        let Some(Doubt { line, column, text }) = self.marks.ambiguity() else { return Ok(()) };
        let (decimal, thousands) = (text.replace(',', ".") + "0", text.replace([',', '.'], ""));
        Err(Failure::at_line(
            &self.lines.file,
            *line,
            format!("{column} = {text} is ambiguous here: write {decimal} or {thousands}"),
        ))
    }

    /// Splits the current row, which quotes may carry on over more lines. False for a comment.
    fn split(&mut self) -> Outcome<bool> {
        if self.lines.is_comment() {
            return Ok(self.header.roles[0].is_none()
                && self.fields.split(&self.lines.current)
                && self.is_complete_row());
        }
        while !self.fields.split(&self.lines.current) {
            self.lines.current.push('\n');
            let is_too_long = self.lines.current.len() > LONGEST_ROW_BYTES
                || self.lines.source.number() - self.lines.number >= MOST_LINES_IN_A_ROW;
            if is_too_long || !self.lines.extend()? {
                return Err(self.lines.refuse("a quote is opened and not closed"));
            }
        }
        Ok(true)
    }

    /// A row whose label happens to begin with `#` must not be lost as a comment.
    fn is_complete_row(&self) -> bool {
        let is_filled = |(field, role): (&str, &Option<usize>)| {
            role.is_none() || parse_number(&field.replacen(',', ".", 1)).is_some()
        };
        self.fields.iter().count() == self.header.roles.len()
            && self.fields.iter().zip(&self.header.roles).all(is_filled)
    }

    /// An extra field can also come from a decimal comma or a stray cell, so only what R and pandas
    /// write counts: a name in quotes, or else a first row number where commas do not separate.
    fn starts_with_row_name(&self) -> bool {
        let fields: Vec<&str> = self.fields.iter().collect();
        let is_name = self.lines.current.starts_with('"')
            || (matches!(fields[..], ["0" | "1", ..]) && self.header.separator != b',');
        is_name && fields.len() == self.header.roles.len() + 1 && fields.last() != Some(&"")
    }

    fn push_row(&mut self, batch: &mut Batch) -> Outcome {
        let (line, mut fields) = (self.lines.number, self.fields.iter());
        let miscounted = || {
            let (found, wanted, header) =
                (self.fields.iter().count(), self.header.roles.len(), self.header.line);
            self.lines.refuse(format!(
                "this row has {found} fields, but the header on line {header} has {wanted}"
            ))
        };
        for (role, name) in self.header.roles.iter().zip(&self.header.names) {
            // A separator at the end of the header makes a nameless column that rows may leave out.
            let field = fields.next().or(name.is_empty().then_some("")).ok_or_else(miscounted)?;
            let Some(role) = *role else {
                push_cell(&mut batch.text, field);
                continue;
            };
            let Argument { name, range, .. } = self.wanted[role];
            let value = self.marks.read(field, line, name, &mut batch.text);
            batch.columns[role].push(value.ok_or_else(|| {
                self.lines.refuse(format!("{name} = {field:?} is not valid: it must be {range}"))
            })?);
            batch.text.push(',');
        }
        if fields.any(|extra| !extra.is_empty()) {
            return Err(miscounted());
        }
        batch.lines.push(line);
        batch.ends.push(batch.text.len());
        Ok(())
    }
}

/// The header, and whether `lines` now stands on a row below it. A title may name the columns too,
/// so the header is the last line that does before the rows begin.
fn find_header(lines: &mut Lines, wanted: &[Argument]) -> Outcome<(Header, bool)> {
    let (mut best, mut has_row): (Option<Header>, _) = (None, false);
    while lines.advance()? {
        let reading = Header::best_reading(&lines.current, lines.number, wanted);
        let complete = best.as_ref().filter(|best| best.found() == wanted.len());
        if reading.found() == wanted.len()
            || best.as_ref().is_none_or(|best| reading.found() > best.found())
        {
            best = Some(reading);
        } else if complete.is_some_and(|header| {
            !lines.is_comment() || header.roles[0].is_none() && !lines.current.starts_with("# ")
        }) {
            has_row = true;
            break;
        } else if complete.is_none() && lines.number > MOST_LINES_BEFORE_HEADER {
            break;
        }
    }
    let header = best.ok_or_else(|| {
        Failure::in_file(
            &lines.file,
            "the table is empty: it needs a header that names its columns",
        )
    })?;
    match header.fault(wanted) {
        Some(fault) => Err(Failure::at_line(&lines.file, header.line, fault)),
        None => Ok((header, has_row)),
    }
}
