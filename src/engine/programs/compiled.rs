//! A calculus that is a Rust type, behind the interfaces that the engine uses for any calculus.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;

use super::enumerate::Enumeration;
use super::handle::{Aim, Facts, Maker};
use super::program::{Case, Fails, SHALLOW};
use super::{Handle, Program};
use crate::engine::calculus::analysis::{Analysis, Unanalyzed};
use crate::engine::calculus::context::Detail;
use crate::engine::calculus::{Answer, Calculus, Context, Rejection, Ruler, Translation};
use crate::engine::shrinking::{Effort, Ending, shrink};
use crate::engine::support::Choices;
use crate::engine::support::limits::MAX_NODES;
use crate::engine::support::stack::with_deep_stack;
use crate::engine::syntax::binding::free_variables;
use crate::engine::syntax::edit::{edited, padded};
use crate::engine::syntax::tree::{Sites, size};
use crate::engine::syntax::{Name, Syntax, SyntaxError};

/// One generated program in this many is padded with unused bindings, and so is one edit of a corpus.
const PADDED_ODDS: usize = 256;

struct Compiled<C>(PhantomData<fn() -> C>);

impl Handle {
    /// The handle of `C`. A malformed or repeated id in its tables is named when this is compiled.
    ///
    /// ```compile_fail,E0080
    /// # use lemmafuzz::*;
    /// # #[derive(Clone, PartialEq)] struct Unit;
    /// # impl std::fmt::Display for Unit { fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { Ok(()) } }
    /// # impl Syntax for Unit {
    /// #     fn describe(&mut self) -> Node<'_, Unit> { Node::new() }
    /// #     fn variable(_: Name) -> Unit { Unit }
    /// #     fn leaves() -> Vec<Unit> { vec![Unit] }
    /// # }
    /// impl Calculus for Unit {
    ///     const CLAIMS: &[Claim] = &[Claim::new("safety", "", ""), Claim::new("safety", "", "")];
    /// #   type Term = Unit;
    /// #   const NAME: &str = "unit";
    /// #   fn generate(_: &mut Choices<'_>) -> Unit { Unit }
    /// #   fn check(_: &Unit, _: &Context) {}
    /// }
    /// const UNIT: Handle = Handle::of::<Unit>(); // the claim `safety` is declared twice
    /// ```
    pub const fn of<C: Calculus>() -> Handle {
        Handle(
            &const {
                Facts {
                    name: C::NAME,
                    source: C::SOURCE,
                    claims: C::CLAIMS,
                    switches: C::SWITCHES,
                    rules: C::RULES,
                    enumerated: C::ENUMERATED,
                    audit_programs: C::AUDIT_PROGRAMS,
                    tested_percent: C::TESTED_PERCENT,
                    file: None,
                    maker: &Compiled::<C>(PhantomData),
                }
                .checked()
            },
        )
    }
}

impl<C: Calculus> Maker for Compiled<C> {
    /// A written generator is not told the rules, so it cannot aim at a mutant.
    fn generate(&self, _: Aim, choices: &mut Choices<'_>) -> Program {
        choices.begin_program();
        let mut term = C::generate(choices);
        // The default is drawn as one in five, which is what a fuzzer's stored bytes stand for.
        let unit = if C::NEAR_MISS_PERCENT == 20 { 20 } else { 1 };
        if choices.chance(usize::from(C::NEAR_MISS_PERCENT) / unit, 100 / unit) {
            // Edits seldom fail, so making another program is cheaper than keeping a copy.
            term = edited(term, choices, &C::generate).unwrap_or_else(|| C::generate(choices));
        }
        let program = now_and_then_padded::<C>(term, choices);
        if program.size() > MAX_NODES {
            // It could not be read back.
            choices.set_scale(1);
            return Program::new::<C>(C::generate(choices));
        }
        program
    }

    fn parse(&self, source: &str) -> Result<Program, SyntaxError> {
        C::parse(source).map(Program::new::<C>)
    }

    fn enumerate(&self, _: Aim, max_size: usize, enough: u64) -> Enumeration {
        Enumeration::new(C::forms, Program::new::<C>, max_size, enough)
    }

    fn rescript(&self) -> Option<Translation<Program>> {
        let statements = |program: &Program| {
            let (translation, term) =
                C::RESCRIPT.zip(program.term::<C>()).ok_or("another calculus")?;
            (translation.statements)(term)
        };
        Some(Translation { prelude: C::RESCRIPT?.prelude, statements })
    }
}

fn now_and_then_padded<C: Calculus>(mut term: C::Term, choices: &mut Choices<'_>) -> Program {
    if choices.chance(1, PADDED_ODDS) {
        term = padded(&term, choices).unwrap_or(term);
    }
    Program::new::<C>(term)
}

impl Context {
    /// The repaired rules of `C`, with no claim wanted and nothing recorded, for a generator that
    /// builds programs by the calculus's own relations. It is the same whatever is being tested.
    pub fn repaired<C: Calculus>() -> Context {
        let calculus = Handle::of::<C>();
        calculus.repaired().context(calculus, 0, Detail::Quiet)
    }
}

struct Typed<C: Calculus> {
    term: C::Term,
    size: usize,
}

impl Program {
    /// Wraps a term of `C`.
    pub fn new<C: Calculus>(mut term: C::Term) -> Program {
        Program::of(Typed::<C> { size: C::SIZE.unwrap_or(size)(&mut term), term })
    }

    /// The term, if the program is one of `C`.
    pub fn term<C: Calculus>(&self) -> Option<&C::Term> {
        (self.case() as &dyn Any).downcast_ref::<Typed<C>>().map(|typed| &typed.term)
    }
}

impl<C: Calculus> Case for Typed<C> {
    fn handle(&self) -> Handle {
        Handle::of::<C>()
    }

    fn size(&self) -> usize {
        self.size
    }

    fn text(&self) -> &dyn fmt::Display {
        &self.term
    }

    fn equals(&self, other: &Program) -> bool {
        other.term::<C>() == Some(&self.term)
    }

    fn check(&self, cx: &Context) {
        C::check(&self.term, cx);
    }

    fn evaluate(&self, cx: &Context) -> Option<Answer> {
        C::evaluate(&self.term, cx)
    }

    fn type_of(&self, cx: &Context) -> Option<Result<Answer, Rejection>> {
        C::type_of(&self.term, cx)
    }

    fn analyze(&self, cx: &Context) -> Option<Result<Analysis, Unanalyzed>> {
        C::ANALYZER.map(|analyzer| analyzer.0(&self.term, cx))
    }

    fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program> {
        let donor = |choices: &mut Choices<'_>| {
            let given = donors.get(choices.below(2 * donors.len())).and_then(Program::term::<C>);
            given.cloned().unwrap_or_else(|| C::generate(choices))
        };
        let term = edited(self.term.clone(), choices, &donor)?;
        Some(now_and_then_padded::<C>(term, choices)).filter(|program| program.size() <= MAX_NODES)
    }

    fn measure(&self, ruler: &mut Ruler) {
        C::measure(&self.term, ruler);
    }

    fn opened(&self) -> Option<Program> {
        let mut term = self.term.clone();
        let sites = Sites::of(&mut term);
        (0..sites.len()).find_map(|site| {
            let mut part = sites.at(&mut term, site).clone();
            let is_open = part.sort() == term.sort() && !free_variables(&mut part).is_empty();
            (is_open && part.tidy()).then(|| Program::new::<C>(part))
        })
    }

    fn shrink(&self, _: Aim, effort: Effort, fails: Fails<'_>) -> (Program, Ending) {
        let mut fails = |term: C::Term| fails(&Program::new::<C>(term));
        let (term, ending) = shrink(&self.term, C::generate, effort, &mut fails);
        (Program::new::<C>(term), ending)
    }
}

impl<C: Calculus> Drop for Typed<C> {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            with_deep_stack(|| self.term = C::Term::variable(Name::nth(0)));
        }
    }
}
