//! The flow analysis of CPS terms, Ŝ; Γ̂ ⊨ SM, as an algorithm that follows each path on its own.
//!
//! §1.4 prints only the rules that the ESOP paper left out. The others are reconstructed \[R\],
//! from the proof of Lemma 15 where it uses them.

mod domain;
mod insertion;
mod operations;

use self::domain::{Abstract, AbstractStore, CellFacts};
pub(super) use self::insertion::insert_checks;
use super::catalog::{Mutant, Rules};
use super::syntax::{Constant, Expr, Failure, Op, Tag, Tags, Var, brief};
use super::typing::{Ty, Types};

type Acceptance = Result<(), Failure>;

/// It is the key of no one Ŝ.
const ANY_STORE: u64 = u64::MAX;

/// What the analysis is run for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To accept or refuse.
    Accept,
    /// To note the tags that each `deref` gives. No check is refused.
    Survey,
    /// The same, as if each `deref` were already wrapped in a check for the tags noted so far.
    SurveyWrapped,
}

pub(super) struct Flow<'a> {
    types: Types<'a>,
    purpose: Purpose,
    store: AbstractStore,
    /// Γ̂, by slot.
    gamma: Vec<Abstract<'a>>,
    /// Whether a survey has noted a new tag.
    pub noted_more: bool,
}

impl<'a> Flow<'a> {
    pub fn new(types: Types<'a>, purpose: Purpose) -> Flow<'a> {
        let gamma = Vec::with_capacity(64);
        Flow { types, purpose, store: AbstractStore::default(), gamma, noted_more: false }
    }

    /// Ŝ; · ⊨ SM, where Ŝ gives each location the tag of what it holds \[R\].
    pub fn accept_state(&mut self, store: &[Expr<'a>], m: Expr<'a>) -> Acceptance {
        let facts = |v: &Expr<'a>| CellFacts::holding(v.tag().map_or(Tags::ALL, Tags::from));
        self.store.cells.clear();
        self.store.cells.extend(store.iter().map(facts));
        for v in store {
            self.value(v)?;
        }
        self.accept(m)
    }

    /// Ŝ; Γ̂ ⊨ M.
    fn accept(&mut self, m: Expr<'a>) -> Acceptance {
        self.types.arena.spend(m.operands.len())?;
        // A state shares its end with the state before, and often reaches it with the same Ŝ.
        let is_repeatable = m.is_closed() && self.purpose == Purpose::Accept;
        let key = if is_repeatable { self.store.key() } else { None };
        if key == Some(m.memo.accepted_under.get()) {
            return Ok(());
        }
        match m.op {
            Op::Let(x) => self.f_let(m, x),
            Op::If => self.f_if(m),
            _ => self.f_app(m),
        }?;
        key.into_iter().for_each(|key| m.memo.accepted_under.set(key));
        Ok(())
    }

    /// Runs `scope` with `x : value` in Γ̂.
    fn with_variable(
        &mut self,
        x: Var,
        value: Abstract<'a>,
        scope: impl FnOnce(&mut Self) -> Acceptance,
    ) -> Acceptance {
        let slot = x.slot as usize;
        if self.gamma.len() <= slot {
            self.gamma.resize(slot + 16, Abstract::UNKNOWN);
        }
        let outer = std::mem::replace(&mut self.gamma[slot], value);
        let acceptance = scope(self);
        self.gamma[slot] = outer;
        acceptance
    }

    /// Runs `scope` with other facts about one cell.
    fn with_cell(
        &mut self,
        cell: u32,
        facts: CellFacts,
        scope: impl FnOnce(&mut Self) -> Acceptance,
    ) -> Acceptance {
        let outer = std::mem::replace(&mut self.store.cells[cell as usize], facts);
        let acceptance = scope(self);
        self.store.cells[cell as usize] = outer;
        acceptance
    }

    /// Runs `scope` under the empty Ŝ and reset(Γ̂), unless a mutant `keeps` them.
    fn restarted(
        &mut self,
        keeps: Mutant,
        scope: impl FnOnce(&mut Self) -> Acceptance,
    ) -> Acceptance {
        let outer = self.store.first_tracked;
        if !self.types.cx.has(keeps) {
            self.store.first_tracked = self.store.cells.len();
        }
        let acceptance = scope(self);
        self.store.first_tracked = outer;
        acceptance
    }

    /// Ŝ; Γ̂ ▷ V ⇝ V̂, by V-Id, V-Const, V-Loc, V-Sub and V-Restart \[R\].
    fn value(&mut self, v: Expr<'a>) -> Result<Abstract<'a>, Failure> {
        let value = match v.op {
            Op::Variable(x) => match self.lookup(x) {
                Abstract::Continuation(k) => return self.value(k),
                value => value,
            },
            Op::Constant(Constant::Number(_)) => Abstract::of_tag(Tag::Number),
            Op::Constant(Constant::Undefined) => Abstract::of_tag(Tag::Undefined),
            Op::Constant(constant) => Abstract::Known(constant),
            Op::Location(l) => {
                self.types.cx.reach(Rules::VLoc);
                Abstract::Ref(l as u32)
            }
            Op::Halt => Abstract::of_tag(Tag::Function),
            _ => self.v_restart(v).map(|()| Abstract::of_tag(Tag::Function))?,
        };
        if self.store.supports(value) {
            return Ok(value);
        }
        self.types.cx.reach(Rules::VSub);
        Ok(Abstract::Tags(value.tags()))
    }

    fn lookup(&self, x: Var) -> Abstract<'a> {
        self.gamma.get(x.slot as usize).copied().unwrap_or(Abstract::UNKNOWN)
    }

    /// V-Restart \[R\]: `·; x : runtime(T) ⋯, reset(Γ̂) ⊨ M` accepts `func(x : T ⋯) { M }`, as in the
    /// proof of Lemma 16. The parameter of a continuation has every tag.
    fn v_restart(&mut self, f: Expr<'a>) -> Acceptance {
        if f.memo.accepted_under.get() == ANY_STORE {
            return Ok(());
        }
        let cx = self.types.cx;
        cx.begin(Rules::VRestart, f.span).conclude(|| format!("Ŝ is emptied for {}", brief(f)));
        match f.op {
            Op::Func(signature) => self.restarted(Mutant::ClosureKeepsStore, |this| {
                this.function_body(signature.params, f.operands[0])
            }),
            Op::Continuation(x) => self.restarted(Mutant::CallKeepsStore, |this| {
                this.with_variable(x, Abstract::UNKNOWN, |this| this.accept(f.operands[0]))
            }),
            _ => unreachable!("the operands in a CPS term are values"),
        }?;
        // After a restart, the verdict on a closed function is the same in every state.
        let restarts = !cx.has(Mutant::ClosureKeepsStore) && !cx.has(Mutant::CallKeepsStore);
        if f.is_closed() && restarts && self.purpose == Purpose::Accept {
            f.memo.accepted_under.set(ANY_STORE);
        }
        Ok(())
    }

    fn function_body(&mut self, params: &[(Var, Ty<'a>)], m: Expr<'a>) -> Acceptance {
        let Some((&(x, ty), rest)) = params.split_first() else { return self.accept(m) };
        let value = Abstract::Tags(self.types.runtime(ty));
        self.with_variable(x, value, |this| this.function_body(rest, m))
    }

    /// The continuation that `v` is or names, if it is known.
    fn continuation(&self, v: Expr<'a>) -> Option<(Var, Expr<'a>)> {
        match v.op {
            Op::Continuation(x) => Some((x, v)),
            Op::Variable(k) => match self.lookup(k) {
                Abstract::Continuation(known) => self.continuation(known),
                _ => None,
            },
            _ => None,
        }
    }

    /// F-App \[R\]: a call is acceptable if its operands are. An administrative redex is read as a
    /// `let`, or as its reduct if the argument is a continuation.
    fn f_app(&mut self, m: Expr<'a>) -> Acceptance {
        if let Some((x, k)) = self.continuation(m.operands[0]) {
            let argument = match self.continuation(m.operands[1]) {
                Some((_, passed)) => Abstract::Continuation(passed),
                None => self.value(m.operands[1])?,
            };
            (self.types.cx.begin(Rules::FApp, m.span))
                .conclude(|| format!("β̂ passes {} as {x} : {argument}", brief(m.operands[1])));
            return self.with_variable(x, argument, |this| this.accept(k.operands[0]));
        }
        self.types.cx.begin(Rules::FApp, m.span).conclude(|| format!("Ŝ; Γ̂ ⊨ {}", brief(m)));
        m.operands.iter().try_for_each(|v| self.value(v).map(drop))
    }

    /// F-If-True and F-If-False, which are printed for literals and used for any known boolean
    /// \[R\]; F-If-Split; and F-If, which asks for both branches.
    fn f_if(&mut self, m: Expr<'a>) -> Acceptance {
        let [v, m1, m2] = m.parts();
        let test = self.value(v)?;
        let (rule, branches) = match test {
            Abstract::Known(Constant::Boolean(true)) => (Rules::FIfTrue, &m.operands[1..2]),
            Abstract::Known(Constant::Boolean(false)) => (Rules::FIfFalse, &m.operands[2..]),
            Abstract::LocType(reading, tags) => {
                return self.f_if_split(m, reading.cell, tags, [m1, m2]);
            }
            _ => (Rules::FIf, &m.operands[1..]),
        };
        self.types
            .cx
            .begin(rule, m.span)
            .conclude(|| format!("Ŝ; Γ̂ ⊨ if ({v}) …, with {v} ⇝ {test}"));
        branches.iter().try_for_each(|branch| self.accept(branch))
    }

    /// F-If-Split \[R\]: when `V ⇝ LocType c R`, the first branch has Ŝ(c) ∩ R and the second
    /// Ŝ(c) \ R. A branch that is left with no tag is dead.
    fn f_if_split(
        &mut self,
        m: Expr<'a>,
        cell: u32,
        tested: Tags,
        [m1, m2]: [Expr<'a>; 2],
    ) -> Acceptance {
        let (cx, facts) = (self.types.cx, self.store.facts(cell));
        let (mut passing, mut failing) = (facts.tags & tested, facts.tags - tested);
        if cx.has(Mutant::SplitSwapped) {
            std::mem::swap(&mut passing, &mut failing);
        }
        for (name, branch, tags) in [("first", m1, passing), ("second", m2, failing)] {
            if tags != Tags::NONE {
                cx.begin(Rules::FIfSplit, m.span).conclude(|| {
                    format!("the {name} branch of if ({}) … has Ŝ(c{cell}) = {tags}", m.operands[0])
                });
                self.with_cell(cell, CellFacts { tags, ..facts }, |this| this.accept(branch))?;
            }
        }
        Ok(())
    }
}
