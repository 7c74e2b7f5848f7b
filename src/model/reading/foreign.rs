//! What Ott files declare beyond sorts and subsets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Problem, RelationText, Text};

#[derive(Default)]
pub struct Foreign {
    /// The files, before they are translated.
    pub files: Vec<Text>,
    pub dialect: Dialect,
    pub defined: Vec<Defined>,
    pub opaque: Vec<Opaque>,
    /// The names of the forms whose binders have no translation.
    pub unread_forms: Vec<(String, Problem)>,
}

/// A judgment or a function.
pub struct Defined {
    pub text: RelationText,
    /// The rules that have no translation, by name.
    pub unread: Vec<(Option<Text>, Problem)>,
}

/// A form that the files do not define by rules.
pub struct Opaque {
    pub form: Text,
    /// Its sort, unless it is a premise.
    pub returns: Option<Text>,
    /// What the files say that it means.
    pub meaning: Option<Text>,
}

/// How the notation differs in a model that includes Ott files.
#[derive(Clone, Default)]
pub struct Dialect {
    pub is_ott: bool,
    /// Terminals, which are never taken for metavariables.
    pub keywords: FxHashSet<String>,
    /// The roots of the metavariables for premises.
    pub formulas: Vec<String>,
    /// The index variables, if they are numbers too.
    pub indices: Vec<String>,
    /// Whether one blank is enough between premises.
    pub joins_premises: bool,
    /// By the name of each form.
    pub levels: FxHashMap<String, Level>,
    /// The LaTeX for terminals.
    pub tex: FxHashMap<String, String>,
}

#[derive(Clone)]
pub struct Level {
    pub rank: u32,
    pub side: Option<Side>,
    /// The forms with which `parsing` compares it.
    pub rivals: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}
