//! Random programs. It is told the language and nothing else, so it is the same for every bug.
//!
//! Most programs are built to have a type. A type system that accepts too much shows only on
//! programs that it should reject, so in some a subterm slips to another type, and some ignore types.

mod types;
mod untyped;

use lemmafuzz::{Choices, Name, Scope, Syntax};

use super::syntax::{Language, ML, SIMPLE, Term, constants};
use super::types::{CONSTANT_SCHEME, Constant, Type};
pub use types::random_type;
use types::{Instance, matches};

/// Types built from the types of variables would otherwise grow with every binding.
const LARGEST_TYPE_REUSED: usize = 14;

/// A variable's type, in which the parameters of `scheme` may be instantiated at each use.
#[derive(Clone)]
struct Binding {
    ty: Type,
    scheme: u8,
}

struct Generator<'a, 'b, const L: Language> {
    choices: &'a mut Choices<'b>,
    scope: Scope<Binding>,
    /// Whether binders share three names, one of which looks like another renamed.
    reuses_names: bool,
    /// In how many of 16 cases a subterm has a type of its own choosing.
    slips: usize,
    schemes: u8,
    /// The type parameter of the `let` whose bound term is being built.
    parameter: Option<Type>,
}

#[derive(Clone, Copy)]
enum Style {
    /// Picks a type, and builds a term of it from the outside in.
    FromGoal,
    /// Binds names one after another, mostly to operations on the names before.
    FromVariables,
    Untyped,
}

#[derive(Clone, Copy)]
enum Production {
    Value,
    Operation,
    Call,
    Redex,
    Application,
    Let,
}

pub fn generate<const L: Language>(choices: &mut Choices<'_>) -> Term<L> {
    let style = choices.weighted(&[
        (if L == ML { 2 } else { 4 }, Style::FromGoal),
        (if L == ML { 4 } else { 1 }, Style::FromVariables),
        (3, Style::Untyped),
    ]);
    let slips = choices.weighted(&[(2, 0), (1, 4)]);
    let reuses_names = choices.chance(1, 2);
    let largest = choices.weighted(&[(7, 2), (4, 5), (1, 12)]);
    let size = choices.between(1, largest);
    let mut generator = Generator {
        choices,
        scope: Scope::new(),
        reuses_names,
        slips,
        schemes: CONSTANT_SCHEME,
        parameter: None,
    };
    match style {
        Style::FromGoal => {
            let goal = generator.ty();
            generator.compound(&goal, size, 0)
        }
        Style::FromVariables => generator.block(size).0,
        Style::Untyped => generator.untyped(size.div_ceil(2)),
    }
}

impl<const L: Language> Generator<'_, '_, L> {
    /// A random type, or that of a variable, so that the variable can be used.
    fn ty(&mut self) -> Type {
        let parameter = self.parameter.as_ref();
        if self.choices.chance(1, 3)
            && let Some((_, Binding { ty, scheme })) = self.scope.pick(self.choices, |_| true)
            && ty.size() <= LARGEST_TYPE_REUSED
        {
            let argument = random_type(L, self.choices, parameter);
            return ty.instantiate(*scheme, |_| argument.clone());
        }
        random_type(L, self.choices, parameter)
    }

    fn name(&mut self) -> Name {
        let (x, y) = (Name::nth(0), Name::nth(1));
        if self.reuses_names {
            *self.choices.pick(&[x, y, x.numbered(1)])
        } else {
            self.scope.fresh()
        }
    }

    /// A term of type `goal`, unless it slips.
    fn term(&mut self, goal: &Type, size: usize) -> Term<L> {
        let slipped = (self.slips > 0 && self.choices.chance(self.slips, 16)).then(|| self.ty());
        let goal = slipped.as_ref().unwrap_or(goal);
        if size == 0 { self.value(goal, 0) } else { self.compound(goal, size, 5) }
    }

    fn compound(&mut self, goal: &Type, size: usize, value_weight: usize) -> Term<L> {
        let has_variables = !self.scope.bindings().is_empty();
        let production = self.choices.weighted(&[
            (value_weight, Production::Value),
            (4, Production::Operation),
            (2 * usize::from(has_variables), Production::Call),
            (3, Production::Redex),
            (1, Production::Application),
            (5 * usize::from(L == ML), Production::Let),
        ]);
        let built = match production {
            Production::Value => return self.value(goal, size),
            Production::Operation => self.constant_call(goal, size - 1, true),
            Production::Call => self.variable_call(goal, size - 1),
            Production::Redex => None,
            Production::Application => {
                let [left, right] = self.choices.split(size - 1);
                let (argument, ty) = self.any_term(right);
                Some(self.term(&Type::arrow(ty, goal.clone()), left + 1).apply(argument))
            }
            Production::Let => Some(self.binding_around(goal, size - 1, true)),
        };
        built.unwrap_or_else(|| self.binding_around(goal, size - 1, false))
    }

    /// A variable, or an introduction form whose parts may be anything.
    fn value(&mut self, goal: &Type, size: usize) -> Term<L> {
        if size == 0 && self.choices.chance(5, 6) {
            let fits = |it: &Binding| matches(&it.ty, it.scheme, goal, &mut Instance::default());
            if let Some((x, _)) = self.scope.pick(self.choices, fits) {
                return Term::variable(x);
            }
        }
        let nil = |element: &Type| Term::constant(Constant::Nil, |_| element.clone());
        let applied = |constant, ty: &Type, to| Term::constant(constant, |_| ty.clone()).apply(to);
        match goal {
            Type::Int => Term::Integer(self.choices.below(3) as i64),
            Type::List(element) if size == 0 && !self.choices.chance(1, 3) => nil(element),
            Type::List(element) => {
                let [head, tail] = self.choices.split(size.saturating_sub(1));
                let tail = if tail == 0 { nil(element) } else { self.term(goal, tail) };
                applied(Constant::Cons, element, self.term(element, head)).apply(tail)
            }
            Type::Ref(content) => {
                applied(Constant::New, content, self.term(content, size.saturating_sub(1)))
            }
            Type::Arrow(sides) => {
                if self.choices.chance(1, 3)
                    && let Some(partial) = self.constant_call(goal, size.saturating_sub(1), false)
                {
                    return partial;
                }
                let (x, body) = self.under_binder(sides.0.clone(), None, |this| {
                    this.term(&sides.1, size.saturating_sub(1))
                });
                Term::lambda(x, sides.0.clone(), body)
            }
            Type::Parameter { .. } => applied(Constant::Hd, goal, nil(goal)),
        }
    }

    fn under_binder<R>(
        &mut self,
        ty: Type,
        scheme: Option<u8>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> (Name, R) {
        let x = self.name();
        self.scope.push(x, Binding { ty, scheme: scheme.unwrap_or(u8::MAX) });
        let body = body(self);
        self.scope.pop();
        (x, body)
    }

    /// A `let` or a β-redex. Each use of a let-bound name has its own instance of the type.
    fn binding<R>(
        &mut self,
        bound_size: usize,
        is_let: bool,
        body: impl FnOnce(&mut Self) -> (Term<L>, R),
    ) -> (Term<L>, R) {
        let outer = self.parameter.clone();
        let scheme = is_let.then(|| {
            self.schemes += 1;
            self.parameter = Some(Type::Parameter { scheme: self.schemes, index: 0 });
            self.schemes
        });
        let (bound, ty) = self.any_term(bound_size);
        self.parameter = outer;
        let (x, (body, info)) = self.under_binder(ty.clone(), scheme, body);
        (
            if is_let {
                Term::let_in(x, bound, body)
            } else {
                Term::lambda(x, ty, body).apply(bound)
            },
            info,
        )
    }

    fn binding_around(&mut self, goal: &Type, size: usize, is_let: bool) -> Term<L> {
        let bound = self.choices.below(size / 2 + 2).min(size);
        self.binding(bound, is_let, |this| (this.term(goal, size - bound), ())).0
    }

    /// Bindings around a term of whatever type.
    fn block(&mut self, size: usize) -> (Term<L>, Type) {
        let own = self.choices.below(3).min(size / 2);
        if size == own {
            let size = self.choices.below(2);
            return self.any_term(size);
        }
        let is_let = L == ML && self.choices.chance(4, 5);
        self.binding(own, is_let, |this| this.block(size - own - 1))
    }

    /// A term of whatever type, which is most often an operation on a variable.
    fn any_term(&mut self, size: usize) -> (Term<L>, Type) {
        if self.choices.chance(4, 5)
            && let Some((x, binding)) = self.scope.pick(self.choices, |_| true)
        {
            let binding = binding.clone();
            let ty = self.instantiate(&binding.ty, binding.scheme, &mut Instance::default());
            return self.operation_on(Term::variable(x), ty, size);
        }
        if self.choices.chance(1, 2) {
            let (constant, instance) = self.constant();
            let (head, ty) = self.instantiate_constant(constant, instance);
            let count = self.choices.below(constant.arity() + 1);
            return self.with_arguments(head, ty, count, size);
        }
        let ty = self.ty();
        (self.term(&ty, size), ty)
    }

    /// Applies `subject`, or gives it to a constant: by preference one that takes it apart.
    fn operation_on(&mut self, subject: Term<L>, ty: Type, size: usize) -> (Term<L>, Type) {
        if ty.as_arrow().is_some() && self.choices.chance(3, 4) {
            return self.with_arguments(subject, ty, 1, size);
        }
        for tries_left in (0..10).rev() {
            let (constant, mut instance) = self.constant();
            if let Some((from, _)) = constant.scheme().as_arrow()
                && (tries_left < 3 || !matches!(from, Type::Parameter { .. }))
                && matches(from, CONSTANT_SCHEME, &ty, &mut instance)
            {
                let (head, ty) = self.instantiate_constant(constant, instance);
                let rest = ty.results().nth(1).expect("it has an arrow type").clone();
                return self.with_arguments(head.apply(subject), rest, constant.arity() - 1, size);
            }
        }
        (subject, ty)
    }

    /// A constant with all its arguments, or with too few to reduce.
    fn constant_call(&mut self, goal: &Type, size: usize, saturated: bool) -> Option<Term<L>> {
        for _ in 0..6 {
            let (constant, mut instance) = self.constant();
            let arity = constant.arity();
            let count = if saturated { arity } else { self.choices.below(arity) };
            let result = constant.scheme().results().nth(count)?;
            if arity > 0 && matches(result, CONSTANT_SCHEME, goal, &mut instance) {
                let (head, ty) = self.instantiate_constant(constant, instance);
                return Some(self.with_arguments(head, ty, count, size).0);
            }
        }
        None
    }

    /// A variable with as many arguments as give it the type `goal`.
    fn variable_call(&mut self, goal: &Type, size: usize) -> Option<Term<L>> {
        let fit = |it: &Binding| {
            it.ty.results().enumerate().find_map(|(count, result)| {
                let mut instance = Instance::default();
                matches(result, it.scheme, goal, &mut instance).then_some((count, instance))
            })
        };
        let (x, binding) = self.scope.pick(self.choices, |it| fit(it).is_some())?;
        let ((count, mut instance), binding) = (fit(binding)?, binding.clone());
        let ty = self.instantiate(&binding.ty, binding.scheme, &mut instance);
        Some(self.with_arguments(Term::variable(x), ty, count, size).0)
    }

    fn with_arguments(
        &mut self,
        mut term: Term<L>,
        mut ty: Type,
        count: usize,
        mut size: usize,
    ) -> (Term<L>, Type) {
        for left in (0..count).rev() {
            let Some((from, to)) = ty.as_arrow().cloned() else { break };
            let share = if left == 0 { size } else { self.choices.below(size + 1) };
            size -= share;
            (term, ty) = (term.apply(self.term(&from, share)), to);
        }
        (term, ty)
    }

    fn constant(&mut self) -> (Constant, Instance) {
        (*self.choices.pick(constants(L)), [(L == SIMPLE).then_some(Type::Int), None])
    }

    fn instantiate(&mut self, ty: &Type, scheme: u8, instance: &mut Instance) -> Type {
        ty.instantiate(scheme, |index| instance[index].get_or_insert_with(|| self.ty()).clone())
    }

    fn instantiate_constant(
        &mut self,
        constant: Constant,
        mut instance: Instance,
    ) -> (Term<L>, Type) {
        let ty = self.instantiate(constant.scheme(), CONSTANT_SCHEME, &mut instance);
        (Term::constant(constant, |index| instance[index].take().unwrap_or(Type::Int)), ty)
    }
}
