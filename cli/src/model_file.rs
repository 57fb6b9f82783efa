//! The model file of a command, with its `--set` values.

use std::path::{Path, PathBuf};

use clap::Args;
use ringfield::models::{Description, Model};
use ringfield::{Error, Origin};

use crate::failure::{Failure, Outcome};

#[derive(Args)]
pub struct ModelFile {
    /// The model file, a .yaml file of NNMT, or - for standard input; `ringfield new` prints one
    #[arg(value_name = "MODEL")]
    path: PathBuf,

    /// Replace a value of the file, as in network.epsp_mv=0.2; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// An analysis file of NNMT, which gives the frequencies for its network file
    #[arg(long, value_name = "FILE")]
    analysis: Option<PathBuf>,
}

fn located(name: &str, error: &Error) -> Failure {
    match error.origin() {
        Some(Origin::Line(line)) => Failure::at_line(name, line, error.message()),
        Some(Origin::Override) => Failure::in_file("--set", error.message()),
        _ => Failure::in_file(name, error),
    }
}

impl ModelFile {
    fn overrides(&self) -> Outcome<Vec<(&str, &str)>> {
        let malformed = |setting| {
            Failure::Refused(format!("--set {setting}: write KEY=VALUE, as in network.epsp_mv=0.2"))
        };
        self.set
            .iter()
            .map(|setting| setting.split_once('=').ok_or_else(|| malformed(setting)))
            .collect()
    }

    fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// An error about one of its keys.
    pub fn failure(&self, error: &Error) -> Failure {
        located(
            &if self.is_standard_input() {
                "standard input".into()
            } else {
                self.path.to_string_lossy()
            },
            error,
        )
    }

    pub fn description(&self) -> Outcome<Description> {
        let overrides = self.overrides()?;
        let read = if self.is_standard_input() {
            Description::read(std::io::stdin().lock(), Path::new(""))
        } else {
            Description::open(&self.path)
        };
        let mut description = read.map_err(|error| self.failure(&error))?;
        if let Some(path) = &self.analysis {
            let (name, file) = crate::commands::open(path)?;
            description.add_nnmt_analysis(file).map_err(|error| located(&name, &error))?;
        }
        overrides
            .iter()
            .try_for_each(|(key, value)| description.set(key, value))
            .map_err(|error| self.failure(&error))?;
        Ok(description)
    }

    pub fn read(&self) -> Outcome<Model> {
        self.description()?.model().map_err(|error| self.failure(&error))
    }
}
