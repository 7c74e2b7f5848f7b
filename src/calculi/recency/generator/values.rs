//! Chooses values, and types near a given one.

use super::{Block, Generator, Operand, Premise};
use crate::Name;
use crate::calculi::recency::syntax::Kind;
use crate::calculi::recency::typing::{FunctionType, Locs, Type};

impl Generator<'_, '_> {
    pub(super) fn variable(&mut self, block: &Block, x: Name) -> Operand {
        self.uses.push(x);
        Operand::new(Kind::Var(x), block.type_of(x).clone())
    }

    /// A variable whose type is suitable. The newest are the likeliest.
    pub(super) fn pick_variable(
        &mut self,
        block: &Block,
        suits: impl Fn(&Type) -> bool,
    ) -> Option<Name> {
        let candidates = || block.gamma.iter().rev().filter(|(_, ty)| suits(ty));
        let count = candidates().count();
        let among = if self.tends(self.style.focus) { count.min(2) } else { count };
        candidates().nth(self.choices.below(among)).map(|(x, _)| *x)
    }

    pub(super) fn constant(&mut self) -> Operand {
        match self.choices.below(8) {
            0 | 1 => Operand::new(Kind::Udf, Type::Udf),
            2 => Operand::new(self.string(), Type::String),
            _ => Operand::new(self.integer(), Type::Int),
        }
    }

    /// The tail counts bits, so that sums get to overflow.
    fn integer(&mut self) -> Kind {
        Kind::Int((self.choices.below(5) as i64) << self.choices.tail().min(60))
    }

    fn string(&mut self) -> Kind {
        Kind::String(match self.choices.below(2) + self.choices.tail() {
            at @ ..3 => ["s", "t", ""][at].into(),
            length => "s".repeat(length - 1).into(),
        })
    }

    pub(super) fn any_value(&mut self, block: &Block) -> Operand {
        let x = self.tends(self.style.linking).then(|| self.pick_variable(block, |_| true));
        let value = match x.flatten() {
            Some(x) => self.variable(block, x),
            None => return self.constant(),
        };
        if self.tends(self.style.widening / 3) { self.ascribe_wider(value) } else { value }
    }

    /// A value of the type, if there is one at hand.
    pub(super) fn value_of(&mut self, block: &Block, wanted: &Type) -> Option<Operand> {
        if *wanted == Type::Top || self.lapse(Premise::Operand, 4) {
            return Some(self.any_value(block));
        }
        let constant = match wanted {
            Type::Udf => Some(Kind::Udf),
            Type::Int => Some(self.integer()),
            Type::String => Some(self.string()),
            _ => None,
        };
        let fits = self.fit();
        if (constant.is_none() || self.tends(self.style.linking / 2))
            && let Some(x) = self.pick_variable(block, |ty| fits(ty, wanted))
        {
            return Some(self.variable(block, x));
        }
        constant.map(|kind| Operand::new(kind, wanted.clone()))
    }

    /// The value that a block ends in: most often what it computed last.
    pub(super) fn result(&mut self, block: &Block) -> Operand {
        match block.gamma.last() {
            Some((x, _)) if self.tends(3) => self.variable(block, *x),
            _ => self.any_value(block),
        }
    }

    /// `let x = (v : t)`
    pub(super) fn alias(&mut self, block: &mut Block) -> Option<()> {
        let x =
            self.pick_variable(block, |ty| matches!(ty, Type::Object(..) | Type::Function(_)))?;
        let value = self.variable(block, x);
        let value = if self.tends(7) { self.ascribe_wider(value) } else { value };
        let alias = self.bind(block, value);
        if self.tends(4) {
            self.probe(block, alias, 1, 1);
        }
        Some(())
    }

    pub(super) fn ascribe(&self, value: Operand, ty: Type) -> Operand {
        Operand::new(Kind::Ascribed(value.boxed(), self.names.write_type(&ty)), ty)
    }

    pub(super) fn ascribe_wider(&mut self, value: Operand) -> Operand {
        let lapses = matches!(value.ty, Type::Object(..) | Type::Function(_))
            && self.lapse(Premise::Subsumption, 6);
        let ty = if lapses { self.near(&value.ty) } else { self.wider(&value.ty) };
        self.ascribe(value, ty)
    }

    /// The set with one more location of the program, perhaps one that it has.
    pub(super) fn enlarged(&mut self, set: &Locs) -> Locs {
        set.union(&Locs::of(self.choices.below(self.style.locations.len())))
    }

    /// The set with one location fewer, if it has any.
    pub(super) fn reduced(&mut self, set: &Locs) -> Locs {
        set.minus(&self.pick_location(set).map_or(Locs::EMPTY, Locs::of))
    }

    /// A supertype.
    pub(super) fn wider(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Object(qualifier, set) if self.tends(5) => {
                let set = (0..=self.choices.tail()).fold(set.clone(), |set, _| self.enlarged(&set));
                Type::Object(*qualifier, set)
            }
            Type::Function(function) if self.tends(7) => {
                let mut wider = FunctionType::clone(function);
                match self.choices.below(4) {
                    0 => wider.result = self.wider(&wider.result),
                    1 => wider.parameter = self.narrower(&wider.parameter),
                    2 => wider.effect = self.enlarged(&wider.effect),
                    _ => wider.access = self.enlarged(&wider.access),
                }
                Type::Function(wider.completed())
            }
            _ => Type::Top,
        }
    }

    /// A subtype.
    fn narrower(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Top => self.constant().ty,
            Type::Object(qualifier, set) => {
                let only = self.pick_location(set).map_or(set.clone(), Locs::of);
                Type::Object(*qualifier, only)
            }
            Type::Function(function) => {
                let mut narrower = FunctionType::clone(function);
                match self.choices.below(4) {
                    0 => narrower.result = self.narrower(&narrower.result),
                    1 => narrower.parameter = self.wider(&narrower.parameter),
                    2 => narrower.effect = self.reduced(&narrower.effect),
                    _ => narrower.access = self.reduced(&narrower.access),
                }
                Type::Function(narrower.completed())
            }
            _ => ty.clone(),
        }
    }

    /// The type itself, or one that is wider if the style says so, or any near it on a lapse.
    pub(super) fn declared(&mut self, premise: Premise, ty: &Type) -> Type {
        if self.lapse(premise, 3) {
            self.near(ty)
        } else if self.tends(self.style.widening / 2) {
            self.wider(ty)
        } else {
            ty.clone()
        }
    }

    /// A type one edit away, in any direction.
    fn near(&mut self, ty: &Type) -> Type {
        if matches!(ty, Type::Function(_)) && self.tends(5) {
            return self.narrower(ty);
        }
        let mut written = self.names.write_type(ty);
        written.perturb(self.choices);
        written.tidy();
        let near = self.names.read_type(&written);
        self.admit_locations();
        near
    }
}
