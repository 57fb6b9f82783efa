//! Writing a file without ever leaving half of one.

use std::io::{self, Write};
use std::path::Path;

use crate::Result;

/// Writes beside `path` and then renames, so that an interrupted run leaves the earlier file whole.
pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    write_aside(path, contents)
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path)
        .map_err(|error| format!("cannot create the folder {}: {error}", path.display()).into())
}

fn write_aside(path: &Path, contents: &[u8]) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by us, so that it gets the user's usual permissions and not a temporary file's.
    let mut aside = tempfile::Builder::new()
        .prefix(".ringfield-")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    aside.write_all(contents)?;
    aside.persist(path).map(drop).map_err(|failure| failure.error)
}
