//! Runs of statements on a few cells of one type.
//!
//! Reads are built bare. Then either insertion gives them the tightest checks, or one of them gets a
//! guessed check: an analysis that accepts too much shows only on a check that should be refused.

use smallvec::SmallVec;

use super::{Feature, Generator, annotation};
use crate::Name;
use crate::calculi::flowtyping::flow::insert_checks;
use crate::calculi::flowtyping::syntax::{Constant, Kind, Primitive, Tag, Tags, Term};
use crate::calculi::flowtyping::typing::{Shape, Ty};

/// What the cells of one program hold.
#[derive(Clone, Copy)]
struct Cells<'a> {
    /// The tags that most values and tests have, which are usually two.
    palette: Tags,
    contents: Ty<'a>,
    cell: Ty<'a>,
    /// A bit for each kind of [`Statement`] that this program has much more of.
    favoured: usize,
}

#[derive(Clone, Copy)]
enum Statement {
    Write,
    Allocate,
    Alias,
    SaveValue,
    SaveTag,
    SaveTest,
    Read,
    CheckValue,
    Branch,
    Closure,
    Call,
    Label,
    Break,
    Anything,
}

/// A block, or a function with that block applied to a value that the analysis cannot see.
pub(super) fn program(g: &mut Generator<'_, '_, '_>) -> Term {
    // A name that is shadowed could leave no cell in scope.
    g.features &= !(1 << Feature::Shadowing as usize);
    let cells = Cells::new(g);
    let length = g.choices.between(2, 7) * g.choices.scale() + g.choices.tail();
    let mut term = if g.choices.chance(1, 2) {
        let f = g.function(&[cells.contents], Ty::TOP, |g| cells.block(g, length));
        Term::new(Kind::App, [f, cells.literal(g)])
    } else {
        cells.block(g, length)
    };
    if !g.fit.uses_rules() || g.choices.chance(3, 5) {
        cells.guess_check(g, &mut term);
    } else {
        insert_checks(&mut term, g.types.cx).ok();
    }
    term
}

/// The outermost `deref`s that are not under a `typeof`.
fn reads<'t>(term: &'t mut Term, found: &mut Vec<&'t mut Term>) {
    match term.kind {
        Kind::Primitive(Primitive::Deref) => found.push(term),
        Kind::Primitive(Primitive::Typeof) => {}
        _ => term.operands.iter_mut().for_each(|operand| reads(operand, found)),
    }
}

/// A use of `value` that gets stuck unless it has this tag, where there is such a use.
fn relying_on(g: &mut Generator<'_, '_, '_>, tag: Tag, value: Term) -> Term {
    match tag {
        Tag::Number => Term::primitive(Primitive::Minus, [value, g.constant(tag)]),
        Tag::Boolean => Term::new(Kind::If, [value, g.constant(tag), g.constant(tag)]),
        _ => value,
    }
}

impl<'a> Cells<'a> {
    fn new(g: &mut Generator<'a, '_, '_>) -> Cells<'a> {
        let is_union = g.has(Feature::Unions) == 1 && g.choices.chance(1, 2);
        let tags = if is_union { &Tag::BASE[..] } else { &Tag::ALL[..] };
        let first = g.choices.below(tags.len());
        let second = (first + g.choices.between(1, tags.len() - 1)) % tags.len();
        let mut palette = Tags::from(tags[first]) | tags[second].into();
        for _ in 0..g.choices.tail() {
            palette = palette | Tags::from(*g.choices.pick(tags));
        }
        let contents = match is_union {
            true => (palette.toggled(tags[first]).iter())
                .fold(Ty::base(tags[first]), |union, tag| {
                    g.types.arena.ty(Shape::Union(union, Ty::base(tag)))
                }),
            false => Ty::TOP,
        };
        let favoured = g.choices.below(1 << 14) & g.choices.below(1 << 14);
        Cells { palette, contents, cell: g.reference(contents), favoured }
    }

    /// Takes one read to have some tag: it is checked for that tag, used at it, or both.
    fn guess_check(self, g: &mut Generator<'a, '_, '_>, term: &mut Term) {
        let mut candidates = Vec::new();
        reads(term, &mut candidates);
        // The last read has the most behind it.
        let earlier = if g.choices.chance(2, 3) { g.choices.below(candidates.len()) } else { 0 };
        if let Some(read) = candidates.into_iter().nth_back(earlier) {
            let (tag, bare) = (self.tag(g), read.clone());
            *read = match g.choices.below(8) {
                0..5 => bare.checked(tag.into()),
                5 => bare.checked(Tags::ALL.toggled(tag)),
                6 => relying_on(g, tag, bare.checked(tag.into())),
                _ => relying_on(g, tag, bare),
            };
        }
    }

    /// About `length` statements, and usually a read at the end.
    fn block(self, g: &mut Generator<'a, '_, '_>, length: usize) -> Term {
        let has_cell = g.variables.bindings().iter().any(|(_, ty)| *ty == self.cell);
        if length == 0 && has_cell {
            return self.read(g);
        }
        let statement = if has_cell { self.any_statement(g) } else { Statement::Allocate };
        let inner = match statement {
            Statement::Branch | Statement::Label => g.choices.below(length),
            Statement::Closure => g.choices.below(length.div_ceil(2)),
            Statement::Call => g.choices.between(1, 2),
            _ => 0,
        };
        let (first, ty) = self.statement(g, statement, inner);
        // A name is only worth having if statements follow.
        let rest = length.saturating_sub(1 + inner).max(usize::from(ty.is_some() && length > 1));
        match ty {
            None if rest == 0 && g.choices.chance(1, 3) => first,
            None => Term::new(Kind::Let(Name::WILDCARD), [first, self.block(g, rest)]),
            Some(ty) => {
                let name = g.variables.fresh();
                g.bind(name, ty, first, |g| self.block(g, rest))
            }
        }
    }

    fn any_statement(self, g: &mut Generator<'a, '_, '_>) -> Statement {
        let in_scope = |fits: &dyn Fn(Ty<'a>) -> bool| {
            usize::from(g.variables.bindings().iter().any(|(_, ty)| fits(*ty)))
        };
        // What has been saved is there to be used later, with a write in between.
        let has_test = in_scope(&|ty| ty == Ty::BOOL || ty == Ty::STR);
        let has_closure = in_scope(&|ty| matches!(ty.shape(), Shape::Arrow(..)));
        let functions = g.has(Feature::Functions);
        let statements = [
            (8 + 4 * (has_test | has_closure), Statement::Write),
            (2, Statement::Allocate),
            (2 * g.has(Feature::References), Statement::Alias),
            (2, Statement::SaveValue),
            (2, Statement::SaveTag),
            (4 - 3 * has_test, Statement::SaveTest),
            (1, Statement::Read),
            (in_scope(&|ty| ty == self.contents), Statement::CheckValue),
            ((7 + 7 * has_test) * usize::from(g.ifs_left > 0), Statement::Branch),
            ((4 - 3 * has_closure) * functions, Statement::Closure),
            ((2 + 10 * has_closure) * functions, Statement::Call),
            (2 * g.has(Feature::Labels), Statement::Label),
            (usize::from(g.has_label()), Statement::Break),
            (1, Statement::Anything),
        ];
        g.choices.weighted(&statements.map(|(weight, statement)| {
            (weight * (1 + 4 * (self.favoured >> statement as usize & 1)), statement)
        }))
    }

    /// The statement, with `inner` others inside it, and its type if its value is to be named.
    fn statement(
        self,
        g: &mut Generator<'a, '_, '_>,
        statement: Statement,
        inner: usize,
    ) -> (Term, Option<Ty<'a>>) {
        match statement {
            Statement::Write => (self.write(g), g.choices.chance(1, 4).then_some(self.cell)),
            Statement::Allocate => (self.allocation(g), Some(self.cell)),
            Statement::Alias => (self.alias(g), Some(self.cell)),
            Statement::SaveValue => (self.read(g), Some(self.contents)),
            Statement::SaveTag => (self.tag_of(g), Some(Ty::STR)),
            Statement::SaveTest => (self.comparison(g), Some(Ty::BOOL)),
            Statement::Read => (self.read(g), None),
            Statement::CheckValue => (self.opaque(g).checked(self.tag(g).into()), None),
            Statement::Branch => (self.branch(g, inner), None),
            Statement::Closure => {
                let (f, arrow) = self.closure(g, inner);
                (f, Some(arrow))
            }
            Statement::Call => (self.call(g, inner), None),
            Statement::Label => (g.labelled(Ty::TOP, |g| self.block(g, inner)), None),
            Statement::Break => (g.break_out(Ty::TOP, 2), None),
            Statement::Anything => (g.expression(Ty::TOP, 5), None),
        }
    }

    fn tag(self, g: &mut Generator<'a, '_, '_>) -> Tag {
        let at = g.choices.below(self.palette.iter().count());
        self.palette.iter().nth(at).expect("a palette has tags")
    }

    fn literal(self, g: &mut Generator<'a, '_, '_>) -> Term {
        match self.tag(g) {
            Tag::Location => g
                .named(self.cell, 2)
                .unwrap_or_else(|| Term::primitive(Primitive::Ref, [g.constant(Tag::Number)])),
            Tag::Function => g.function(&[], Ty::NUM, |g| g.constant(Tag::Number)),
            base => g.constant(base),
        }
    }

    /// A value whose tag the analysis may not know.
    fn opaque(self, g: &mut Generator<'a, '_, '_>) -> Term {
        g.named(self.contents, 3).unwrap_or_else(|| self.literal(g).checked(self.palette))
    }

    fn allocation(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let value = if g.choices.chance(3, 5) { self.opaque(g) } else { self.literal(g) };
        Term::primitive(Primitive::Ref, [value.widened(annotation(self.contents))])
    }

    fn write(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let target = self.target(g);
        let value = match g.choices.below(8) {
            0..6 => self.literal(g),
            6 => self.opaque(g),
            _ => self.read(g),
        };
        let is_widened = g.choices.chance(1, 2);
        let value = if is_widened { value.widened(annotation(self.contents)) } else { value };
        Term::primitive(Primitive::SetRef, [target, value])
    }

    fn named_cell(self, g: &mut Generator<'a, '_, '_>) -> Term {
        g.named(self.cell, 4).unwrap_or_else(|| self.allocation(g))
    }

    fn target(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let is_indirect = g.has(Feature::References) == 1 && g.choices.chance(1, 8);
        if is_indirect { self.alias(g) } else { self.named_cell(g) }
    }

    /// A cell that is in scope, reached in another way.
    fn alias(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let cell = self.named_cell(g);
        match g.choices.below(5) {
            0 => cell,
            1 => Term::primitive(Primitive::Deref, [Term::primitive(Primitive::Ref, [cell])]),
            2 => cell.checked(Tag::Location.into()),
            3 if g.ifs_left > 0 => {
                g.ifs_left -= 1;
                Term::new(Kind::If, [self.test(g), cell, self.named_cell(g)])
            }
            _ => {
                let value = self.literal(g).widened(annotation(self.contents));
                Term::primitive(Primitive::SetRef, [cell, value])
            }
        }
    }

    fn read(self, g: &mut Generator<'a, '_, '_>) -> Term {
        Term::primitive(Primitive::Deref, [self.target(g)])
    }

    fn tag_of(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let value = g.named(self.contents, 1).unwrap_or_else(|| self.read(g));
        Term::primitive(Primitive::Typeof, [value])
    }

    fn comparison(self, g: &mut Generator<'a, '_, '_>) -> Term {
        let found = g.named(Ty::STR, 3).unwrap_or_else(|| self.tag_of(g));
        let expected = Term::constant(Constant::TagName(self.tag(g)));
        let operands = match g.choices.below(16) {
            0..12 => [found, expected],
            12..14 => [expected, found],
            14 => [found, self.tag_of(g)],
            _ if g.choices.chance(1, 2) => [found, g.constant(Tag::String)],
            _ => [g.constant(Tag::String), g.constant(Tag::String)],
        };
        Term::primitive(Primitive::Equal, operands)
    }

    fn test(self, g: &mut Generator<'a, '_, '_>) -> Term {
        g.named(Ty::BOOL, 3).unwrap_or_else(|| self.comparison(g))
    }

    fn branch(self, g: &mut Generator<'a, '_, '_>, inner: usize) -> Term {
        g.ifs_left -= 1;
        let test = self.test(g);
        let [then, otherwise] = g.choices.split(inner).map(|length| {
            let leaves = length == 0 && g.has_label() && g.choices.chance(1, 3);
            if leaves { g.break_out(Ty::TOP, 1) } else { self.block(g, length) }
        });
        Term::new(Kind::If, [test, then, otherwise])
    }

    /// A function that may use the cells in scope, and may be given a cell or a value.
    fn closure(self, g: &mut Generator<'a, '_, '_>, inner: usize) -> (Term, Ty<'a>) {
        let both = [self.cell, self.contents];
        let params = g.choices.weighted(&[
            (4, &both[..0]),
            (2, &both[..1]),
            (1, &both[1..]),
            (1, &both[..]),
        ]);
        let mut params = SmallVec::<[Ty<'a>; 2]>::from_slice(params);
        params.extend((0..g.choices.tail()).map(|_| *g.choices.pick(&both)));
        let f = g.function(&params, Ty::TOP, |g| self.block(g, inner));
        (f, g.types.arena.arrow(params.iter().copied(), Ty::TOP))
    }

    fn call(self, g: &mut Generator<'a, '_, '_>, inner: usize) -> Term {
        let (f, arrow) = (g.variable(|ty| matches!(ty.shape(), Shape::Arrow(..))))
            .unwrap_or_else(|| self.closure(g, inner));
        let argument =
            |ty: &Ty<'a>| if *ty == self.cell { self.target(g) } else { self.literal(g) };
        let params = if let Shape::Arrow(params, _) = arrow.shape() { params } else { &[] };
        Term::new(
            Kind::App,
            std::iter::once(f).chain(params.iter().map(argument)).collect::<Vec<_>>(),
        )
    }
}
