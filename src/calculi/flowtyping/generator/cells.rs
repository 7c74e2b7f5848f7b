//! Runs of statements on a few cells of one type.
//!
//! Most reads are left bare, for insertion to give the tightest check. One may get a guessed check
//! instead, since an analysis that accepts too much shows only on a check that should be refused.

use super::super::syntax::{Kind, Term};
use super::super::tags::{Constant, Primitive, Tag, Tags};
use super::super::types::{Shape, Ty};
use super::{Feature, Generator, annotation};
use crate::Name;

struct Cells<'s, 'a, 'g, 'c> {
    generator: &'s mut Generator<'a, 'g, 'c>,
    /// The two tags that most values and tests have.
    palette: [Tag; 2],
    contents: Ty<'a>,
    cell: Ty<'a>,
    /// Whether a check may still be guessed.
    may_guess: bool,
}

impl<'a> Generator<'a, '_, '_> {
    pub(super) fn cell_program(&mut self) -> Term {
        let is_top = self.has(Feature::Unions) == 0 || self.choices.chance(1, 2);
        let tags = if is_top { &Tag::ALL[..] } else { &Tag::BASE[..] };
        let first = self.choices.below(tags.len());
        let palette =
            [tags[first], tags[(first + self.choices.between(1, tags.len() - 1)) % tags.len()]];
        let contents = match is_top {
            true => Ty::TOP,
            false => self.types.arena.ty(Shape::Union(Ty::base(palette[0]), Ty::base(palette[1]))),
        };
        // A name that is shadowed could leave no cell in scope.
        self.features &= !(1 << Feature::Shadowing as usize);
        let (cell, may_guess) = (self.reference(contents), self.choices.chance(1, 2));
        Cells { generator: self, palette, contents, cell, may_guess }.program()
    }
}

/// A statement: an expression, and its type if its value gets a name.
type Statement<'a> = (Term, Option<Ty<'a>>);

impl<'a> Cells<'_, 'a, '_, '_> {
    fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.generator.choices.chance(times, out_of)
    }

    /// Lends the generator, for a scope inside which statements go on.
    fn within(
        &mut self,
        scope: impl FnOnce(&mut Generator<'a, '_, '_>, Inner<'_, 'a>) -> Term,
        length: usize,
    ) -> Term {
        let Cells { palette, contents, cell, .. } = *self;
        let may_guess = &mut self.may_guess;
        scope(self.generator, &mut |generator| {
            let mut inner = Cells { generator, palette, contents, cell, may_guess: *may_guess };
            let block = inner.block(length);
            *may_guess = inner.may_guess;
            block
        })
    }

    /// A block, or a function with that block applied to a value that the analysis cannot see.
    fn program(&mut self) -> Term {
        let (length, contents) = (self.generator.choices.between(2, 7), self.contents);
        if !self.chance(1, 2) {
            return self.block(length);
        }
        let f =
            self.within(|generator, body| generator.function(&[contents], Ty::TOP, body), length);
        Term::new(Kind::App, [f, self.literal()])
    }

    fn block(&mut self, length: usize) -> Term {
        let cell = self.cell;
        let has_cell = self.generator.variables.bindings().iter().any(|(_, ty)| *ty == cell);
        if length == 0 && has_cell {
            return self.observation();
        }
        let inner = self.generator.choices.below(length);
        let (first, ty, used) =
            if has_cell { self.statement(inner) } else { (self.allocation(), Some(cell), 0) };
        let rest = length.saturating_sub(1 + used);
        if rest == 0 && ty.is_none() && self.chance(1, 3) {
            return first;
        }
        let name = if ty.is_some() { self.generator.variables.fresh() } else { Name::WILDCARD };
        self.within(
            |generator, body| generator.bind(name, ty.unwrap_or(Ty::TOP), first, body),
            rest,
        )
    }

    /// A statement, and how many of the `inner` statements that it may nest it has used.
    fn statement(&mut self, inner: usize) -> (Term, Option<Ty<'a>>, usize) {
        type Production<'a, C> = (bool, fn(&mut C, usize) -> Statement<'a>);
        let has = |feature| self.generator.has(feature);
        let (functions, aliases) = (has(Feature::Functions), has(Feature::References));
        let has_label = usize::from(!self.generator.labels.bindings().is_empty());
        let productions: [(usize, Production<'a, Self>); 13] = [
            (8, (false, |this, _| (this.write(), None))),
            (1, (false, |this, _| (this.allocation(), Some(this.cell)))),
            (2 * aliases, (false, |this, _| (this.alias(), Some(this.cell)))),
            (2, (false, |this, _| (this.read(), Some(this.contents)))),
            (2, (false, |this, _| (this.tag_of(), Some(Ty::STR)))),
            (4, (false, |this, _| (this.comparison(), Some(Ty::BOOL)))),
            (2, (false, |this, _| (this.observation(), None))),
            (7 * usize::from(self.generator.ifs_left > 0), (true, Self::branch)),
            (3 * functions, (true, Self::closure)),
            (4 * functions, (true, Self::call)),
            (
                2 * has(Feature::Labels),
                (true, |this, inner| {
                    (this.within(|generator, body| generator.labelled(Ty::TOP, body), inner), None)
                }),
            ),
            (has_label, (false, |this, _| (this.generator.break_out(Ty::TOP, 2), None))),
            (1, (false, |this, _| (this.generator.expression(Ty::TOP, 5), None))),
        ];
        let (nests, production) = self.generator.choices.weighted(&productions);
        let (term, ty) = production(self, inner);
        (term, ty, if nests { inner } else { 0 })
    }

    fn tag(&mut self) -> Tag {
        *self.generator.choices.pick(&self.palette)
    }

    fn named(&mut self, ty: Ty<'a>) -> Option<Term> {
        self.generator.variable(|other| other == ty).map(|(x, _)| x)
    }

    /// A variable of this type most of the time, if there is one.
    fn named_or(&mut self, ty: Ty<'a>, times_in_4: usize, build: fn(&mut Self) -> Term) -> Term {
        let named = if self.chance(times_in_4, 4) { self.named(ty) } else { None };
        named.unwrap_or_else(|| build(self))
    }

    fn literal(&mut self) -> Term {
        match self.tag() {
            Tag::Location => self.named_or(self.cell, 2, |this| {
                Term::primitive(Primitive::Ref, [this.generator.constant(Tag::Number)])
            }),
            Tag::Function => {
                self.generator.function(&[], Ty::NUM, |inner| inner.constant(Tag::Number))
            }
            base => self.generator.constant(base),
        }
    }

    /// A value whose tag the analysis may not know.
    fn opaque(&mut self) -> Term {
        self.named_or(self.contents, 3, |this| {
            this.literal().checked(Tags::from_iter(this.palette))
        })
    }

    fn allocation(&mut self) -> Term {
        let value = if self.chance(3, 5) { self.opaque() } else { self.literal() };
        Term::primitive(Primitive::Ref, [value.widened(annotation(self.contents))])
    }

    fn write(&mut self) -> Term {
        let target = self.target();
        let value = match self.generator.choices.below(8) {
            0..6 => self.literal(),
            6 => self.opaque(),
            _ => self.read(),
        };
        Term::primitive(Primitive::SetRef, [target, value.widened(annotation(self.contents))])
    }

    fn target(&mut self) -> Term {
        let is_indirect = self.generator.has(Feature::References) == 1 && self.chance(1, 8);
        if is_indirect { self.alias() } else { self.named_or(self.cell, 4, Self::allocation) }
    }

    /// A cell that is in scope, reached in another way.
    fn alias(&mut self) -> Term {
        let cell = self.named_or(self.cell, 4, Self::allocation);
        match self.generator.choices.below(5) {
            0 => cell,
            1 => Term::primitive(Primitive::Deref, [Term::primitive(Primitive::Ref, [cell])]),
            2 => cell.checked(Tag::Location.into()),
            3 if self.generator.ifs_left > 0 => {
                self.generator.ifs_left -= 1;
                Term::new(Kind::If, [self.test(), cell, self.target()])
            }
            _ => self.write(),
        }
    }

    fn read(&mut self) -> Term {
        Term::primitive(Primitive::Deref, [self.target()])
    }

    fn tag_of(&mut self) -> Term {
        Term::primitive(Primitive::Typeof, [self.named_or(self.contents, 1, Self::read)])
    }

    fn comparison(&mut self) -> Term {
        let mut operands = [
            self.named_or(Ty::STR, 3, Self::tag_of),
            Term::constant(Constant::TagName(self.tag())),
        ];
        match self.generator.choices.below(16) {
            0..12 => {}
            12..14 => operands.reverse(),
            14 => operands[1] = self.tag_of(),
            _ => operands[1] = self.generator.constant(Tag::String),
        }
        Term::primitive(Primitive::Equal, operands)
    }

    fn test(&mut self) -> Term {
        self.named_or(Ty::BOOL, 3, Self::comparison)
    }

    /// A read whose tags matter, because it has or will get a check.
    fn observation(&mut self) -> Term {
        if !(self.may_guess && self.chance(2, 3)) {
            return self.read();
        }
        self.may_guess = false;
        let (tag, is_saved) = (self.tag(), self.chance(1, 6));
        let value = self.named_or(self.contents, 4 * usize::from(is_saved), Self::read);
        let check =
            value.checked(if self.chance(1, 8) { Tags::ALL.toggled(tag) } else { tag.into() });
        match check.kind {
            Kind::Primitive(Primitive::TagCheck(tags))
                if tags.only() == Some(Tag::Number)
                    && self.generator.has(Feature::Arithmetic) == 1 =>
            {
                Term::primitive(Primitive::Minus, [check, self.generator.constant(Tag::Number)])
            }
            _ => check,
        }
    }

    fn branch(&mut self, inner: usize) -> Statement<'a> {
        self.generator.ifs_left -= 1;
        let test = self.test();
        let mut branches = self.generator.choices.split::<2>(inner).map(|length| {
            let leaves =
                length == 0 && !self.generator.labels.bindings().is_empty() && self.chance(1, 3);
            if leaves { self.generator.break_out(Ty::TOP, 1) } else { self.block(length) }
        });
        if self.chance(1, 2) {
            branches.reverse();
        }
        let [then, otherwise] = branches;
        (Term::new(Kind::If, [test, then, otherwise]), None)
    }

    /// A function that may use the cells in scope, and may be given a cell or a value.
    fn closure(&mut self, inner: usize) -> Statement<'a> {
        let params = [self.cell, self.contents];
        let params = self.generator.choices.weighted(&[
            (4, &params[..0]),
            (2, &params[..1]),
            (1, &params[1..]),
            (1, &params[..]),
        ]);
        let f = self.within(|generator, body| generator.function(params, Ty::TOP, body), inner);
        (f, Some(self.generator.types.arena.arrow(params.iter().copied(), Ty::TOP)))
    }

    fn call(&mut self, inner: usize) -> Statement<'a> {
        let (f, arrow) = match self.generator.variable(|ty| matches!(ty.shape(), Shape::Arrow(..)))
        {
            Some((f, arrow)) => (f, Some(arrow)),
            None => self.closure(inner),
        };
        let mut operands = vec![f];
        if let Some(Shape::Arrow(params, _)) = arrow.map(Ty::shape) {
            operands.extend(
                params
                    .iter()
                    .map(|ty| if *ty == self.cell { self.target() } else { self.literal() }),
            );
        }
        (Term::new(Kind::App, operands), None)
    }
}

/// Builds the statements inside a scope.
type Inner<'i, 'a> = &'i mut dyn FnMut(&mut Generator<'a, '_, '_>) -> Term;
