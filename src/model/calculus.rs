//! A model as the engine sees it: its tables, and its cases as programs.

use std::any::Any;
use std::fmt;
use std::sync::OnceLock;

use super::checking::VariantKind;
use super::generating::{ENUMERATED, Generator, enumeration, shrink};
use super::loaded::{Given, Model, PackedCase};
use super::notation::{Head, Role, Signature, Term, deep};
use super::testing::Tester;
use crate::engine::calculus::Ruler;
use crate::engine::programs::enumerate::Enumeration;
use crate::engine::programs::handle::{Aim, Facts, File, Maker};
use crate::engine::programs::program::{Case, Fails};
use crate::engine::shrinking::{Effort, Ending};
use crate::{
    Answer, Choices, Claim, Context, Grade, Handle, Program, Rejection, Switch, SyntaxError,
};

/// How many cases `audit` generates before it reports no counterexample.
const AUDIT_CASES: u64 = 10_000;

struct Loaded(&'static Model);

/// Nothing in a model changes but its caches, which a panic leaves whole.
impl std::panic::RefUnwindSafe for Loaded {}

impl Model {
    pub(crate) fn into_handle(self) -> Handle {
        let model: &'static Model = Box::leak(Box::new(self));
        let claim = |lemma: &'static super::checking::Lemma| {
            let statement = match model.quote_all(&lemma.hypotheses) {
                hypotheses if hypotheses.is_empty() => model.quote_all(&lemma.conclusions),
                hypotheses => {
                    format!("if {hypotheses}, then {}", model.quote_all(&lemma.conclusions))
                }
            };
            Claim::new(&lemma.name, &lemma.source, statement.leak())
        };
        let switch = |variant: &'static super::checking::Variant| match variant.kind {
            VariantKind::Repair => {
                Switch::repair(&variant.name, Grade::Lemma, &variant.description)
            }
            VariantKind::Mutant => Switch::mutant(&variant.name, &variant.description),
        };
        let facts = Facts {
            name: &model.name,
            source: &model.source,
            claims: Vec::from_iter(model.theory.lemmas.iter().map(claim)).leak(),
            switches: Vec::from_iter(model.theory.variants.iter().map(switch)).leak(),
            rules: Vec::from_iter(model.coverage.iter().map(|(name, kind)| kind(name))).leak(),
            enumerated: ENUMERATED,
            audit_programs: AUDIT_CASES,
            tested_percent: [0; 2],
            file: Some(File { path: &model.path, fingerprint: model.sources.fingerprint() }),
            maker: Box::leak(Box::new(Loaded(model))),
        };
        *model.handles[0].get_or_init(|| Handle(Box::leak(Box::new(facts))))
    }

    /// The model behind a handle, if it is one.
    pub(crate) fn of(calculus: Handle) -> Option<&'static Model> {
        (calculus.0.maker as &dyn Any).downcast_ref::<Loaded>().map(|loaded| loaded.0)
    }

    pub(super) fn handle(&self) -> Handle {
        *self.handles[0].get().expect("a model that has cases has a handle")
    }

    pub(super) fn case(&'static self, given: Given) -> Program {
        let size = given.iter().map(|(_, term)| self.theory.signature.size(term)).sum();
        Program::of(ModelCase { model: self, packed: None, given: given.into(), size })
    }
}

impl Maker for Loaded {
    fn generate(&self, aim: Aim, choices: &mut Choices<'_>) -> Program {
        let generator = Generator { model: self.0, code: &self.0.code(aim.switches) };
        let case = generator.case(aim.claims, choices);
        let (size, given) = (case.terms.size, OnceLock::new());
        Program::of(ModelCase { model: self.0, packed: Some(case), given, size })
    }

    fn parse(&self, source: &str) -> Result<Program, SyntaxError> {
        self.0.parse_case(source).map(|given| self.0.case(given))
    }

    fn enumerate(&self, aim: Aim, max_size: usize, enough: u64) -> Enumeration {
        enumeration(self.0, &self.0.code(aim.switches), aim.claims, max_size, enough)
    }

    fn cost(&self) -> u64 {
        4
    }

    fn with_derived_mutants(&self) -> Option<Handle> {
        Some(*self.0.handles[1].get_or_init(|| {
            let written = self.0.handle().0;
            let derived = self
                .0
                .derived_mutants()
                .iter()
                .map(|mutant| Switch::mutant(&mutant.name, &mutant.description));
            let switches = Vec::from_iter(written.switches.iter().copied().chain(derived)).leak();
            Handle(Box::leak(Box::new(Facts { switches, ..*written })))
        }))
    }
}

struct ModelCase {
    model: &'static Model,
    /// A generated case gets its trees only when they are asked for.
    packed: Option<PackedCase>,
    given: OnceLock<Given>,
    size: usize,
}

impl ModelCase {
    fn of(program: &Program) -> Option<&ModelCase> {
        (program.case() as &dyn Any).downcast_ref()
    }

    fn given(&self) -> &Given {
        let trees = |packed: &PackedCase| packed.trees(self.model);
        self.given.get_or_init(|| self.packed.as_ref().map(trees).unwrap_or_default())
    }

    fn test<R>(&self, cx: &Context, test: impl FnOnce(&mut Tester<'_>) -> R) -> R {
        let (code, packed) = (self.model.code(cx.switches), self.packed.as_ref());
        test(&mut Tester::new(
            self.model,
            &code,
            cx,
            self.size,
            &|machine, spellings| match packed {
                Some(packed) if !cx.explains() => packed.load(machine),
                _ => machine.load_case(self.given(), spellings),
            },
        ))
    }
}

/// Notes each form that holds more than names and numbers, with the length of its longest list.
/// `names` has the text of the forms that have been met.
fn measure(term: &Term, signature: &Signature, names: &mut [Option<String>], ruler: &mut Ruler) {
    let is_atom = |part: &Term| matches!(part.head, Head::Name(..) | Head::Number(_));
    let is_noted =
        signature.role_of(term) == Some(Role::Constructor) && !term.parts.iter().all(is_atom);
    let name = term.form().filter(|_| is_noted).map(|form| {
        names[form].get_or_insert_with(|| signature.print_form(&signature.forms[form])).clone()
    });
    let mut inside = |ruler: &mut Ruler| {
        deep(|| term.parts.iter().for_each(|part| measure(part, signature, names, ruler)));
    };
    let lists = term.parts.iter().filter(|part| matches!(part.head, Head::List(_)));
    match name {
        Some(name) => {
            ruler.note(&name, lists.map(|list| list.parts.len()).max().unwrap_or(0), inside)
        }
        None => inside(ruler),
    }
}

impl fmt::Display for ModelCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model.print_case(self.given()))
    }
}

impl Case for ModelCase {
    fn handle(&self) -> Handle {
        self.model.handle()
    }

    fn size(&self) -> usize {
        self.size
    }

    fn text(&self) -> &dyn fmt::Display {
        self
    }

    fn equals(&self, other: &Program) -> bool {
        ModelCase::of(other)
            .is_some_and(|other| other.handle() == self.handle() && other.given() == self.given())
    }

    fn check(&self, cx: &Context) {
        self.test(cx, |tester| tester.check());
    }

    fn evaluate(&self, cx: &Context) -> Option<Answer> {
        self.test(cx, |tester| tester.evaluate())
    }

    fn type_of(&self, cx: &Context) -> Option<Result<Answer, Rejection>> {
        self.test(cx, |tester| tester.type_of())
    }

    /// Changes a part or splices one in, and has the repaired rules fill in what is left open.
    fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program> {
        let code = self.model.compiled(self.handle().repaired().aim(0).switches);
        let donor = donors
            .get(choices.below(2 * donors.len()))
            .and_then(ModelCase::of)
            .map(|donor| donor.given());
        let edited =
            Generator { model: self.model, code: &code }.edited(self.given(), donor, choices);
        edited.map(|given| self.model.case(given))
    }

    fn opened(&self) -> Option<Program> {
        let [(variable, whole)] = &self.given()[..] else { return None };
        let signature = &self.model.theory.signature;
        let names = |term: &Term, as_variable: bool| {
            let holders = term.nodes().filter(|node| {
                node.form().and_then(|form| signature.variable_of(form)).is_some() == as_variable
            });
            holders
                .flat_map(|node| &node.parts)
                .map(|part| part.head)
                .filter(|head| matches!(head, Head::Name(..)))
                .collect::<Vec<_>>()
        };
        let is_open = |part: &&Term| {
            signature.sort_of(part) == signature.sort_of(whole)
                && names(part, true).iter().any(|name| !names(part, false).contains(name))
        };
        whole.nodes().find(is_open).map(|part| self.model.case(vec![(*variable, part.clone())]))
    }

    fn measure(&self, ruler: &mut Ruler) {
        let signature = &self.model.theory.signature;
        let mut names = vec![None; signature.forms.len()];
        self.given().iter().for_each(|(_, term)| measure(term, signature, &mut names, ruler));
    }

    fn shrink(&self, aim: Aim, effort: Effort, fails: Fails<'_>) -> (Program, Ending) {
        let code = self.model.compiled(aim.switches);
        let generator = Generator { model: self.model, code: &code };
        let (given, is_cut_short) =
            shrink(generator, aim.claims, self.given(), effort, &mut |given| {
                fails(&self.model.case(given))
            });
        (self.model.case(given), if is_cut_short { Ending::OutOfBudget } else { Ending::Settled })
    }
}
