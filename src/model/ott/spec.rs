//! What Ott files declare, with their terms still unread.

use crate::Span;
use crate::model::reading::{RuleText, Text};

#[derive(Default)]
pub struct Spec {
    pub metavars: Vec<Metavar>,
    pub nonterminals: Vec<Nonterminal>,
    /// `v <:: t`.
    pub subrules: Vec<[Text; 2]>,
    /// `E _:: t :: t`.
    pub contexts: Vec<[Text; 3]>,
    /// The names of the functions in `substitutions`.
    pub substitutions: Vec<String>,
    /// `a left b`.
    pub parsing: Vec<[Text; 3]>,
    pub definitions: Vec<Definition>,
}

/// `{{ name body }}`.
pub struct Hom {
    pub name: String,
    pub body: String,
}

pub struct Metavar {
    pub roots: Vec<Text>,
    pub is_index: bool,
    pub homs: Vec<Hom>,
}

pub struct Nonterminal {
    pub roots: Vec<Text>,
    pub productions: Vec<Production>,
}

pub struct Production {
    /// With its prefix.
    pub name: String,
    pub elements: Vec<String>,
    /// Whether it is flagged `M` or `S`, and so has no constructor.
    pub is_meta: bool,
    /// What stands in each `(+ +)`.
    pub bindings: Vec<Text>,
    pub homs: Vec<Hom>,
    pub span: Span,
}

/// A `defn`, or a `fun` with its result.
pub struct Definition {
    pub head: Production,
    pub returns: Option<Text>,
    pub rules: Vec<RuleText>,
}

impl Hom {
    pub fn is_for_a_prover(&self) -> bool {
        matches!(&*self.name, "coq" | "isa" | "hol" | "lem" | "ocaml")
            || self.name.chars().all(|c| "ichlo".contains(c))
    }
}

impl Production {
    pub fn prover_code(&self) -> impl Iterator<Item = &Hom> {
        self.homs.iter().filter(|hom| hom.is_for_a_prover())
    }
}
