//! A model that has been read and checked.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::checking::{RelationKind, Theory, check};
use super::compiling::{Code, Word, compile};
use super::generating::small_terms;
use super::notation::{Builtin, Head, Role, SortId, Term, Vocabulary};
use super::reading::{Problem, Sources, read};
use super::reviewing::derived::Derived;
use super::solving::{Machine, Packed, Spellings};
use crate::engine::calculus::switch_set::SwitchSet;
use crate::{Error, Handle, Name, Rule};

/// More errors than this are mostly consequences of the first.
const ERRORS_SHOWN: usize = 20;
/// How many sets of variants are kept compiled.
const CODES_KEPT: usize = 16;

/// A case: some of the model's [variables](Model::variables), in order, each with its term.
pub(super) type Given = Vec<(usize, Term)>;

/// The same in the solver.
pub(super) type Loaded = SmallVec<[(usize, Word); 4]>;

/// The same as the generator leaves it. Most cases are tested and never read, so they need no trees.
#[derive(Default)]
pub(super) struct PackedCase {
    variables: SmallVec<[usize; 4]>,
    pub terms: Packed,
}

impl PackedCase {
    pub fn of(machine: &Machine<'_>, given: &[(usize, Word)]) -> Option<PackedCase> {
        let terms = machine.pack(given.iter().map(|(_, word)| *word))?;
        Some(PackedCase { variables: given.iter().map(|(variable, _)| *variable).collect(), terms })
    }

    pub fn load(&self, machine: &mut Machine<'_>) -> Loaded {
        self.variables.iter().copied().zip(machine.unpack(&self.terms)).collect()
    }

    pub fn trees(&self, model: &Model) -> Given {
        let (code, mut spellings) = (model.compiled(SwitchSet::default()), Spellings::default());
        let mut machine = Machine::new(&model.theory.signature, &code);
        let words = self.load(&mut machine).into_iter();
        words
            .map(|(at, word)| (at, machine.extract(word, &model.vocabulary, &mut spellings)))
            .collect()
    }
}

/// A metavariable that a case can give.
pub(super) struct CaseVariable {
    pub name: Name,
    pub sort: SortId,
}

/// What reports say of a lemma, and how a case fits it.
pub(super) struct LemmaFacts {
    /// For each of the model's variables, its place among the lemma's.
    pub places: Vec<Option<usize>>,
    /// For each hypothesis, why a case that does not meet it is not tested.
    pub unmet: Vec<&'static str>,
    pub conclusion: &'static str,
}

pub(crate) struct Model {
    pub(super) name: String,
    pub(super) source: String,
    pub(super) path: String,
    pub(super) sources: Sources,
    pub(super) theory: Theory,
    pub(super) vocabulary: Vocabulary,
    /// For each sort, its few smallest terms.
    pub(super) small: Vec<Vec<Term>>,
    pub(super) variables: Vec<CaseVariable>,
    /// The variable that stands for the program.
    pub(super) program: Option<usize>,
    pub(super) lemmas: Vec<LemmaFacts>,
    /// What coverage counts.
    pub(super) coverage: IndexMap<String, fn(&'static str) -> Rule>,
    pub(super) derived: OnceLock<Vec<Derived>>,
    /// Its handle, and the same with the derived mutants.
    pub(super) handles: [OnceLock<Handle>; 2],
    codes: Mutex<Vec<(SwitchSet, Arc<Code>)>>,
}

/// A thread's own reference to compiled rules, so that threads do not share a count.
pub(super) struct LocalCode(Arc<Code>);

impl std::ops::Deref for LocalCode {
    type Target = Code;

    fn deref(&self) -> &Code {
        &self.0
    }
}

thread_local! {
    /// Saves a lock for each case. It has the address of its model.
    static LAST_CODE: RefCell<Option<(usize, SwitchSet, Rc<LocalCode>)>> = const { RefCell::new(None) };
}

fn rendered(sources: &Sources, mut problems: Vec<Problem>) -> Error {
    problems.sort_by_key(|problem| problem.span.bytes().start);
    problems.dedup_by(|one, other| {
        one.span.bytes() == other.span.bytes() && one.message == other.message
    });
    let mut shown: Vec<String> = problems
        .iter()
        .take(ERRORS_SHOWN)
        .map(|problem| sources.render("error", problem))
        .collect();
    let (path, count) = (sources.place(crate::Span::NONE).0, problems.len());
    shown.extend((count > 1).then(|| format!("error: {path} has {count} errors\n")));
    let text = shown.join("\n");
    Error(text.trim_start_matches("error: ").trim_end().to_owned())
}

impl Model {
    pub(crate) fn read(path: &Path, text: Option<&str>) -> Result<Model, Error> {
        Model::read_all(&[path.to_owned()], text)
    }

    /// One or more Ott files, merged, with no model around them.
    pub(crate) fn of_ott(files: &[PathBuf]) -> Result<Model, Error> {
        Model::read_all(files, None)
    }

    fn read_all(paths: &[PathBuf], text: Option<&str>) -> Result<Model, Error> {
        let path = &paths[0];
        // Rules are walked by plain recursion, within their limit of size.
        stacker::maybe_grow(4 << 20, 8 << 20, || {
            let (mut sources, mut problems) = (Sources::default(), Vec::new());
            let mut declared = read(paths, text, &mut sources, &mut problems);
            if declared.is_whole {
                super::ott::translate(&mut declared, &mut problems);
            }
            // A declaration that cannot be read would make every use of it an error too.
            let theory = declared.is_whole.then(|| check(&declared, &mut problems)).flatten();
            let Some(theory) = theory.filter(|_| problems.is_empty()) else {
                return Err(rendered(&sources, problems));
            };
            let stem = path.file_stem().map_or("model".into(), |stem| {
                stem.to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "-")
            });
            let (name, source) = declared
                .calculus
                .map_or((stem, String::new()), |(name, source)| (name.text, source));
            Ok(Model::new(name, source, path.display().to_string(), sources, theory))
        })
    }

    fn new(name: String, source: String, path: String, sources: Sources, theory: Theory) -> Model {
        let vocabulary = Vocabulary::new(&theory.signature, &theory.grammar);
        let kind = |relation: usize| match theory.relations[relation].kind {
            RelationKind::Function => Rule::clause as fn(_) -> _,
            _ => Rule::new,
        };
        let mut model = Model {
            name,
            source,
            path,
            sources,
            small: small_terms(&theory.signature, &vocabulary),
            coverage: theory
                .every_rule()
                .map(|rule| (rule.name.clone(), kind(rule.relation)))
                .collect(),
            theory,
            vocabulary,
            variables: Vec::new(),
            program: None,
            lemmas: Vec::new(),
            derived: OnceLock::new(),
            handles: Default::default(),
            codes: Mutex::default(),
        };
        model.describe_cases();
        model
    }

    fn describe_cases(&mut self) {
        let code = self.compiled(SwitchSet::default());
        if let Some(Head::Meta(root, name)) =
            self.theory.program.as_ref().map(|program| program.metavariable.head)
        {
            self.variables
                .push(CaseVariable { name, sort: self.theory.signature.roots[root].sort });
            self.program = Some(0);
        }
        for variable in code.lemmas.iter().flat_map(|lemma| &lemma.variables) {
            let is_new = |name: &Name| {
                !name.to_string().starts_with('#')
                    && self.variables.iter().all(|known| known.name != *name)
            };
            self.variables.extend(
                variable.name.filter(is_new).map(|name| CaseVariable { name, sort: variable.sort }),
            );
        }
        let facts = |(lemma, code): (&super::checking::Lemma, &super::compiling::LemmaCode)| {
            let place = |known: &CaseVariable| {
                code.variables.iter().position(|variable| variable.name == Some(known.name))
            };
            let unmet =
                |hypothesis: &Term| &*format!("`{}` does not hold", self.quote(hypothesis)).leak();
            LemmaFacts {
                places: self.variables.iter().map(place).collect(),
                unmet: lemma.hypotheses.iter().map(unmet).collect(),
                conclusion: self.quote_all(&lemma.conclusions).leak(),
            }
        };
        self.lemmas = self.theory.lemmas.iter().zip(&code.lemmas).map(facts).collect();
    }

    /// A term of a rule, on one line.
    pub(super) fn quote(&self, term: &Term) -> String {
        self.theory.signature.print(term)
    }

    pub(super) fn quote_all(&self, premises: &[Term]) -> String {
        let is_loose = |premise| {
            premises.len() > 1
                && self.theory.signature.role_of(premise) == Some(Role::Builtin(Builtin::Or))
        };
        let quote = |premise| {
            if is_loose(premise) {
                format!("({})", self.quote(premise))
            } else {
                self.quote(premise)
            }
        };
        premises.iter().map(quote).collect::<Vec<_>>().join(" and ")
    }

    /// The rules with these variants and derived mutants, compiled.
    pub(super) fn compiled(&self, switches: SwitchSet) -> Arc<Code> {
        let kept = || self.codes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, code)) = kept().iter().find(|(known, _)| *known == switches) {
            return code.clone();
        }
        let written =
            self.theory.variants.iter().enumerate().filter(|(at, _)| switches.contains(*at));
        let derived = self
            .derived
            .get()
            .into_iter()
            .flatten()
            .zip(self.theory.variants.len()..)
            .filter(|(_, at)| switches.contains(*at));
        let derived: Vec<_> = derived.map(|(mutant, _)| mutant.change(&self.theory)).collect();
        let rules =
            self.theory.rules(written.flat_map(|(_, variant)| &variant.changes).chain(&derived));
        let coverage = |name: &str| self.coverage.get_index_of(name);
        let code = Arc::new(stacker::maybe_grow(1 << 20, 4 << 20, || {
            compile(&self.theory, &rules, &coverage)
        }));
        let mut kept = kept();
        kept.insert(0, (switches, code.clone()));
        kept.truncate(CODES_KEPT);
        code
    }

    /// The same, for each case of a search.
    pub(super) fn code(&'static self, switches: SwitchSet) -> Rc<LocalCode> {
        let identity = std::ptr::from_ref(self) as usize;
        LAST_CODE.with_borrow_mut(|last| match last {
            Some((model, known, code)) if (*model, *known) == (identity, switches) => code.clone(),
            _ => last
                .insert((identity, switches, Rc::new(LocalCode(self.compiled(switches)))))
                .2
                .clone(),
        })
    }

    /// The variables that a generated case of a lemma gives.
    pub(super) fn case_variables(&self, code: &Code, lemma: usize) -> SmallVec<[usize; 4]> {
        let is_given = |variable: &usize| {
            self.lemmas[lemma].places[*variable]
                .is_some_and(|place| code.lemmas[lemma].given.contains(&place))
        };
        (0..self.variables.len()).filter(is_given).collect()
    }

    /// Whether a case that gives these variables is one of a lemma's.
    pub(super) fn applies(&self, lemma: usize, variables: &[usize]) -> bool {
        let places = &self.lemmas[lemma].places;
        variables.iter().all(|variable| places[*variable].is_some())
            && self
                .program
                .is_none_or(|program| places[program].is_none() || variables.contains(&program))
    }

    /// The arguments of a lemma's predicates, if the case is one of its.
    pub(super) fn arguments(
        &self,
        machine: &mut Machine<'_>,
        lemma: usize,
        given: &[(usize, Word)],
    ) -> Option<SmallVec<[Word; 8]>> {
        let places = &self.lemmas[lemma].places;
        let mut arguments: SmallVec<[Word; 8]> = machine.code.lemmas[lemma]
            .variables
            .iter()
            .map(|variable| machine.unknown(variable.sort))
            .collect();
        for (variable, word) in given {
            arguments[places[*variable]?] = *word;
        }
        let has_program = |program: usize| {
            places[program].is_none() || given.iter().any(|(variable, _)| *variable == program)
        };
        self.program.is_none_or(has_program).then_some(arguments)
    }
}
