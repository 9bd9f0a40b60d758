//! Writing files without losing any.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

/// What was read from a script, as messages call it.
const SCRIPT: &str = "the script";

/// The files that were read, which nothing may be written over.
#[derive(Default)]
pub struct Inputs(Vec<Input>);

struct Input {
    /// What was read from it.
    what: &'static str,
    /// Where it was. That still counts if an editor has put a new version in its place.
    path: Option<PathBuf>,
    /// The file itself, under whatever name or link.
    handle: Option<Handle>,
}

impl Input {
    fn at(what: &'static str, path: &Path) -> Self {
        // Opening a pipe a second time could wait for ever.
        let handle = path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        Self { what, path: path.canonicalize().ok(), handle }
    }

    fn is(&self, other: &Self) -> bool {
        (self.path.is_some() && self.path == other.path)
            || (self.handle.is_some() && self.handle == other.handle)
    }
}

impl Inputs {
    pub fn with(mut self, what: &'static str, path: Option<&Path>) -> Self {
        self.0.extend(path.map(|path| Input::at(what, path)));
        self
    }

    /// Adds the file that commands are read from, and the one that standard input may be.
    pub fn with_script(mut self, path: Option<&Path>) -> Self {
        self.0.push(Input { what: "standard input", path: None, handle: Handle::stdin().ok() });
        self.with(SCRIPT, path.filter(|&path| path != "-"))
    }

    /// Lets the script be written over, since nothing would be lost.
    pub fn release_script(&mut self) {
        self.0.retain(|input| input.what != SCRIPT);
    }

    /// Refuses a path that leads to one of the inputs. Completion makes that an easy slip.
    pub fn check(&self, path: &Path) -> Result<(), String> {
        let target = Input::at("", path);
        match self.0.iter().find(|input| input.is(&target)) {
            Some(Input { what, .. }) => {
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
