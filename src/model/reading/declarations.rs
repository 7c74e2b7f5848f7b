//! What the files of a model declare, with the notation still unread.

use super::{Foreign, Text};
use crate::Span;

#[derive(Default)]
pub struct Declarations {
    /// Whether everything that other declarations may use could be read.
    pub is_whole: bool,
    /// The name and the source.
    pub calculus: Option<(Text, String)>,
    pub sorts: Vec<SortText>,
    pub subsets: Vec<SubsetText>,
    pub notations: Vec<NotationText>,
    pub relations: Vec<RelationText>,
    /// Each is `FORM of FORM`.
    pub closures: Vec<Text>,
    pub program: Option<ProgramText>,
    pub lemmas: Vec<LemmaText>,
    /// Lines of premises.
    pub examples: Vec<Text>,
    pub variants: Vec<VariantText>,
    pub ott: Foreign,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SortKeyword {
    Names,
    Numbers,
    Syntax,
}

pub struct SortText {
    pub keyword: SortKeyword,
    pub roots: Vec<Text>,
    /// Each with its attributes.
    pub forms: Vec<Text>,
}

/// A subset or a context.
pub struct SubsetText {
    pub roots: Vec<Text>,
    pub of: Text,
    /// For a context, a root of the sort of its hole.
    pub hole: Option<Text>,
    pub patterns: Vec<Text>,
}

#[derive(Clone)]
pub struct NotationText {
    pub form: Text,
    pub meaning: Text,
}

/// A judgment or a function.
pub struct RelationText {
    pub form: Text,
    pub returns: Option<Text>,
    pub rules: Vec<RuleText>,
}

/// A rule, a clause, or the body of a lemma.
pub struct RuleText {
    pub name: Option<Text>,
    /// A line may have several premises.
    pub premises: Vec<Text>,
    pub conclusion: Text,
}

pub struct ProgramText {
    pub metavariable: Text,
    /// For `type` and for `eval`: the result, and the premise that gives it.
    pub queries: [Option<(Text, Text)>; 2],
}

pub struct LemmaText {
    pub name: Text,
    pub source: String,
    /// The metavariables that make its case, if it names them.
    pub case: Option<Text>,
    pub hypotheses: Vec<Text>,
    pub conclusions: Vec<Text>,
}

pub struct VariantText {
    pub is_repair: bool,
    pub name: Text,
    pub change: String,
    pub changes: Vec<ChangeText>,
    pub span: Span,
}

pub enum ChangeText {
    /// A rule, or one of the new clauses of a function.
    Rule(RuleText),
    /// The clause with this number or name.
    Clause(Text, RuleText),
    Without(Text),
    Subset(SubsetText),
}
