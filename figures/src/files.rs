//! Writing a file without ever leaving half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file that is written beside its place and renamed at the end, so that an interrupted run leaves
/// the earlier one whole.
pub struct Output {
    file: File,
    /// Where it is and where it goes; `None` for a device or a pipe, which cannot be replaced.
    move_from_to: Option<(TempPath, PathBuf)>,
    name: String,
}

fn failure(name: &str, error: &io::Error) -> Error {
    format!("cannot write {name}: {error}").into()
}

impl Output {
    /// # Errors
    /// Here and below: if it cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let (file, move_from_to) = Self::open(path).map_err(|error| failure(&name, &error))?;
        Ok(Self { file, move_from_to, name })
    }

    fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            return Ok((File::options().write(true).open(path)?, None));
        }
        // A link keeps pointing at the file.
        let place = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let stem = String::from_iter(
            place.file_name().unwrap_or_default().to_string_lossy().chars().take(50),
        );
        // Opened by us, so that it gets the user's usual permissions and not a temporary file's.
        let aside = tempfile::Builder::new()
            .prefix(&format!("{stem}."))
            .suffix(".part")
            .make_in(place.parent().unwrap_or(&place), |path| File::create_new(path))?;
        earlier.map_or(Ok(()), |earlier| aside.as_file().set_permissions(earlier.permissions()))?;
        let (file, aside) = aside.into_parts();
        Ok((file, Some((aside, place))))
    }

    /// Adds to it.
    pub fn append(&mut self, contents: &[u8]) -> Result<()> {
        self.file.write_all(contents).map_err(|error| failure(&self.name, &error))
    }

    /// Puts it in its place. If it is dropped instead, it is removed.
    pub fn finish(self) -> Result<()> {
        drop(self.file);
        self.move_from_to
            .map_or(Ok(()), |(aside, place)| aside.persist(place))
            .map_err(|refusal| failure(&self.name, &refusal.error))
    }
}

pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let mut output = Output::create(path)?;
    output.append(contents)?;
    output.finish()
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path)
        .map_err(|error| format!("cannot create the folder {}: {error}", path.display()).into())
}
