//! A paper's own numbers beside ours, and its errors.

use serde::Serialize;

/// What we find on recomputing a paper.
#[derive(Clone, Debug, Serialize)]
pub struct Findings {
    /// The numbers that it states.
    pub stated: Vec<StatedNumber>,
    /// Where we depart from it.
    pub errata: Vec<Erratum>,
}

/// A number in a paper, and ours. Texts may hold LaTeX between dollar signs.
#[derive(Clone, Debug, Serialize)]
pub struct StatedNumber {
    /// What it measures, and where.
    pub quantity: String,
    /// The paper's value.
    pub stated: f64,
    /// Ours.
    pub ours: f64,
    /// Why they differ, if they do by more than rounding.
    pub note: String,
}

impl StatedNumber {
    pub(crate) fn new(quantity: &str, stated: f64, ours: f64) -> Self {
        Self { quantity: quantity.to_owned(), stated, ours, note: String::new() }
    }

    pub(crate) fn noting(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

/// An error in a paper. Texts may hold LaTeX between dollar signs.
#[derive(Clone, Debug, Serialize)]
pub struct Erratum {
    /// Its number among those of its source.
    pub number: u32,
    /// The error in one sentence.
    pub title: &'static str,
    /// The reason, and what we do instead.
    pub text: &'static str,
    /// What difference it makes.
    pub corrections: Vec<Correction>,
}

impl Erratum {
    /// From the title, text and corrections of each.
    pub(crate) fn numbered(
        errata: impl IntoIterator<Item = (&'static str, &'static str, Vec<Correction>)>,
    ) -> Vec<Self> {
        (1..)
            .zip(errata)
            .map(|(number, (title, text, corrections))| Self { number, title, text, corrections })
            .collect()
    }
}

/// One quantity, computed by following the print and by following the mathematics.
#[derive(Clone, Debug, Serialize)]
pub struct Correction {
    /// What is measured.
    pub quantity: &'static str,
    /// Its value as printed, or by the formula as printed.
    pub printed: f64,
    /// Its value once corrected.
    pub corrected: f64,
}

impl Correction {
    pub(crate) fn new(quantity: &'static str, printed: f64, corrected: f64) -> Self {
        Self { quantity, printed, corrected }
    }
}

#[cfg(test)]
mod tests {
    const HEAD: &str = "# Errata

Where a source paper errs, we follow the mathematics. The report gives the reason for each of these, with the
printed and the corrected value, and `ringfield explain` shows those of one equation. The page of each model says
which change its results. A test writes this page from the catalogue.
";

    #[test]
    fn the_page_of_errata_is_that_of_the_catalogue() {
        let mut page = HEAD.to_owned();
        for source in crate::SOURCES {
            let (errata, equations) =
                ((source.findings)().unwrap().errata, (source.equations)().unwrap());
            if !errata.is_empty() {
                page += &format!(
                    "\n## {}\n\n| | Erratum | Equations |\n|---|---|---|\n",
                    source.authors
                );
            }
            for erratum in errata {
                let concerned =
                    equations.iter().filter(|equation| equation.errata.contains(&erratum.number));
                let labels = Vec::from_iter(concerned.map(crate::Equation::label)).join(", ");
                page += &format!(
                    "| {} | {} | {labels} |\n",
                    erratum.number,
                    erratum.title.replace('|', r"\vert ")
                );
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/errata.md");
        if std::env::var_os("RINGFIELD_REGENERATE").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), page);
    }
}
