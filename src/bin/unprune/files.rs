//! Writing files without losing any.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The files that were read, each with what was read from it.
#[derive(Default)]
pub struct Inputs(Vec<(&'static str, PathBuf)>);

impl Inputs {
    pub fn with(mut self, what: &'static str, path: &Path) -> Self {
        self.0.extend(path.canonicalize().ok().map(|path| (what, path)));
        self
    }

    /// Refuses a path that leads to one of the inputs. Completion makes that an easy slip.
    pub fn check(&self, path: &Path) -> Result<(), String> {
        let target = path.canonicalize().ok();
        match self.0.iter().find(|(_, input)| Some(input) == target.as_ref()) {
            Some((what, _)) => {
                Err(format!("{what} was read from {}; choose another name", path.display()))
            }
            None => Ok(()),
        }
    }

    /// Writes a script or a picture, anywhere but over an input.
    pub fn write(&self, path: &Path, text: &str) -> Result<(), String> {
        self.check(path)?;
        write_atomically(path, text)
    }
}

/// Replaces a file in one step, so that a crash or a full disk leaves the old one whole.
fn write_atomically(path: &Path, text: &str) -> Result<(), String> {
    replace(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // Renaming over a link would replace the link, not the file that it leads to.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only, or not an ordinary file"));
    }
    let temporary = path.with_file_name(format!(".unprune-{}.tmp", std::process::id()));
    let mut file = File::create_new(&temporary)?;
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(text.as_bytes()))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, &path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}
