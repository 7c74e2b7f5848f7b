//! The sorts and forms of a model. Judgments, functions, notations and built-ins are forms too, so
//! that one parser and one printer serve for all.

use rustc_hash::FxHashMap;

use super::words::{is_suffix, plain, primes_last};
use super::{Head, Term};
use crate::model::reading::Dialect;
use crate::{Name, Span};

pub type SortId = usize;
pub type FormId = usize;

/// The sort of judgments and other premises.
pub const PREMISE: SortId = 0;
/// A place for a term of any sort.
pub const ANY: SortId = 2;
pub const NUMBER: SortId = 4;
/// It has one term, so that a list of it is a length or a position.
pub const UNIT: SortId = 6;

/// The level of function calls, notations and `E[t]`. Forms have higher ones.
pub const TIGHTEST: u32 = 1;
/// Neighbouring forms are this far apart, which leaves room between them.
pub const LEVEL_STEP: u32 = 4;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Internal,
    /// With its place among the sorts of names.
    Names(usize),
    Numbers,
    Syntax,
    /// The repeated part of a list, where that is more than a metavariable.
    Item,
    List(SortId),
}

pub struct Sort {
    pub name: String,
    pub kind: Kind,
    /// Its constructors. A list has the empty one and then the other.
    pub forms: Vec<FormId>,
    /// The hole that contexts have here.
    pub hole: Option<FormId>,
    /// A bit for each sort of names that its terms can have.
    pub names_held: u64,
    /// Whether some form binds its names.
    pub is_bound: bool,
    /// The fewest forms in a term of it.
    pub least_size: usize,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Builtin {
    Equal,
    Differ,
    Not,
    And,
    Or,
    /// Premises with dots between them.
    Every,
    Fresh,
    Distinct,
    Subst,
    Add,
    Sub,
    Mul,
    Less,
    Generalise(FormId),
    Instance,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Role {
    /// A form of the syntax, which counts towards a size.
    Constructor,
    /// A part of a list.
    Glue,
    Hole,
    /// The judgment, function or closure with this number.
    Relation(usize),
    Notation(usize),
    /// `E[t]`, for the context with this number.
    Plug(usize),
    Builtin(Builtin),
}

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Associativity {
    #[default]
    None,
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub kind: PieceKind,
    /// Whether its declaration has a blank before it.
    pub spaced: bool,
}

#[derive(Clone, PartialEq, Debug)]
pub enum PieceKind {
    Terminal(String),
    Slot,
    List(Separator),
}

#[derive(Clone, PartialEq, Debug, Default)]
pub struct Separator {
    /// Empty if there is none.
    pub text: String,
    /// As it is printed between items.
    pub shown: String,
    /// Whether one more stands before the list, or after it, unless the list is empty.
    pub leads: bool,
    pub trails: bool,
}

/// A slot, or one column of the list in it.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Part {
    pub slot: usize,
    pub column: Option<usize>,
}

/// Binds the names of `sort` that stand in the part `at`.
#[derive(Clone)]
pub struct Binder {
    pub at: Part,
    pub sort: SortId,
    pub scope: Vec<Part>,
}

#[derive(Clone)]
pub struct Form {
    pub sort: SortId,
    pub role: Role,
    pub layout: Vec<Piece>,
    pub slots: Vec<SortId>,
    /// The metavariables by which it was declared, one term for each slot.
    pub parameters: Vec<Term>,
    pub level: u32,
    pub associativity: Associativity,
    pub binders: Vec<Binder>,
    /// If it is a variable, the sort of its name.
    pub variable: Option<SortId>,
    /// Whether each binder is one name over whole slots.
    pub binds_simply: bool,
    /// A bit for each slot that holds a context, whose hole is not this term's.
    pub shielded: u64,
    /// What follows `:` in a mark that picks this form where the text fits two.
    pub name: String,
    pub span: Span,
}

impl Form {
    pub fn new(sort: SortId, role: Role, layout: Vec<Piece>, slots: Vec<SortId>) -> Form {
        Form {
            sort,
            role,
            layout,
            slots,
            parameters: Vec::new(),
            level: TIGHTEST,
            associativity: Associativity::None,
            binders: Vec::new(),
            variable: None,
            binds_simply: true,
            shielded: 0,
            name: String::new(),
            span: Span::NONE,
        }
    }

    /// Whether it only embeds another sort.
    pub fn is_injection(&self) -> bool {
        self.role == Role::Constructor
            && matches!(self.layout[..], [Piece { kind: PieceKind::Slot, .. }])
    }

    fn is_operand(&self, piece: Option<&Piece>, slot: Option<&SortId>) -> bool {
        self.layout.len() > 1
            && !matches!(self.role, Role::Plug(_))
            && piece.is_some_and(|piece| piece.kind == PieceKind::Slot)
            && slot == Some(&self.sort)
    }

    pub fn is_left_open(&self) -> bool {
        self.is_operand(self.layout.first(), self.slots.first())
    }

    pub fn is_right_open(&self) -> bool {
        self.is_operand(self.layout.last(), self.slots.last())
    }

    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.layout.iter().filter_map(|piece| match &piece.kind {
            PieceKind::Terminal(text) => Some(text.as_str()),
            _ => None,
        })
    }

    /// Its slots, with those lists in columns that a binder speaks of so.
    pub fn parts<'a>(&'a self, signature: &'a Signature) -> impl Iterator<Item = Part> + 'a {
        (0..self.slots.len()).flat_map(move |slot| {
            let mut named =
                self.binders.iter().flat_map(|binder| binder.scope.iter().chain([&binder.at]));
            let is_split = named.any(|part| part.slot == slot && part.column.is_some());
            let columns = if is_split { signature.columns(self.slots[slot]).len() } else { 1 };
            (0..columns).map(move |column| Part { slot, column: is_split.then_some(column) })
        })
    }
}

impl Part {
    pub fn covers(self, other: Part) -> bool {
        self.slot == other.slot && (self.column.is_none() || self.column == other.column)
    }
}

pub struct Root {
    pub text: String,
    pub sort: SortId,
    /// The subset or context that it ranges over.
    pub subset: Option<usize>,
    pub is_context: bool,
    pub span: Span,
}

pub struct Signature {
    pub sorts: Vec<Sort>,
    pub forms: Vec<Form>,
    pub roots: Vec<Root>,
    pub root_numbers: FxHashMap<String, usize>,
    pub name_sorts: Vec<SortId>,
    pub dialect: Dialect,
}

impl Default for Signature {
    fn default() -> Signature {
        let mut signature = Signature {
            sorts: Vec::new(),
            forms: Vec::new(),
            roots: Vec::new(),
            root_numbers: FxHashMap::default(),
            name_sorts: Vec::new(),
            dialect: Dialect::default(),
        };
        signature.add_sort("premise", Kind::Internal, Span::NONE);
        signature.add_sort("term", Kind::Internal, Span::NONE);
        signature.add_sort("number", Kind::Numbers, Span::NONE);
        signature.add_sort("index", Kind::Internal, Span::NONE);
        signature.add_form(Form::new(UNIT, Role::Glue, Vec::new(), Vec::new()));
        signature
    }
}

/// Every sort is followed by that of its lists.
pub fn list_of(sort: SortId) -> SortId {
    sort + 1
}

impl Signature {
    pub fn add_sort(&mut self, name: &str, kind: Kind, span: Span) -> SortId {
        let sort = self.sorts.len();
        for kind in [kind, Kind::List(sort)] {
            self.sorts.push(Sort {
                name: name.to_owned(),
                kind,
                forms: Vec::new(),
                hole: None,
                names_held: 0,
                is_bound: false,
                least_size: usize::MAX,
                span,
            });
        }
        for slots in [vec![], vec![sort, list_of(sort)]] {
            self.add_form(Form::new(list_of(sort), Role::Glue, Vec::new(), slots));
        }
        sort
    }

    pub fn add_form(&mut self, form: Form) -> FormId {
        if matches!(form.role, Role::Constructor | Role::Glue) {
            self.sorts[form.sort].forms.push(self.forms.len());
        }
        self.forms.push(form);
        self.forms.len() - 1
    }

    /// The root of a word that is a metavariable, and its usual spelling.
    pub fn metavariable(&self, word: &str) -> Option<(usize, Name)> {
        let word = plain(word.get(..word.len().min(200))?);
        if self.dialect.keywords.contains(&word) {
            return None;
        }
        let is_suffix = |suffix: &str| {
            is_suffix(suffix) || self.dialect.is_ott && is_suffix(&suffix.replace('_', ""))
        };
        let ends = word.char_indices().map(|(at, _)| at).chain([word.len()]).rev();
        ends.map(|end| word.split_at(end)).take_while(|(_, suffix)| is_suffix(suffix)).find_map(
            |(root, suffix)| Some((*self.root_numbers.get(root)?, primes_last(root, suffix))),
        )
    }

    /// The sorts in an item of this list.
    pub fn columns(&self, list: SortId) -> &[SortId] {
        let item = list - 1;
        match self.sorts[item].kind {
            Kind::Item => &self.forms[self.sorts[item].forms[0]].slots,
            _ => &self.forms[self.sorts[list].forms[1]].slots[..1],
        }
    }

    pub fn sort_of(&self, term: &Term) -> SortId {
        match term.head {
            Head::Form(form) => self.forms[form].sort,
            Head::Name(sort, _) | Head::List(sort) => sort,
            Head::Number(_) => NUMBER,
            Head::Meta(root, _) => self.roots[root].sort,
            Head::Dots | Head::Repeat(_) | Head::Grouped | Head::Marked => {
                self.sort_of(&term.parts[0])
            }
        }
    }

    pub fn role_of(&self, term: &Term) -> Option<Role> {
        term.form().map(|form| self.forms[form].role)
    }

    pub fn size(&self, term: &Term) -> usize {
        let own = usize::from(self.role_of(term) == Some(Role::Constructor));
        if term.parts.is_empty() {
            return own;
        }
        own + super::deep(|| term.parts.iter().map(|part| self.size(part)).sum::<usize>())
    }

    /// Whether a form binds a name, and has one part of its own sort.
    pub fn is_abstraction(&self, form: FormId) -> bool {
        let form = &self.forms[form];
        !form.binders.is_empty()
            && form.slots.iter().filter(|slot| **slot == form.sort).count() == 1
    }

    /// The sort of names that a form has as a variable, if it is just that.
    #[inline]
    pub fn variable_of(&self, form: FormId) -> Option<SortId> {
        self.forms[form].variable
    }

    /// Finds the bound names, and the forms that are variables: `x`, or else the only one like `var x`.
    pub fn mark_variables(&mut self) {
        for binder in self.forms.iter().flat_map(|form| &form.binders) {
            self.sorts[binder.sort].is_bound = true;
        }
        for (sort, &names) in self
            .sorts
            .iter()
            .flat_map(|sort| self.name_sorts.iter().map(move |names| (sort, names)))
        {
            let holds_it = |form: &FormId| {
                self.forms[*form].role == Role::Constructor && self.forms[*form].slots == [names]
            };
            let holders: Vec<FormId> = sort.forms.iter().copied().filter(holds_it).collect();
            let only = holders.first().filter(|_| holders.len() == 1 && self.sorts[names].is_bound);
            if let Some(&form) =
                holders.iter().find(|form| self.forms[**form].is_injection()).or(only)
            {
                self.forms[form].variable = Some(names);
            }
        }
    }

    /// Whether a term of `sort` can have a name of the sort `names` in it.
    #[inline]
    pub fn holds(&self, sort: SortId, names: SortId) -> bool {
        self.sorts[sort].names_held & self.sorts[names].names_held != 0
    }

    /// The fewest forms in a term that starts with this one.
    pub fn least_size(&self, form: FormId) -> usize {
        let form = &self.forms[form];
        let own = usize::from(form.role == Role::Constructor);
        form.slots.iter().fold(own, |size, slot| size.saturating_add(self.sorts[*slot].least_size))
    }

    /// Works out what follows from the forms, once all are declared.
    pub fn settle(&mut self) {
        for sort in &mut self.sorts {
            match sort.kind {
                Kind::Names(rank) => (sort.names_held, sort.least_size) = (1 << rank, 0),
                Kind::Numbers => sort.least_size = 0,
                _ => {}
            }
        }
        self.sorts[ANY].names_held = u64::MAX;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in 0..self.forms.len() {
                let form = &self.forms[at];
                if matches!(form.role, Role::Constructor | Role::Glue) {
                    let held =
                        form.slots.iter().fold(0, |all, slot| all | self.sorts[*slot].names_held);
                    let (size, sort) = (self.least_size(at), &mut self.sorts[self.forms[at].sort]);
                    changed |= held & !sort.names_held != 0 || size < sort.least_size;
                    sort.names_held |= held;
                    sort.least_size = sort.least_size.min(size);
                }
            }
        }
    }
}
