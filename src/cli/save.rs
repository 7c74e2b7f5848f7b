//! Writes files so that a crash leaves the old contents or the new, never a mixture.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::app::Failure;
use crate::{Counterexample, Handle};

pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(Failure::cannot("make the folder", folder))
}

/// The start of the name of a file that is still being written.
pub const UNFINISHED: &str = ".unfinished-";

pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if fs::symlink_metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, contents).map_err(Failure::cannot("write", path));
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || {
        let mut file = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(folder, |path| File::create_new(path))?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        // Makes the new name durable too. Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok::<(), std::io::Error>(())
    };
    write().map_err(Failure::cannot("write", path))
}

/// Keeps letters and digits, joined by hyphens.
pub fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    format!("{:.80}", words.join("-").to_lowercase())
}

/// Saves under `stem`, or `stem-2` and so on, so that no other file is overwritten or repeated.
pub fn beside_others(
    folder: &Path,
    stem: &str,
    calculus: Handle,
    contents: &str,
) -> Result<PathBuf, Failure> {
    make_folder(folder)?;
    let mut number = 1;
    loop {
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        let path = folder.join(format!("{}{suffix}.{}", slug(stem), calculus.name()));
        if !path.exists() {
            return write_atomically(&path, contents.as_bytes()).map(|()| path);
        }
        if fs::read(&path).is_ok_and(|existing| existing == contents.as_bytes()) {
            return Ok(path);
        }
        number += 1;
    }
}

/// Saves a counterexample, if a folder is given, under a name that tells its rules and claim.
pub fn counterexample(
    folder: Option<&Path>,
    found: &Counterexample,
) -> Result<Option<String>, Failure> {
    let changes: Vec<String> =
        found.rules.changes().map(|(verb, id)| format!("{verb}-{id}")).collect();
    let stem = if changes.is_empty() {
        format!("{}-{}", found.rules, found.claim)
    } else {
        changes.join("-")
    };
    let saved =
        folder.map(|folder| beside_others(folder, &stem, found.rules.calculus(), &found.to_file()));
    Ok(saved.transpose()?.map(|path| path.display().to_string()))
}
