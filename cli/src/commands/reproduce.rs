//! `ringfield reproduce`.

use std::io::{self, Write};
use std::path::Path;

use ringfield_figures::Report;
use ringfield_theory::{SOURCES, find_source};

use crate::arguments::{Reproduce, Simulation};
use crate::failure::{Failure, Outcome, tell};

pub fn run(options: &Reproduce, out: &mut impl Write) -> Outcome {
    let named = options.sources.iter().map(|name| find_source(name).map(|source| source.name));
    let named = named.collect::<Result<Vec<_>, _>>().map_err(Failure::Refused)?;
    let sources: Vec<_> = SOURCES
        .iter()
        .copied()
        .filter(|source| named.is_empty() || named.contains(&source.name))
        .collect();
    if options.simulation != Simulation::None {
        tell(
            "note",
            "this version has no simulator, so simulation panels are left out and their equations \
             skipped",
        );
    }
    let report = Report::write(&sources, &options.out)?;
    let (printed, failures) = (summarise(&report, &options.out, out), report.failures());
    if failures.is_empty() { Ok(printed?) } else { Err(Failure::Checks(failures)) }
}

fn summarise(report: &Report, folder: &Path, out: &mut impl Write) -> io::Result<()> {
    for chapter in &report.chapters {
        writeln!(out, "{}", chapter.source.authors)?;
        writeln!(out, "  {} equations: {}", chapter.equations.len(), chapter.tally())?;
        writeln!(out, "  {} figures: {}", chapter.figures.len(), chapter.claim_tally())?;
    }
    writeln!(out, "Open {} in a browser.", folder.join("index.html").display())
}
