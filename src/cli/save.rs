//! Writes files so that a crash leaves the old contents or the new, never a mixture.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::app::Failure;
use super::models;
use crate::report::findings::Listed;
use crate::{Counterexample, Handle, Regression};

pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(Failure::cannot("make the folder", folder))
}

/// Fails now, rather than after a long run, if a file cannot be put at `path`.
pub fn require_place_for(path: &Path) -> Result<(), Failure> {
    if path.is_dir() {
        return Err(Failure::cannot("write", path)("it is a folder"));
    }
    path.parent().map_or(Ok(()), make_folder)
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
    format!("{:.120}", words.join("-").to_lowercase())
}

/// Saves under `stem`, or `stem-2` and so on, so that no other file is overwritten or repeated.
pub fn beside_others(
    folder: &Path,
    stem: &str,
    calculus: Handle,
    contents: &str,
) -> Result<PathBuf, Failure> {
    make_folder(folder)?;
    let contents = &models::with_record(folder, calculus, contents);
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

/// Keeps one file for each claim and clause in `folder`, if one is given. A file is replaced only
/// by a smaller program under the same rules.
pub fn distinct(
    folder: Option<&Path>,
    findings: Vec<(Counterexample, u64)>,
) -> Result<Vec<Listed>, Failure> {
    let listed = |(counterexample, hits)| {
        let saved = folder.map(|folder| keep_smallest(folder, &counterexample)).transpose()?;
        Ok(Listed { counterexample, hits, saved: saved.map(|path| path.display().to_string()) })
    };
    findings.into_iter().map(listed).collect()
}

fn keep_smallest(folder: &Path, found: &Counterexample) -> Result<PathBuf, Failure> {
    let calculus = found.rules.calculus();
    // Clauses may differ only in symbols that a slug drops.
    let digest = found
        .clause
        .bytes()
        .fold(0u16, |digest, byte| digest.wrapping_mul(31).wrapping_add(byte.into()));
    let stem = format!("{}-{digest:04x}", slug(&format!("{} {:.40}", found.claim, found.clause)));
    let path = folder.join(format!("{stem}.{}", calculus.name()));
    let existing = fs::read(&path).ok().and_then(|bytes| {
        Regression::parse(calculus, &crate::engine::syntax::decode::decode(&bytes)).ok()
    });
    match existing {
        Some(saved) if saved.property.rules() != found.rules => {
            beside_others(folder, &stem, calculus, &found.to_file())
        }
        Some(saved) if saved.program.rank() <= found.program.rank() => Ok(path),
        Some(_) => write_atomically(
            &path,
            models::with_record(folder, calculus, &found.to_file()).as_bytes(),
        )
        .map(|()| path),
        None => beside_others(folder, &stem, calculus, &found.to_file()),
    }
}
