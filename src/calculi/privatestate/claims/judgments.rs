//! The lemmas about typing judgments. Their instances are the judgment that a file states, and those
//! that its derivation makes about its subterms.

use std::ops::Range;

use crate::calculi::privatestate::budget::Budget;
use crate::calculi::privatestate::catalog::{Claims, Rules, Switches};
use crate::calculi::privatestate::names::{Names, StaticName};
use crate::calculi::privatestate::program::{BinderId, Expr, NodeId, Program, ROOT};
use crate::calculi::privatestate::syntax::Role;
use crate::calculi::privatestate::types::{Base, Form, Place, Relation, Type, relate};
use crate::calculi::privatestate::typing::{self, Derivation, Failure, Goal, Typing};
use crate::{Context, Entry, Evidence};

/// The budget of each lemma. Once it is spent, the remaining instances are not tested.
const LEMMA_STEPS: i64 = 20_000_000;

type Assumptions = Vec<(BinderId, Option<Type<Names>>)>;

pub(super) fn check(program: &Program<'_>, derivation: &Derivation<'_>, cx: &Context) {
    let test = |claim, test: fn(&Lemma<'_>), no_instance| {
        if cx.wants(claim) {
            let lemma = Lemma { claim, program, derivation, cx, budget: Budget::new(LEMMA_STEPS) };
            cx.unrecorded(|| test(&lemma));
            let over_limit = "the instances are over the limit of 20 million steps";
            cx.skip(claim, if lemma.budget.is_spent() { over_limit } else { no_instance });
        }
    };
    test(Claims::Weakening, weakening, "");
    test(Claims::ContextRestriction, context_restriction, "no static name is used");
    test(Claims::Substitution, substitution, "no variable that is used is bound to a value");
    test(Claims::Narrowing, narrowing, "no assumption that is used can be lowered");
    test(Claims::CommonContext, common_context, "no closed lambda is stored with two types");
}

struct Lemma<'a> {
    claim: Claims,
    program: &'a Program<'a>,
    derivation: &'a Derivation<'a>,
    cx: &'a Context,
    budget: Budget,
}

/// `Γ ▷ e : (φ, Δ)`, taken from the derivation.
struct Instance {
    context: Assumptions,
    subject: NodeId,
    typing: Typing,
}

impl Lemma<'_> {
    /// Every node, for as long as there is something left to find and the budget lasts.
    fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.program
            .subterms(ROOT)
            .take_while(|_| self.cx.wants(self.claim) && !self.budget.is_spent())
    }

    fn assumption(&self, binder: BinderId) -> (BinderId, Option<Type<Names>>) {
        (binder, Some(self.derivation.solved.read(self.derivation.type_of(binder), &self.budget)))
    }

    /// The assumptions about the names that are free in `node`.
    fn context_of(&self, node: NodeId) -> Assumptions {
        self.budget.spend(self.program.subterms(node).len());
        let mut free: smallvec::SmallVec<[BinderId; 16]> = self.program.free_in(node).collect();
        free.sort_unstable();
        free.dedup();
        free.into_iter().map(|binder| self.assumption(binder)).collect()
    }

    /// The judgment at the root, with all that it assumes.
    fn root(&self) -> Instance {
        let assumed = self.program.stated.as_ref().map_or(0, |stated| stated.context.len());
        let context = (0..assumed as BinderId).map(|binder| self.assumption(binder)).collect();
        Instance { context, subject: ROOT, typing: self.derivation.conclusion }
    }

    fn instance(&self, subject: NodeId) -> Instance {
        let typing = if subject == ROOT {
            self.derivation.conclusion
        } else {
            self.derivation.typing_of(subject)
        };
        Instance { context: self.context_of(subject), subject, typing }
    }

    fn show_context<'c>(
        &self,
        context: impl IntoIterator<Item = &'c (BinderId, Option<Type<Names>>)>,
    ) -> String {
        let types = context
            .into_iter()
            .filter_map(|(name, ty)| Some((*name, self.program.show_type(ty.as_ref()?))));
        self.program.show_context(types)
    }

    fn evidence(&self, summary: impl Into<String>, known: &Instance) -> Evidence {
        let (context, subject) =
            (self.show_context(&known.context), self.program.show(known.subject));
        Evidence::new(summary)
            .fact(
                "derivable",
                format!(
                    "{context} ▷ {subject} : {}",
                    self.derivation.solved.show_typing(known.typing)
                ),
            )
            .at(self.program.span(known.subject))
            .step(known.typing.step)
    }

    fn derive(&self, goal: Goal<'_>) -> Result<Derivation<'_>, Failure> {
        typing::derive(self.program, goal, &self.budget, self.cx)
    }

    /// Requires that `goal`, a change to `known`, has a type in `relation` to its type and no more effect.
    fn rederive(
        &self,
        known: &Instance,
        goal: Goal<'_>,
        relation: Relation,
        change: impl FnOnce() -> (&'static str, String),
    ) {
        let solved = &self.derivation.solved;
        let phi = [solved.read(known.typing.ty, &self.budget)];
        let (clause, summary, why) = match self.derive(goal.bounded(relation, &phi)) {
            Err(Failure::OverLimit) => return,
            Err(Failure::Rejected(rejection)) => {
                let summary = match relation {
                    Relation::Equal => "the expression loses its type",
                    Relation::Below => "the expression has no type below its old one",
                };
                ("the type is kept", summary, self.cx.text(|| rejection.to_string()))
            }
            Ok(after) => {
                let effect = after.solved.names(after.conclusion.effect);
                if effect.is_subset(&solved.names(known.typing.effect)) {
                    return self.cx.holds(self.claim);
                }
                let why = self
                    .cx
                    .text(|| format!("its least effect is {}", self.program.show_names(&effect)));
                ("the effect is kept", "the effect grows", why)
            }
        };
        self.cx.refute(self.claim, clause, || {
            let (label, change) = change();
            self.evidence(format!("after {}, {summary}", self.claim.entry().id), known)
                .fact(label, change)
                .fact("but then", why)
        });
    }

    /// The names that `node` binds, and the children in which it binds them.
    fn binders(&self, node: NodeId) -> Option<(Range<BinderId>, impl Iterator<Item = NodeId>)> {
        let binders = match self.program.expr(node) {
            Expr::Lambda(x, _) | Expr::Let(x, ..) => x..x + 1,
            Expr::Letfun(group) => group.binders(),
            _ => return None,
        };
        let scope = self.program.binder(binders.start).scope.clone();
        Some((binders, self.program.children(node).filter(move |child| scope.contains(child))))
    }
}

/// Proposition 3.3, with one more cell. Deriving the root again weakens every judgment beneath it.
fn weakening(lemma: &Lemma<'_>) {
    let (known, cell) = (lemma.root(), lemma.program.unused_cell());
    let itself = Names::from_iter([lemma.program.binder(cell).static_name]);
    let mut context = known.context.clone();
    context.push((cell, Some(Type::Ref(Type::Base(Base::Int).into(), itself))));
    let added = || ("added", lemma.show_context(context.last()));
    lemma.rederive(&known, Goal::new(&context, ROOT), Relation::Equal, added);
}

/// Lemma 3.2. Restricting Γ keeps a judgment exactly if it keeps the static names free in it.
fn context_restriction(lemma: &Lemma<'_>) {
    let free = free_static_names(lemma, ROOT);
    check_restriction(lemma, ROOT, &free, lemma.derivation.conclusion);
}

fn free_static_names(lemma: &Lemma<'_>, node: NodeId) -> Names {
    let program = lemma.program;
    let mut free = Names::default();
    program.children(node).for_each(|child| free.add_all(&free_static_names(lemma, child)));
    match program.expr(node) {
        Expr::Var(x) if program.binder(x).role != Role::Variable => {
            free.insert(program.binder(x).static_name)
        }
        Expr::Letfun(group) => program.names_of(group).for_each(|name| free.remove(name)),
        _ => {}
    }
    check_restriction(lemma, node, &free, lemma.derivation.typing_of(node));
    free
}

fn check_restriction(lemma: &Lemma<'_>, subject: NodeId, free: &Names, typing: Typing) {
    if free.is_empty() {
        return;
    }
    let (program, solved) = (lemma.program, &lemma.derivation.solved);
    let mut kept = solved.live(typing.ty);
    kept.add_all(&solved.names(typing.effect));
    lemma.cx.reach(Rules::FreeStaticName);
    lemma.cx.ensure(
        lemma.claim,
        "free static names are in LS(φ) ∪ Δ",
        free.is_subset(&kept),
        || {
            let lost =
                program.show_names(&free.iter().filter(|name| !kept.contains(*name)).collect());
            let known = Instance { context: lemma.context_of(subject), subject, typing };
            (lemma.evidence(
                format!("restricting Γ to LS(φ) ∪ Δ removes {lost}, which the expression uses"),
                &known,
            ))
            .fact("LS(φ) ∪ Δ", program.show_names(&kept))
        },
    );
}

/// Lemma 3.7 at each `let x = v in e` and `(λx.e) @ v`, whose derivations supply its hypotheses.
fn substitution(lemma: &Lemma<'_>) {
    let program = lemma.program;
    for redex in lemma.nodes() {
        let (x, value, body) = match program.expr(redex) {
            Expr::Let(x, value, body) => (x, value, body),
            Expr::Apply(function, value) => match program.expr(function) {
                Expr::Lambda(x, body) => (x, value, body),
                _ => continue,
            },
            _ => continue,
        };
        let is_value = match program.expr(value) {
            Expr::Const(_) | Expr::Lambda(..) => true,
            Expr::Var(name) => program.binder(name).role != Role::Variable,
            _ => false,
        };
        if !is_value || !program.binder(x).is_used {
            continue;
        }
        let mut context = lemma.context_of(redex);
        let outer = context.len();
        context.push(lemma.assumption(x));
        let known = Instance { context, subject: body, typing: lemma.derivation.typing_of(body) };
        let goal =
            Goal { substitution: Some((x, value)), ..Goal::new(&known.context[..outer], body) };
        lemma.rederive(&known, goal, Relation::Below, || {
            let typing = lemma.derivation.solved.show_typing(lemma.derivation.typing_of(value));
            (
                "the value",
                format!("{} : {typing}, for {}", program.show(value), program.binder(x).name),
            )
        });
    }
}

/// Lemma 3.9, for the lowering that a judgment states, and for each binder's own names lowered as far
/// as they go.
fn narrowing(lemma: &Lemma<'_>) {
    if let Some(stated) = &lemma.program.stated {
        stated_narrowing(lemma, &stated.context);
        harvested_narrowing(lemma, 0..stated.context.len() as BinderId, ROOT);
    }
    for (binders, subjects) in lemma.nodes().filter_map(|node| lemma.binders(node)) {
        subjects.for_each(|subject| harvested_narrowing(lemma, binders.clone(), subject));
    }
}

fn stated_narrowing(lemma: &Lemma<'_>, stated: &[Vec<Type<Names>>]) {
    if stated.iter().all(|types| types.len() < 2) {
        return;
    }
    let known = lemma.root();
    let mut context = known.context.clone();
    for ((name, ty), types) in context.iter_mut().zip(stated) {
        let [upper, lower] = &types[..] else { continue };
        if !is_lowering(lemma, *name, lower, upper) {
            return lemma.cx.skip(lemma.claim, "the stated context is not below Γ");
        }
        *ty = Some(lower.clone());
    }
    lemma.cx.reach(Rules::StatedNarrowing);
    narrow(lemma, &known, &context);
}

fn harvested_narrowing(lemma: &Lemma<'_>, binders: Range<BinderId>, subject: NodeId) {
    let (program, derivation) = (lemma.program, lemma.derivation);
    let is_candidate = |x: BinderId| {
        program.binder(x).is_used
            && !matches!(derivation.solved.form(derivation.type_of(x)), Form::Base(_))
    };
    if !lemma.budget.spend(binders.len()) || !binders.clone().any(is_candidate) {
        return;
    }
    lemma.budget.spend(program.statics().len());
    let statics = program.statics().iter().map(|name| program.binder(*name));
    let in_scope: Names =
        statics.filter(|it| it.scope.contains(&subject)).map(|it| it.static_name).collect();
    let known = lemma.instance(subject);
    let mut context = known.context.clone();
    for (name, ty) in context.iter_mut().filter(|(name, _)| binders.contains(name)) {
        let Some(upper) = ty else { continue };
        let lower = lowest(lemma, *name, upper, &in_scope);
        if is_lowering(lemma, *name, &lower, upper) {
            *upper = lower;
        }
    }
    if context != known.context {
        lemma.cx.reach(Rules::HarvestedNarrowing);
        narrow(lemma, &known, &context);
    }
}

fn narrow(lemma: &Lemma<'_>, known: &Instance, context: &Assumptions) {
    lemma.rederive(known, Goal::new(context, known.subject), Relation::Below, || {
        let changed = context.iter().zip(&known.context).filter(|(new, old)| new != old);
        ("lowered", lemma.show_context(changed.map(|(new, _)| new)))
    });
}

/// The least type below `upper` whose sets have only names that are `in_scope`.
fn lowest(lemma: &Lemma<'_>, name: BinderId, upper: &Type<Names>, in_scope: &Names) -> Type<Names> {
    let mut lower = upper.clone();
    let mut own_name = own_name(lemma, name, upper);
    lower.each_set(Place::default(), &mut |set, place| {
        if place.in_cell && lemma.cx.has(Switches::InvariantRefs) {
        } else if place.contravariant {
            set.add_all(in_scope);
        } else {
            *set = own_name.take().into_iter().collect();
        }
    });
    lower
}

/// The name of a function or cell, if it is in the outermost set of its type. Lowering must keep it there.
fn own_name(lemma: &Lemma<'_>, name: BinderId, ty: &Type<Names>) -> Option<StaticName> {
    let binder = lemma.program.binder(name);
    (binder.role != Role::Variable && ty.outermost_set()?.contains(binder.static_name))
        .then_some(binder.static_name)
}

fn is_lowering(
    lemma: &Lemma<'_>,
    name: BinderId,
    lower: &Type<Names>,
    upper: &Type<Names>,
) -> bool {
    relate((lower, Relation::Below, upper), &Type::form, &mut Names::is_subset, lemma.cx)
        && own_name(lemma, name, upper).is_none_or(|own| own_name(lemma, name, lower) == Some(own))
}

/// Lemma 3.8 for a ρ that holds one closed lambda. Its types then depend on no other assumption, and
/// each gives a Γ with `ρ, σ : Γ`.
fn common_context(lemma: &Lemma<'_>) {
    let program = lemma.program;
    if let Some(stated) = &program.stated {
        let name = program.statics()[0];
        two_types(lemma, ROOT, lemma.derivation.conclusion, name, stated.types.get(1));
    }
    for node in lemma.nodes() {
        let Expr::Letfun(group) = program.expr(node) else { continue };
        for name in group.binders() {
            let stored = program.binder(name).definition;
            two_types(lemma, stored, lemma.derivation.typing_of(stored), name, None);
        }
    }
}

/// Tests the type in the derivation against a `stated` one, or else against two others: the one with
/// `bool` wherever nothing constrains it, and the one with `name` in every set.
fn two_types(
    lemma: &Lemma<'_>,
    lambda: NodeId,
    typing: Typing,
    name: BinderId,
    stated: Option<&Type<Names>>,
) {
    let (program, goal) = (lemma.program, Goal::new(&[], lambda));
    if !matches!(program.expr(lambda), Expr::Lambda(..))
        || !lemma.budget.spend(program.subterms(lambda).len())
        || program.free_in(lambda).next().is_some()
    {
        return;
    }
    let first = lemma.derivation.solved.read(typing.ty, &lemma.budget);
    let others = match stated {
        Some(second) => [Some(second.clone()), None],
        None => {
            let with_bool = lemma.derive(Goal { default: Base::Bool, ..goal }).ok();
            let everywhere = Names::from_iter([program.binder(name).static_name]);
            [
                with_bool.map(|it| it.solved.read(it.conclusion.ty, &lemma.budget)),
                Some(first.map(|_| everywhere.clone())),
            ]
        }
    };
    for second in others.into_iter().flatten().filter(|second| *second != first) {
        let both = [first.clone(), second];
        if lemma.derive(goal.bounded(Relation::Below, &both[1..])).is_err() {
            continue;
        }
        match lemma.derive(goal.bounded(Relation::Below, &both)) {
            Ok(_) => lemma.cx.holds(lemma.claim),
            Err(Failure::OverLimit) => {}
            Err(Failure::Rejected(_)) => {
                lemma.cx.refute(lemma.claim, "some type is below both", || {
                    let [first, second] = both.each_ref().map(|ty| program.show_type(ty));
                    Evidence::new(format!(
                        "`{}` has two types and none below both",
                        program.show(lambda)
                    ))
                    .fact("in Γ₁", first)
                    .fact("in Γ₂", second)
                    .at(program.span(lambda))
                    .step(typing.step)
                })
            }
        }
    }
}
