//! The compiled form of a model.

use rustc_hash::FxHashMap;

use super::{Menu, Routine, RoutineId, Word};
use crate::Name;
use crate::model::notation::{FormId, SortId, Term};

pub type PredicateId = usize;

#[derive(Clone, PartialEq, Debug)]
pub enum Pattern {
    Variable(usize),
    /// The first occurrence of a variable in the head of a clause.
    First(usize),
    /// A number, or a form with no parts.
    Atom(Word),
    Node(FormId, Vec<Pattern>),
}

impl Pattern {
    pub fn each_variable(&self, visit: &mut dyn FnMut(usize)) {
        match self {
            Pattern::Variable(variable) | Pattern::First(variable) => visit(*variable),
            Pattern::Atom(_) => {}
            Pattern::Node(_, parts) => parts.iter().for_each(|part| part.each_variable(visit)),
        }
    }

    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.each_variable(&mut |variable| variables.push(variable));
        variables
    }

    pub fn as_variable(&self) -> Option<usize> {
        if let Pattern::Variable(variable) | Pattern::First(variable) = self {
            Some(*variable)
        } else {
            None
        }
    }

    /// See [`Word::key`].
    pub fn key(&self) -> u32 {
        match self {
            Pattern::Variable(_) | Pattern::First(_) => 0,
            Pattern::Atom(word) => word.key(),
            Pattern::Node(form, _) => Word::constant(*form).key(),
        }
    }
}

/// What a goal does. One that has a result takes it as its last argument.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Op {
    /// The end of a query.
    Done,
    /// The end of a clause.
    Return,
    /// In a clause of a function: this is the one that applies.
    Commit,
    Call(PredicateId),
    Apply(PredicateId),
    Not(PredicateId),
    Equal,
    Differ,
    /// A name, and a list of terms. It chooses the name if that is unknown.
    Fresh,
    /// A name is not free in a term.
    Apart,
    /// A term and two names, which are exchanged.
    Swap,
    Subst,
    /// A context, and a term for its hole.
    Fill,
    Distinct,
    Add,
    Sub,
    Mul,
    Less,
    Generalise(FormId),
    Instance,
    /// Gives a binder a new name if it has none yet.
    Name,
    /// The same, and keeps that name out of the unknown parts of the judgment's context.
    Open,
    /// Starts a run of a closure.
    Begin,
    /// The run, a state, and the same state with what is known filled in.
    Visit,
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub op: Op,
    pub arguments: Vec<Pattern>,
    /// The premise that it comes from, counted from 1, or 0 for the conclusion.
    pub premise: u8,
    /// Whether it comes first when the rule is run backwards, to build a term.
    pub is_early: bool,
    /// Whether it can lead back to its own rule with no smaller subject.
    pub loops: bool,
    /// A bit for each argument that nothing else looks at.
    pub idle: u64,
    /// If it builds a part of the subject: how many such goals are left, itself included.
    pub builds: u8,
    /// Whether it builds a part under a longer context.
    pub extends: bool,
}

impl Goal {
    pub fn new(op: Op, arguments: Vec<Pattern>) -> Goal {
        Goal {
            op,
            arguments,
            premise: 0,
            is_early: false,
            loops: false,
            idle: 0,
            builds: 0,
            extends: false,
        }
    }

    pub fn variables(&self) -> Vec<usize> {
        self.arguments.iter().flat_map(Pattern::variables).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum PredicateKind {
    /// These three have the number of their relation.
    Judgment,
    Function,
    Closure,
    Subset,
    Context,
    /// It takes a list apart or puts one together.
    List,
    Helper,
    /// The hypotheses or conclusions of a lemma, an example or a query.
    Entry,
}

impl PredicateKind {
    pub fn has_rules(self) -> bool {
        matches!(self, PredicateKind::Judgment | PredicateKind::Function)
    }
}

/// When a call should wait, rather than guess.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Waits {
    Never,
    /// Until each of these arguments is known at the top.
    ForAll(u64),
    /// Until one of them is.
    ForAny(u64),
}

/// How many arguments choose among clauses before a head is matched.
pub const KEYED: usize = 4;

/// The [keys](Word::key) of the first arguments, cut short to fit one word.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    keys: u64,
    /// The bits of the arguments that are known.
    known: u64,
}

impl Keys {
    #[inline]
    pub fn add(&mut self, at: usize, key: u32) {
        self.keys |= u64::from(((key >> 4) ^ (key << 14)) as u16) << (16 * at);
        self.known |= (0xffff * u64::from(key != 0)) << (16 * at);
    }

    #[inline]
    pub fn may_match(self, other: Keys) -> bool {
        (self.keys ^ other.keys) & self.known & other.known == 0
    }
}

#[derive(Clone, Copy)]
pub struct HeadKeys {
    pub keys: Keys,
    pub clause: u32,
}

pub struct Predicate {
    pub kind: PredicateKind,
    pub sorts: Vec<SortId>,
    pub clauses: Vec<u32>,
    /// The argument that its rules take apart.
    pub subject: usize,
    pub waits: Waits,
    /// A bit for each argument that follows from the others.
    pub outputs: u64,
    pub heads: Vec<HeadKeys>,
    /// For many clauses: those that can match each key of the subject, and under 0 any other key.
    pub by_key: FxHashMap<u32, Vec<HeadKeys>>,
    /// Those with the fewest outputs come first.
    pub routines: Vec<RoutineId>,
    pub menu: Menu,
    /// Whether it picks an item of a list.
    pub is_membership: bool,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub sort: SortId,
    /// The metavariable. That of a list has `#` and its index; that of an index starts with `#`.
    pub name: Option<Name>,
}

/// What the generator knows of a clause.
#[derive(Clone, Copy, Default)]
pub struct Growth {
    /// Whether it builds a part that can be as large as the whole.
    pub recurs: bool,
    /// Whether no clause of its predicate gives a smaller subject.
    pub is_least: bool,
    /// A bit for each argument of which its recursive premises get only parts.
    pub takes_apart: u64,
    pub loops: bool,
    /// Whether it also applies to any subject, as subsumption and transitivity do.
    pub is_detour: bool,
    /// Whether it uses its first part, as an application does, rather than keeps or names it.
    pub eliminates: bool,
    pub calls_itself: bool,
    pub is_reflexive: bool,
    /// Whether it binds the result of one part in another.
    pub is_let: bool,
    /// Whether it is a leaf that looks something up.
    pub looks_up: bool,
    /// Whether it is a leaf whose type may have parts, as that of a primitive function has.
    pub is_operator: bool,
    /// Whether it only goes on to its last part, as `a; b` does.
    pub is_sequence: bool,
    /// Whether it judges its whole subject twice, as the rule for an intersection does.
    pub is_double: bool,
}

/// Where a clause comes from, for derivations and coverage.
pub struct Origin {
    pub name: String,
    /// Its place in the table of rules.
    pub coverage: Option<usize>,
    pub premises: Vec<Term>,
}

pub struct Clause {
    pub predicate: PredicateId,
    pub head: Vec<Pattern>,
    /// Its goals, until they are linked.
    pub goals: Vec<Goal>,
    pub variables: Vec<Variable>,
    pub origin: Option<Origin>,
    pub growth: Growth,
    /// The keys of its head.
    pub keys: Vec<u32>,
    /// An unknown for each variable, as in a frame at address 0.
    pub frame: Vec<Word>,
    /// Where its goals start, in each [`Order`].
    pub entry: [u32; 3],
}

#[derive(Clone, Copy)]
pub enum Order {
    Checking,
    Building,
    /// Building, with the last part first.
    Reversed,
}

#[derive(Default)]
pub struct LemmaCode {
    /// Its universal metavariables, which are the arguments of its predicates.
    pub variables: Vec<Variable>,
    pub hypotheses: PredicateId,
    pub conclusion: PredicateId,
    /// The variables that the conclusion mentions.
    pub concluded: Vec<usize>,
    /// The variables that a generated case gives.
    pub given: Vec<usize>,
    /// The hypotheses from which cases are derived.
    pub derivation: PredicateId,
    /// The hypothesis that types the program, counted from 1, or 0.
    pub typing: u8,
    /// Whether its case has a table of declarations.
    pub has_table: bool,
    /// Whether its first hypothesis is the result of a function.
    pub is_computed: bool,
    /// Whether it speaks of a whole run, and not just of a step.
    pub has_run: bool,
    /// Whether that run has more than the program, such as a store, or some rule is a `let`.
    pub has_sharing: bool,
    /// Whether something besides typing reduces in the body of an abstraction.
    pub goes_under_binders: bool,
    /// From a case to each solution of the hypotheses, and from one of those to the conclusion's truth.
    pub routines: Option<[RoutineId; 2]>,
    /// Hypotheses that are worth asking alone first, since an earlier one has many derivations.
    pub prechecks: Vec<(u8, PredicateId)>,
}

/// A term that a rule looks for, such as a redex, with the clause whose variables it has.
pub struct Shape {
    pub clause: u32,
    pub pattern: Pattern,
    /// Whether it gives a name to one part in another, as a β-redex does.
    pub binds: bool,
}

#[derive(Default)]
pub struct Code {
    /// No other code of this process has it.
    pub identity: u64,
    pub goals: Vec<Goal>,
    pub clauses: Vec<Clause>,
    pub predicates: Vec<Predicate>,
    pub routines: Vec<Routine>,
    pub lemmas: Vec<LemmaCode>,
    pub examples: Vec<PredicateId>,
    /// `type` and `eval`, from the program to the result.
    pub queries: [Option<PredicateId>; 2],
    /// For each notation, from its parts to its meaning.
    pub notations: Vec<PredicateId>,
    /// For each sort.
    pub shapes: Vec<Vec<Shape>>,
    /// For each sort, whether it is one that judgments give for other sorts, as that of types is.
    pub is_annotation: Vec<bool>,
    /// Whether it has terms of its own inside.
    pub is_recursive: Vec<bool>,
    /// Whether it is such a sort as that of expressions.
    pub is_term: Vec<bool>,
    /// Whether it is a list, or a chain of declarations.
    pub is_table: Vec<bool>,
    pub has_detours: bool,
    /// The premises that a near miss may waive: a clause and a number.
    pub waivable: Vec<(u32, u8)>,
}

impl Code {
    /// The goals that stand first, for the solver's own use.
    pub const FIXED: [Op; 4] = [Op::Done, Op::Apart, Op::Swap, Op::Subst];

    pub fn add_predicate(
        &mut self,
        kind: PredicateKind,
        sorts: Vec<SortId>,
        waits: Waits,
    ) -> PredicateId {
        self.predicates.push(Predicate {
            kind,
            sorts,
            clauses: Vec::new(),
            subject: 0,
            waits,
            outputs: 0,
            heads: Vec::new(),
            by_key: FxHashMap::default(),
            routines: Vec::new(),
            menu: Menu::default(),
            is_membership: false,
        });
        self.predicates.len() - 1
    }

    /// Of `variables`, the clause keeps those that it has.
    pub fn add_clause(
        &mut self,
        predicate: PredicateId,
        mut head: Vec<Pattern>,
        mut goals: Vec<Goal>,
        variables: &[Variable],
    ) -> &mut Clause {
        fn renumber(
            pattern: &mut Pattern,
            used: &mut indexmap::IndexSet<usize, rustc_hash::FxBuildHasher>,
        ) {
            match pattern {
                Pattern::Variable(variable) | Pattern::First(variable) => {
                    *variable = used.insert_full(*variable).0
                }
                Pattern::Atom(_) => {}
                Pattern::Node(_, parts) => parts.iter_mut().for_each(|part| renumber(part, used)),
            }
        }
        let mut used = indexmap::IndexSet::default();
        let patterns = head.iter_mut().chain(goals.iter_mut().flat_map(|goal| &mut goal.arguments));
        patterns.for_each(|pattern| renumber(pattern, &mut used));
        let number = self.clauses.len();
        self.predicates[predicate].clauses.push(number as u32);
        self.clauses.push(Clause {
            predicate,
            head,
            goals,
            variables: used.into_iter().map(|old| variables[old]).collect(),
            origin: None,
            growth: Growth::default(),
            keys: Vec::new(),
            frame: Vec::new(),
            entry: [0; 3],
        });
        &mut self.clauses[number]
    }

    /// Whether the answer to a call is worth keeping. Lemmas ask the same as each other, and a rule
    /// such as transitivity makes a call costly.
    #[inline]
    pub fn is_remembered(&self, caller: PredicateKind, callee: PredicateId) -> bool {
        let callee = &self.predicates[callee];
        let is_costly = || {
            callee.clauses.last().is_some_and(|last| self.clauses[*last as usize].growth.is_detour)
        };
        callee.kind.has_rules()
            && (matches!(caller, PredicateKind::Entry | PredicateKind::Helper) || is_costly())
    }

    pub fn clauses_of(&self, predicate: PredicateId) -> impl Iterator<Item = &Clause> {
        self.predicates[predicate].clauses.iter().map(|clause| &self.clauses[*clause as usize])
    }
}

/// Whether bit `at` is set. A helper may have more arguments than a word has bits.
#[inline]
pub fn has(bits: u64, at: usize) -> bool {
    at < 64 && bits >> at & 1 == 1
}

pub fn bits(places: impl IntoIterator<Item = usize>) -> u64 {
    places.into_iter().filter(|at| *at < 64).fold(0, |bits, at| bits | 1 << at)
}
