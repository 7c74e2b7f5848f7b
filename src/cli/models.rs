//! Finds the model that an argument or a saved file means.

use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::engine::checking::regression::Header;
use crate::engine::syntax::decode::decode;
use crate::{Error, Handle};

pub const EXTENSION: &str = "rules";
const FIELD: &str = "model";

/// The models of one command. Each is read once.
#[derive(Default)]
pub struct Models(Mutex<Vec<(PathBuf, Result<Handle, Error>)>>);

impl Models {
    pub fn load(&self, path: &Path) -> Result<Handle, Error> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut loaded = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = loaded.iter().find(|(known, _)| *known == identity) {
            return known.clone();
        }
        let model = Handle::load(path);
        loaded.push((identity, model.clone()));
        model
    }
}

/// The model that stands for a calculus on the command line: a path, or `NAME` for `NAME.rules`.
pub fn named(argument: &str) -> Option<PathBuf> {
    let with_extension = PathBuf::from(format!("{argument}.{EXTENSION}"));
    let is_path = argument.contains(['.', '/', '\\']) || Path::new(argument).is_file();
    let is_short = !Path::new(argument).is_file() && with_extension.is_file();
    if is_short { Some(with_extension) } else { is_path.then(|| argument.into()) }
}

/// The model that the leading comment of a file names.
pub fn recorded_in(file: &Path) -> Option<PathBuf> {
    use std::io::Read;
    let mut start = Vec::new();
    // Opening a pipe would take its input away.
    std::fs::File::open(Some(file).filter(|file| file.is_file())?)
        .ok()?
        .take(1 << 16)
        .read_to_end(&mut start)
        .ok()?;
    let text = decode(&start);
    let named = Header::of(&text).values(FIELD).next()?;
    Some(file.parent().unwrap_or(Path::new("")).join(named))
}

/// `EXTENSION.rules` in the folder of a program, in one above it, or in the current one.
pub fn beside(file: &Path, extension: &str) -> Option<PathBuf> {
    let folders = file.ancestors().skip(1).chain([Path::new("")]);
    let is_its_own = extension == EXTENSION;
    folders
        .map(|folder| folder.join(format!("{extension}.{EXTENSION}")))
        .find(|model| !is_its_own && model.is_file())
}

/// The way from a folder to a file, with `/` between its steps.
pub fn relative(folder: &Path, file: &Path) -> String {
    let [from, to] =
        [folder, file].map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()));
    let shared =
        from.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf =
        if shared == 0 { to } else { up.chain(to.components().skip(shared)).collect() };
    path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The text of a file for `folder`, with a line by which it finds its model again. The path is
/// relative, so that the two can move together.
pub fn with_record(folder: &Path, calculus: Handle, contents: &str) -> String {
    let Some(file) = calculus.0.file else { return contents.to_owned() };
    let line = format!("// {FIELD}: {}\n", relative(folder, Path::new(file.path)));
    let title = contents
        .split_inclusive('\n')
        .next()
        .filter(|first| first.starts_with("//"))
        .unwrap_or_default();
    format!("{title}{line}{}", &contents[title.len()..])
}
