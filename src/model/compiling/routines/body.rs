//! Turns one clause into steps: each goal as soon as what it needs is known.

use super::planner::{Mode, Planner};
use super::{Manner, Register, Routine, Step};
use crate::model::compiling::{
    Clause, Goal, Op, Order, Pattern, PredicateId, PredicateKind, Word, bits, has,
};
use crate::model::notation::FormId;

pub struct Body<'b, 'a> {
    planner: &'b mut Planner<'a>,
    steps: &'b mut Vec<Step>,
    mode: Mode,
    clause: &'a Clause,
    /// The register of each variable that has its value.
    places: Vec<Option<Register>>,
    registers: usize,
}

/// Whether a goal became steps, or must come later.
#[derive(PartialEq)]
enum Placed {
    Now,
    Later,
}

impl<'b, 'a> Body<'b, 'a> {
    /// Adds the steps of a clause to its routine, if it can be run in this mode.
    pub fn add(
        planner: &'b mut Planner<'a>,
        routine: &'b mut Routine,
        mode: Mode,
        clause: &'a Clause,
    ) -> Option<()> {
        let (code, places) = (planner.code, vec![None; clause.variables.len()]);
        let (steps, registers) = (&mut routine.steps, routine.input_count);
        let mut body = Body { planner, steps, mode, clause, places, registers };
        let head = |bits: u64| (0..clause.head.len()).filter(move |at| has(bits, *at));
        for (register, at) in head(mode.inputs).enumerate() {
            body.take_apart(&clause.head[at], register as Register)?;
        }
        if mode.redex != 0 && body.is_known(&clause.head[1]) {
            let from = body.build(&clause.head[1]);
            body.steps.push(Step::HasForm { from, forms: mode.redex });
        }
        let goals = code.goals[clause.entry[Order::Checking as usize] as usize..]
            .split(|goal| goal.op == Op::Return);
        for (at, goals) in goals.take(1).flat_map(|goals| goals.split(is_commit)).enumerate() {
            body.steps.extend((at > 0).then_some(Step::Commit));
            let mut left: Vec<&Goal> = goals.iter().collect();
            while !left.is_empty() {
                let mut at = 0;
                while body.place(left.get(at)?, at == 0)? == Placed::Later {
                    at += 1;
                }
                left.remove(at);
            }
        }
        let outputs = head(routine.outputs)
            .map(|at| body.is_known(&clause.head[at]).then(|| body.build(&clause.head[at])))
            .collect::<Option<_>>()?;
        let coverage = clause.origin.as_ref().and_then(|origin| Some(origin.coverage? as u32));
        body.steps.push(Step::Yield { outputs, coverage });
        routine.registers = routine.registers.max(body.registers);
        (body.registers <= usize::from(Register::MAX)).then_some(())
    }

    fn kind(&self) -> PredicateKind {
        self.planner.code.predicates[self.mode.predicate].kind
    }

    fn reserve(&mut self, count: usize) -> Register {
        self.registers += count;
        (self.registers - count) as Register
    }

    fn is_known(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(at) | Pattern::First(at) => self.places[*at].is_some(),
            Pattern::Atom(_) => true,
            Pattern::Node(_, parts) => parts.iter().all(|part| self.is_known(part)),
        }
    }

    fn load(&mut self, word: Word) -> Register {
        let to = self.reserve(1);
        self.steps.push(Step::Load { word, to });
        to
    }

    /// Gives the register of a pattern that is known.
    fn build(&mut self, pattern: &Pattern) -> Register {
        match pattern {
            Pattern::Variable(at) | Pattern::First(at) => self.places[*at].unwrap_or_default(),
            Pattern::Atom(word) => self.load(*word),
            Pattern::Node(form, parts) => {
                let parts = parts.iter().map(|part| self.build(part)).collect();
                let (to, facts) = (self.reserve(1), &self.planner.signature.forms[*form]);
                let is_plain = facts.binders.is_empty() && facts.shielded == 0;
                self.steps.push(Step::Build { form: *form as u32, parts, to, is_plain });
                to
            }
        }
    }

    /// Matches a pattern, and so makes its variables known.
    fn take_apart(&mut self, pattern: &Pattern, mut from: Register) -> Option<()> {
        let (form, parts) = match pattern {
            Pattern::Node(form, parts) => (*form, parts),
            Pattern::Atom(word) => {
                self.steps.push(Step::Is { from, word: *word });
                return Some(());
            }
            Pattern::Variable(at) | Pattern::First(at) => {
                let other = *self.places[*at].get_or_insert(from);
                let compare = Step::Compare { one: from, other, is_equal: true };
                self.steps.extend((other != from).then_some(compare));
                return Some(());
            }
        };
        // A subset says nothing of names.
        if !self.planner.signature.forms[form].binders.is_empty()
            && self.kind() != PredicateKind::Subset
        {
            if self.is_known(pattern) {
                let other = self.build(pattern);
                self.steps.push(Step::Compare { one: from, other, is_equal: true });
                return Some(());
            }
            from = self.open(form, parts, from)?;
        }
        let (key, to) = (pattern.key(), self.reserve(parts.len()));
        self.steps.push(Step::Unpack { from, key, to, arity: u16::try_from(parts.len()).ok()? });
        let mut parts = parts.iter().zip(usize::from(to)..);
        parts.try_for_each(|(part, register)| self.take_apart(part, register as Register))
    }

    /// Gives the binders of a node the names that its pattern needs.
    fn open(&mut self, form: FormId, parts: &[Pattern], from: Register) -> Option<Register> {
        let (facts, key) = (&self.planner.signature.forms[form], Word::constant(form).key());
        let names = facts.binders.iter().map(|binder| parts[binder.at.slot].as_variable());
        let mut names: Vec<usize> = names.collect::<Option<_>>().filter(|_| facts.binds_simply)?;
        let to = self.reserve(1);
        if let [name] = names[..]
            && let Some(name) = self.places[name]
        {
            self.steps.push(Step::Rename { from, key, name, to });
            return Some(to);
        }
        names.sort_unstable();
        let are_new = names.iter().all(|name| self.places[*name].is_none())
            && names.windows(2).all(|pair| pair[0] != pair[1]);
        self.steps.push(Step::Open { from, key, to });
        are_new.then_some(to)
    }

    /// `is_next` says whether all the goals before it are placed.
    fn place(&mut self, goal: &Goal, is_next: bool) -> Option<Placed> {
        let arguments = &goal.arguments[..];
        let known = bits((0..arguments.len()).filter(|at| self.is_known(&arguments[*at])));
        let (op, from, result) = match (goal.op, known) {
            (Op::Call(callee) | Op::Apply(callee) | Op::Not(callee), _) => {
                return self.call(goal, callee, known);
            }
            (Op::Equal, 1..) => {
                // Of two that are known, it is cheaper to take a node apart than to build it.
                let side = usize::from(known == 0b10 || (known == 0b11 && arguments[0].key() != 0));
                let from = self.build(&arguments[side]);
                return self.take_apart(&arguments[1 - side], from).map(|()| Placed::Now);
            }
            (Op::Name | Op::Open, 1) => return Some(Placed::Now),
            (Op::Name | Op::Open, 0) if is_next => return self.name(&arguments[0], None),
            (Op::Fresh, 0b10) => return self.name(&arguments[0], Some(&arguments[1])),
            (Op::Differ, 0b11) => {
                let [one, other] = [0, 1].map(|at| self.build(&arguments[at]));
                self.steps.push(Step::Compare { one, other, is_equal: false });
                return Some(Placed::Now);
            }
            (Op::Distinct, 1) => (goal.op, &[0][..], None),
            (Op::Fresh | Op::Less, 0b11) => (goal.op, &[0, 1][..], None),
            (Op::Subst, 0b0111 | 0b1111) => (goal.op, &[0, 1, 2][..], Some(3)),
            (Op::Fill | Op::Add | Op::Sub | Op::Mul, 0b011 | 0b111) => {
                (goal.op, &[0, 1][..], Some(2))
            }
            (Op::Add, 0b110) => (Op::Sub, &[2, 1][..], Some(0)),
            (Op::Add, 0b101) => (Op::Sub, &[2, 0][..], Some(1)),
            (Op::Sub, 0b110) => (Op::Add, &[2, 1][..], Some(0)),
            (Op::Sub, 0b101) => (Op::Sub, &[0, 2][..], Some(1)),
            (Op::Generalise(_) | Op::Instance | Op::Begin | Op::Visit, _) => return None,
            _ => return Some(Placed::Later),
        };
        let mut inputs = [0; 3];
        for (input, at) in inputs.iter_mut().zip(from) {
            *input = self.build(&arguments[*at]);
        }
        let to = self.reserve(1);
        self.steps.push(Step::Builtin { op, inputs, to });
        result.map_or(Some(()), |at| self.take_apart(&arguments[at], to)).map(|()| Placed::Now)
    }

    fn name(&mut self, name: &Pattern, avoids: Option<&Pattern>) -> Option<Placed> {
        let sort = self.clause.variables[name.as_variable()?].sort as u32;
        let (avoids, to) = (avoids.map(|terms| self.build(terms)), self.reserve(1));
        self.steps.push(Step::Name { sort, avoids, to });
        self.take_apart(name, to).map(|()| Placed::Now)
    }

    fn call(&mut self, goal: &Goal, callee: PredicateId, known: u64) -> Option<Placed> {
        let (predicate, arguments) = (&self.planner.code.predicates[callee], &goal.arguments);
        let (all, mut inputs, mut redex) = (bits(0..arguments.len()), known, 0);
        // To ask whether a term is a context, put the hole in its hole.
        let mut hole = None;
        match (goal.op, predicate.kind) {
            (Op::Apply(_), _) if known | predicate.outputs == all => inputs &= !predicate.outputs,
            (Op::Not(_), _) if known == all => {}
            (Op::Apply(_) | Op::Not(_), _) => return Some(Placed::Later),
            (_, PredicateKind::Context) if known == 1 && goal.idle & 0b110 == 0b110 => {
                let form = self.planner.signature.sorts[predicate.sorts[1]].hole?;
                (hole, inputs) = (Some(Word::node(form, Word::HOLE_ADDRESS, false)), 0b11);
            }
            (_, PredicateKind::Context) if known == 0b100 => {
                let filling = arguments[1].as_variable();
                let is_own = self.mode.redex != 0 && filling == self.clause.head[1].as_variable();
                redex = if is_own { self.mode.redex } else { self.redexes(goal) };
            }
            _ => {}
        }
        let Some(routine) = self.planner.routine(Mode { predicate: callee, inputs, redex }) else {
            return Some(Placed::Later);
        };
        let given = (0..arguments.len()).filter(|at| has(inputs, *at));
        let given = given
            .map(|at| match hole {
                Some(hole) if at == 1 => self.load(hole),
                _ => self.build(&arguments[at]),
            })
            .collect();
        if let Op::Not(_) = goal.op {
            self.steps.push(Step::Not { routine, inputs: given });
            return Some(Placed::Now);
        }
        let outputs = all & !inputs;
        let manner = Manner {
            is_once: outputs & !goal.idle == 0,
            loops: goal.loops,
            is_remembered: self.planner.code.is_remembered(self.kind(), callee),
            is_repeated: predicate.kind == PredicateKind::Context
                && self.kind() != PredicateKind::Context
                && inputs.count_ones() == 1,
        };
        let to = self.reserve(outputs.count_ones() as usize);
        let (call, is_test) = (self.steps.len() as u32, self.is_only_a_test(goal));
        self.steps.push(Step::Call { routine, inputs: given, to, manner });
        let mut wanted = (0..arguments.len()).filter(|at| has(outputs, *at)).zip(usize::from(to)..);
        wanted.try_for_each(|(at, from)| self.take_apart(&arguments[at], from as Register))?;
        self.steps.extend((is_test && !manner.is_once).then_some(Step::Settle { call }));
        Some(Placed::Now)
    }

    /// Whether nothing else in the clause has a variable that the goal is about to make known.
    fn is_only_a_test(&self, goal: &Goal) -> bool {
        let clause = self.clause;
        let all = clause.head.iter().chain(clause.goals.iter().flat_map(|goal| &goal.arguments));
        let all: Vec<usize> = all.flat_map(Pattern::variables).collect();
        let mut new = goal.variables().into_iter().filter(|at| self.places[*at].is_none());
        new.all(|variable| all.iter().filter(|other| **other == variable).count() == 1)
    }

    /// The forms that this predicate's rules look for in a context, so that one walk serves them all.
    fn redexes(&self, goal: &Goal) -> u64 {
        let bit = |goal: &Goal| Word(u64::from(goal.arguments[1].key())).form_bit();
        let goals =
            self.planner.code.clauses_of(self.mode.predicate).flat_map(|clause| &clause.goals);
        let like = goals.filter(|other| other.op == goal.op && bit(goal) != 0);
        like.fold(bit(goal), |forms, other| forms | bit(other))
    }
}

fn is_commit(goal: &Goal) -> bool {
    goal.op == Op::Commit
}
