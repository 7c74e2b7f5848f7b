//! Random programs, in two styles that share one scope and can nest.
//!
//! [`expressions`] builds any expression at a given type. [`cells`] builds dense runs of tests, writes,
//! aliases and calls on a few cells, which is where a flow analysis goes wrong. Both aim at the
//! repaired rules, whatever rules are being tested, and both sometimes break one premise. One program in
//! eight is built without asking any rule, and so are the few [`relays`].

mod cells;
pub(super) mod enumeration;
mod expressions;
pub(super) mod extents;
mod relays;
mod types;

use self::types::Fit;
use super::FlowTyping;
use super::syntax::{Arena, Constant, Kind, Tag, Term, Type};
use super::typing::{Shape, Ty, Types};
use crate::{Choices, Context, Name, Scope};

thread_local! {
    /// The rules by which programs are built and get their tag checks.
    static REPAIRED: Context = Context::repaired::<FlowTyping>();
}

/// How many a program may usually have. Each `if` in a row doubles the CPS form.
const IFS: usize = 4;

/// What a program may go without. Leaving some features out makes the others meet more often.
#[derive(Clone, Copy)]
enum Feature {
    Functions,
    References,
    Labels,
    Branches,
    Arithmetic,
    TagChecks,
    Unions,
    Shadowing,
}

struct Generator<'a, 'g, 'c> {
    choices: &'g mut Choices<'c>,
    types: Types<'a>,
    fit: Fit<'a>,
    variables: Scope<Ty<'a>>,
    labels: Scope<Ty<'a>>,
    /// A bit for each [`Feature`].
    features: usize,
    ifs_left: usize,
    /// Whether many variables are functions of the third order or so.
    has_towers: bool,
    /// Whether one typing premise may still be broken.
    may_slip: bool,
}

pub(super) fn generate(choices: &mut Choices<'_>) -> Term {
    REPAIRED.with(|cx| {
        let arena = &Arena::new();
        let is_dense = choices.chance(1, 2);
        let (types, has_towers) = (Types { arena, cx }, !is_dense && choices.chance(1, 8));
        // A large program would use up all that it may have.
        let ifs = if choices.scale() > 1 { choices.between(1, IFS) } else { IFS };
        let mut generator = Generator {
            features: choices.below(256) | choices.below(256),
            may_slip: !is_dense && choices.chance(2, 5),
            fit: choices.weighted(&[
                (14, Fit::Subtype(types)),
                (1, Fit::Evident),
                (1, Fit::Hopeful),
            ]),
            ifs_left: ifs + choices.tail(),
            has_towers,
            choices,
            types,
            variables: Scope::new(),
            labels: Scope::new(),
        };
        if generator.choices.chance(1, 24) {
            return generator.relay();
        }
        if is_dense { cells::program(&mut generator) } else { generator.typed_program() }
    })
}

impl<'a> Generator<'a, '_, '_> {
    /// 1 if this program has the feature and 0 if not, to multiply a weight by.
    fn has(&self, feature: Feature) -> usize {
        self.features >> feature as usize & 1
    }

    fn variable_name(&mut self) -> Name {
        match self.variables.pick(self.choices, |_| true) {
            Some((name, _)) if self.has(Feature::Shadowing) == 1 && self.choices.chance(1, 3) => {
                name
            }
            _ => self.variables.fresh(),
        }
    }

    fn label_name(&mut self) -> Name {
        Name::nth(match self.has(Feature::Shadowing) {
            0 => 6 + self.labels.bindings().len(),
            _ => 6 + self.choices.below(2) + self.choices.tail(),
        })
    }

    /// A visible variable whose type fits.
    fn variable(&mut self, fits: impl Fn(Ty<'a>) -> bool) -> Option<(Term, Ty<'a>)> {
        let (name, ty) = self.variables.pick(self.choices, |ty| fits(*ty))?;
        Some((Term::new(Kind::Variable(name), []), *ty))
    }

    /// A visible variable of exactly this type, if there is one, `times` in 4.
    fn named(&mut self, ty: Ty<'a>, times: usize) -> Option<Term> {
        let found = self.choices.chance(times, 4).then(|| self.variable(|other| other == ty));
        found.flatten().map(|(x, _)| x)
    }

    fn has_label(&self) -> bool {
        !self.labels.bindings().is_empty()
    }

    fn constant(&mut self, tag: Tag) -> Term {
        Term::constant(match tag {
            Tag::Number => {
                let usual = *self.choices.pick(&[1, 0, 2, 1, 7, i64::MAX]);
                Constant::Number(usual ^ self.choices.tail() as i64)
            }
            Tag::String if self.choices.chance(1, 2) => {
                Constant::TagName(*self.choices.pick(&Tag::ALL))
            }
            Tag::String => match self.choices.below(3) + self.choices.tail() {
                // The last two are near a tag, and near nothing.
                at @ ..5 => Constant::string(["s", "x", "y", "Number", ""][at]),
                at => Constant::Text(Name::nth(at)),
            },
            Tag::Boolean => Constant::Boolean(self.choices.chance(1, 2)),
            _ => Constant::Undefined,
        })
    }

    fn reference(&self, contents: Ty<'a>) -> Ty<'a> {
        self.types.arena.ty(Shape::Ref(contents))
    }

    /// `let name = bound in …`, where the body sees `name : ty`.
    fn bind(
        &mut self,
        name: Name,
        ty: Ty<'a>,
        bound: Term,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        self.variables.push(name, ty);
        let body = body(self);
        self.variables.pop();
        Term::new(Kind::Let(name), [bound, body])
    }

    fn function(
        &mut self,
        params: &[Ty<'a>],
        result: Ty<'a>,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let mut written: Vec<(Name, Type)> = Vec::with_capacity(params.len());
        for ty in params {
            let name = Some(self.variable_name()).filter(|x| written.iter().all(|(y, _)| x != y));
            let name = name.unwrap_or_else(|| self.variables.fresh());
            self.variables.push(name, *ty);
            written.push((name, annotation(*ty)));
        }
        let hides_labels = !(self.has_label() && self.slips(2));
        let hidden = hides_labels.then(|| std::mem::take(&mut self.labels));
        let body = body(self);
        if let Some(labels) = hidden {
            self.labels = labels;
        }
        params.iter().for_each(|_| _ = self.variables.pop());
        Term::new(Kind::Func(written, annotation(result)), [body])
    }

    fn labelled(&mut self, ty: Ty<'a>, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let label = self.label_name();
        self.labels.push(label, ty);
        let body = body(self);
        self.labels.pop();
        Term::new(Kind::Label(label, annotation(ty)), [body])
    }

    /// Whether to break a premise here, which is done once in `out_of` times while it is allowed.
    fn slips(&mut self, out_of: usize) -> bool {
        let slips = self.may_slip && self.choices.chance(1, out_of);
        self.may_slip &= !slips;
        slips
    }
}

fn annotation(ty: Ty<'_>) -> Type {
    match ty.shape() {
        Shape::Base(tag) => Type::Base(tag),
        Shape::Top => Type::Top,
        Shape::Bot => Type::Bot,
        Shape::Ref(contents) => Type::Ref(Box::new(annotation(contents))),
        Shape::Arrow(params, result) => Type::Arrow(
            params.iter().copied().map(annotation).collect(),
            Box::new(annotation(result)),
        ),
        Shape::Union(left, right) => annotation(left).union(annotation(right)),
    }
}
