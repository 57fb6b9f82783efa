//! `ringfield validate`.

use std::io::{self, Write};

use ringfield::internal::significant;
use ringfield_figures::{Format, plot_validation};
use ringfield_theory::validation::{Options, Validation, validate};

use crate::arguments::Validate;
use crate::failure::{Failure, Outcome, tell};
use crate::progress;

pub fn run(options: &Validate, out: &mut impl Write) -> Outcome {
    options.plot.as_deref().map(Format::of).transpose()?;
    let (model, choices) =
        (options.model.read()?, Options { duration_s: options.duration_s, seed: options.seed });
    let outcome = progress::shown(false, |progress| validate(&model, choices, progress));
    let outcome = outcome.map_err(|error| Failure::Refused(error.to_string()))?;
    let plotted = options.plot.as_deref().map(|path| plot_validation(&outcome, path)).transpose();
    model.warnings().iter().for_each(|warning| tell("warning", warning));
    let printed = if options.json {
        outcome.known_limits.iter().for_each(|limit| tell("known limit", limit));
        writeln!(out, "{:#}", serde_json::json!(outcome))
    } else {
        summarise(&outcome, out)
    };
    plotted?;
    let failed = outcome.comparisons.iter().filter(|each| !each.agrees);
    let failed: Vec<_> =
        failed.map(|each| format!("{} differs from its simulation", each.path)).collect();
    if failed.is_empty() { Ok(printed?) } else { Err(Failure::Checks(failed)) }
}

fn summarise(outcome: &Validation, out: &mut impl Write) -> io::Result<()> {
    let width = outcome.comparisons.iter().map(|each| each.path.len()).max().unwrap_or(0);
    writeln!(out, "Simulated {}.\n", outcome.description)?;
    writeln!(
        out,
        "{:width$}  {:>10}  {:>10}  {:>10}  {:>10}",
        "", "theory", "simulation", "std. error", "tolerance"
    )?;
    for each in &outcome.comparisons {
        let numbers =
            [(each.theory, 4), (each.simulation, 4), (each.standard_error, 2), (each.tolerance, 2)];
        let cells =
            numbers.map(|(value, digits)| format!("  {:>10}", significant(value, digits))).concat();
        writeln!(
            out,
            "{:width$}{cells}  {}",
            each.path,
            if each.agrees { "agrees" } else { "DIFFERS" }
        )?;
    }
    if !outcome.known_limits.is_empty() {
        writeln!(out, "\nKnown limits of the theory that apply here:")?;
        let layout = textwrap::Options::new(90).initial_indent("- ").subsequent_indent("  ");
        outcome
            .known_limits
            .iter()
            .try_for_each(|limit| writeln!(out, "{}", textwrap::fill(limit, &layout)))?;
    } else if outcome.comparisons.iter().any(|each| !each.agrees) {
        writeln!(out, "\nNo limit of the theory that we know of explains this.")?;
    }
    let [simulated, run, build] =
        [outcome.timing.simulated_s, outcome.timing.run_s, outcome.timing.build_s]
            .map(|each| significant(each, 3));
    writeln!(out, "\n{simulated} s simulated in {run} s, after {build} s to build.")
}
