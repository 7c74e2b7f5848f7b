//! Builds programs one statement at a time, against the Σ and Γ that the statements so far leave.
//!
//! A summary is chosen when it is first needed, to suit the object at hand, and a function's type is
//! read off its body. Each program follows the published or the repaired rules, never a mutant. A
//! *careless* program may ignore one premise, of a kind drawn at random, and goes on as if it held.

mod block;
mod control;
pub(super) mod enumeration;
pub(super) mod extents;
mod guesses;
mod objects;
mod probes;
mod relays;
mod structures;
mod style;
mod values;

use self::block::{Block, Operand};
use self::style::{Action, Premise, Style};
use super::catalog::InForce;
use super::syntax::{Kind, Locations, Term, location};
use super::typing::{Locs, Omega, Record};
use crate::{Choices, Name};

struct Generator<'g, 'c> {
    choices: &'g mut Choices<'c>,
    style: Style,
    rules: InForce<'static>,
    names: Locations,
    omega: Omega,
    /// The locations that some `new` has.
    allocated: Locs,
    /// The locations whose summary has been chosen.
    settled: Locs,
    /// The record last seen for each location, from which its summary will be made.
    drafts: Vec<Record>,
    /// Each use of a variable so far, from which a function's captures are found.
    uses: Vec<Name>,
    variables: usize,
}

pub(super) fn generate(choices: &mut Choices<'_>) -> Term {
    if choices.chance(1, 32) {
        return relays::program(choices);
    }
    let style = Style::choose(choices);
    let count = style.locations.len();
    let mut names = Locations::with_capacity(count);
    for l in 0..count {
        names.number(location(l));
    }
    Generator {
        rules: if choices.chance(1, 2) { InForce::Published } else { InForce::Repaired },
        choices,
        style,
        names,
        omega: Omega::empty(count),
        allocated: Locs::EMPTY,
        settled: Locs::EMPTY,
        drafts: vec![Record::default(); count],
        uses: Vec::new(),
        variables: 0,
    }
    .program()
}

impl Generator<'_, '_> {
    fn program(mut self) -> Term {
        let mut block = Block::default();
        if let Some(structure) = self.style.structure {
            self.build(&mut block, structure);
        }
        for _ in 0..self.style.makers {
            self.make_object(&mut block);
        }
        self.act(&mut block, self.style.length);
        if self.style.probes_at_end {
            self.probe_all(&mut block);
        }
        let result = self.result(&block);
        let declared = self.settled.iter().filter(|l| !self.omega.get(*l).fields().is_empty());
        declared.fold(block.close(result.term), |rest, l| {
            let fields = self.names.write_record(self.omega.get(l));
            Kind::Summary(self.names.name(l), fields, Box::new(rest)).term()
        })
    }

    /// Adds the statements of `count` actions. One that is impossible gives way to another.
    fn act(&mut self, block: &mut Block, count: usize) {
        for _ in 0..count {
            for _ in 0..3 {
                let action = self.style.action(self.choices, block.depth);
                if self.attempt(action, block).is_some() {
                    break;
                }
            }
        }
    }

    fn attempt(&mut self, action: Action, block: &mut Block) -> Option<()> {
        match action {
            Action::Allocate => self.allocate(block).map(drop),
            Action::Write => self.write(block),
            Action::Read => self.read(block),
            Action::Demote => self.demote(block),
            Action::Alias => self.alias(block),
            Action::Probe => self.probe_one(block),
            Action::Branch => self.branch(block, false).map(drop),
            Action::Define => self.define(block, false).map(drop),
            Action::Call => self.call_variable(block),
        }
    }

    /// Makes room for the locations that an edited type has brought in.
    fn admit_locations(&mut self) {
        let count = self.names.count();
        if count > self.drafts.len() {
            self.drafts.resize(count, Record::default());
            let old = std::mem::replace(&mut self.omega, Omega::empty(count));
            self.settled.iter().for_each(|l| self.omega.declare(l, old.get(l).clone()));
        }
    }

    /// Whether to go ahead, given whether a premise holds.
    fn allows(&mut self, premise: Premise, holds: bool) -> Option<()> {
        (holds || self.lapse(premise, 6)).then_some(())
    }

    /// Whether to ignore a premise: `eighths` times in eight, if the program is still careless of it.
    fn lapse(&mut self, premise: Premise, eighths: usize) -> bool {
        let lapses = self.style.careless_of == Some(premise) && self.tends(eighths);
        if lapses {
            self.style.careless_of = None;
        }
        lapses
    }

    /// True `eighths` times in eight.
    fn tends(&mut self, eighths: usize) -> bool {
        self.choices.chance(eighths, 8)
    }

    fn fresh(&mut self) -> Name {
        self.variables += 1;
        Name::nth(self.variables - 1)
    }

    /// Adds `let x = statement`, and returns x.
    fn bind(&mut self, block: &mut Block, statement: Operand) -> Name {
        let x = self.fresh();
        block.bind(x, statement);
        x
    }

    /// A member of the set, if it has one.
    fn pick_location(&mut self, set: &Locs) -> Option<usize> {
        set.iter().nth(self.choices.below(set.len()))
    }
}
