//! The model file of a command, with its `--set` values.

use std::path::{Path, PathBuf};

use clap::Args;
use ringfield::models::Model;
use ringfield::{Error, Origin};

use crate::failure::{Failure, Outcome};

#[derive(Args)]
pub struct ModelFile {
    /// The model file, or - for standard input; `ringfield new` prints one
    #[arg(value_name = "MODEL")]
    path: PathBuf,

    /// Replace a value of the file, as in network.epsp_mv=0.2; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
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

    pub fn read(&self) -> Outcome<Model> {
        let overrides = self.overrides()?;
        let (name, file) = crate::commands::open(&self.path)?;
        let folder = self.path.parent().unwrap_or(Path::new(""));
        Model::read(file, folder, &overrides).map_err(|error| located(&name, &error))
    }
}
