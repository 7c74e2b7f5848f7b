//! The typing relation of §1.1, as an algorithm that finds least types.
//!
//! Wherever a rule needs an operand at a given type, a subtype test stands in for T-Sub.

mod types;

use smallvec::SmallVec;

pub(super) use self::types::{Shape, Ty, TypeTable, Types};
use super::catalog::{Mutant, Repair, Rules};
use super::limits::{SUBSUMPTIONS, TYPING_DEPTH};
use super::syntax::{
    Constant, Expr, Failure, Op, Primitive, Signature, Site, Tag, Tags, Var, brief,
};
use crate::{Rejection, Span, Step};

type Judgment<'a> = Result<Ty<'a>, Failure>;

/// Σ and Γ.
pub(super) struct Typer<'a> {
    pub types: Types<'a>,
    pub sigma: SmallVec<[Ty<'a>; 8]>,
    /// By slot: the type of a variable or label, and how many functions enclose its binder.
    gamma: Vec<Option<(Ty<'a>, u32)>>,
    enclosing_functions: u32,
    depth: u32,
    /// The pairs S <: T that premises have needed, up to one more than Lemma 10 is tested on.
    pub subsumptions: SmallVec<[(Ty<'a>, Ty<'a>); 8]>,
}

fn conclude<'a>(rule: Step<'_>, e: Expr<'a>, ty: Ty<'a>) -> Judgment<'a> {
    rule.conclude(|| format!("Σ; Γ ⊢ {} : {}", brief(e), brief(ty)));
    Ok(ty)
}

fn mismatch(rule: &Step<'_>, premise: u8, e: Expr<'_>, ty: Ty<'_>, wanted: &str) -> Rejection {
    let why = || format!("`{}` has type {}, but {wanted} is required", brief(e), brief(ty));
    rule.at(e.span).fail(premise, why)
}

impl<'a> Typer<'a> {
    pub fn new(types: Types<'a>) -> Typer<'a> {
        Typer {
            types,
            sigma: SmallVec::new(),
            gamma: vec![None; types.arena.source_slots.get() as usize],
            enclosing_functions: 0,
            depth: 0,
            subsumptions: SmallVec::new(),
        }
    }

    /// The least T with Σ; Γ ⊢ e : T.
    #[inline]
    pub fn type_of(&mut self, e: Expr<'a>) -> Judgment<'a> {
        // Σ only grows, so a closed term keeps its type for the rest of the run.
        e.memo.least_type.get().map_or_else(|| self.derive(e), Ok)
    }

    fn derive(&mut self, e: Expr<'a>) -> Judgment<'a> {
        if self.depth == TYPING_DEPTH {
            return Err(Failure::OverLimit);
        }
        self.depth += 1;
        let ty = match e.op {
            Op::Constant(constant) => self.t_constant(e, constant),
            Op::Location(l) => self.t_loc(e, l),
            Op::Variable(x) => self.t_id(e, x),
            Op::Func(signature) => self.t_abs(e, signature),
            Op::App => self.t_app(e),
            Op::Let(x) => self.t_let(e, x),
            Op::If => self.t_if(e),
            Op::Label(&(label, ty)) => self.t_label(e, label, ty),
            Op::Break(label) => self.t_break(e, label),
            Op::As(ty) => self.t_sub(e, ty),
            Op::TagErr => self.t_tagerr(e),
            Op::Primitive(Primitive::Ref, site) => self.t_ref(e, site),
            Op::Primitive(Primitive::Deref, _) => self.t_deref(e),
            Op::Primitive(Primitive::SetRef, site) => self.t_setref(e, site),
            Op::Primitive(Primitive::TagCheck(tags), _) => self.t_tagcheck(e, tags),
            Op::Primitive(Primitive::Typeof, _) => self.t_primapp(e, Ty::TOP, Ty::STR),
            Op::Primitive(Primitive::Equal, _) => self.t_primapp(e, Ty::TOP, Ty::BOOL),
            Op::Primitive(Primitive::Minus, _) => {
                let repaired = self.types.cx.has(Repair::MinusNum);
                self.t_primapp(e, Ty::NUM, if repaired { Ty::NUM } else { Ty::BOOL })
            }
            Op::Continuation(_) | Op::Halt => unreachable!("CPS terms are never typed"),
        };
        self.depth -= 1;
        self.types.arena.spend(1)?;
        if e.is_closed() {
            e.memo.least_type.set(ty.as_ref().ok().copied());
        }
        ty
    }

    /// The type of `e` when Γ also has these variables or labels, outermost first.
    pub fn type_under(&mut self, bindings: &[(Var, Ty<'a>)], e: Expr<'a>) -> Judgment<'a> {
        let Some((&(x, ty), inner)) = bindings.split_first() else { return self.type_of(e) };
        let outer = self.gamma[x.slot as usize].replace((ty, self.enclosing_functions));
        let judgment = self.type_under(inner, e);
        self.gamma[x.slot as usize] = outer;
        judgment
    }

    /// The premise that `e`, whose least type is `s`, has type `t`.
    fn subsume(
        &mut self,
        (rule, premise): (&Step<'_>, u8),
        e: Expr<'a>,
        s: Ty<'a>,
        t: Ty<'a>,
    ) -> Result<(), Failure> {
        if s == t {
            return Ok(());
        }
        if !self.types.subtype(s, t) {
            return Err(mismatch(rule, premise, e, s, &self.types.cx.text(|| brief(t))).into());
        }
        let seen = &mut self.subsumptions;
        if seen.len() <= SUBSUMPTIONS && !seen.contains(&(s, t)) {
            seen.push((s, t));
        }
        Ok(())
    }

    fn has_type(
        &mut self,
        premise: (&Step<'_>, u8),
        e: Expr<'a>,
        t: Ty<'a>,
    ) -> Result<(), Failure> {
        let s = self.type_of(e)?;
        self.subsume(premise, e, s, t)
    }

    /// The first premise of T-Deref and T-SetRef: the S with `e : Ref S`, or `None` if `e : Bot`.
    fn contents(&mut self, rule: &Step<'_>, e: Expr<'a>) -> Result<Option<Ty<'a>>, Failure> {
        let ty = self.type_of(e)?;
        let Some(first) = ty.members().next() else { return Ok(None) };
        match first.shape() {
            Shape::Ref(contents) if ty.members().all(|other| self.types.subtype(other, first)) => {
                Ok(Some(contents))
            }
            _ => Err(mismatch(rule, 1, e, ty, "one `Ref` type").into()),
        }
    }

    /// T-PrimApp: `e : S ⋯` and `tyₙ(opₙ) = S ⋯ → T` give `opₙ(e ⋯) : T`.
    fn t_primapp(&mut self, e: Expr<'a>, s: Ty<'a>, t: Ty<'a>) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TPrimApp, e.span);
        for operand in e.operands {
            self.has_type((&rule, 1), operand, s)?;
        }
        conclude(rule, e, t)
    }

    /// T-Num, T-Str, T-Bool and T-Undef.
    fn t_constant(&mut self, e: Expr<'a>, constant: Constant) -> Judgment<'a> {
        let rule = match constant.tag() {
            Tag::Number => Rules::TNum,
            Tag::String => Rules::TStr,
            Tag::Boolean => Rules::TBool,
            _ => Rules::TUndef,
        };
        conclude(self.types.cx.begin(rule, e.span), e, Ty::base(constant.tag()))
    }

    /// T-Loc: `Σ(l) = T` gives `l : Ref T`. The rule prints `l : T`, but the proof of Lemma 2 uses
    /// it with `Ref`.
    fn t_loc(&mut self, e: Expr<'a>, l: usize) -> Judgment<'a> {
        let Types { arena, cx } = self.types;
        let t = self.sigma[l];
        let ty = if cx.has(Mutant::LocNotRef) { t } else { arena.ty(Shape::Ref(t)) };
        conclude(cx.begin(Rules::TLoc, e.span), e, ty)
    }

    /// T-Id: `Γ(x) = T` gives `x : T`.
    fn t_id(&mut self, e: Expr<'a>, x: Var) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TId, e.span);
        let (ty, _) = self.gamma[x.slot as usize]
            .ok_or_else(|| rule.fail(1, || format!("`{x}` is not bound")))?;
        conclude(rule, e, ty)
    }

    /// T-Abs: `Γ′, x : S ⋯ ⊢ e : T`, where Γ′ is Γ without labels, gives `func ⋯ : S ⋯ → T`.
    fn t_abs(&mut self, e: Expr<'a>, signature: &'a Signature<'a>) -> Judgment<'a> {
        let Types { arena, cx } = self.types;
        let (rule, [body]) = (cx.begin(Rules::TAbs, e.span), e.parts());
        let hides_labels = u32::from(!cx.has(Mutant::LabelsCrossFunc));
        self.enclosing_functions += hides_labels;
        let body_type = self.type_under(signature.params, body);
        self.enclosing_functions -= hides_labels;
        self.subsume((&rule, 1), body, body_type?, signature.result)?;
        conclude(rule, e, arena.arrow(signature.params.iter().map(|(_, s)| *s), signature.result))
    }

    /// T-App: `e : S ⋯` and `f : S ⋯ → T` give `f(e ⋯) : T`. If the least type of f is a union,
    /// each member must take the arguments.
    fn t_app(&mut self, e: Expr<'a>) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TApp, e.span);
        let (f, arguments) = (e.operands[0], &e.operands[1..]);
        let given: SmallVec<[Ty<'a>; 4]> =
            arguments.iter().map(|argument| self.type_of(argument)).collect::<Result<_, _>>()?;
        let callee = self.type_of(f)?;
        let mut result = Ty::BOT;
        for member in callee.members() {
            self.types.arena.spend(given.len())?;
            match member.shape() {
                Shape::Arrow(params, t) if params.len() == given.len() => {
                    for ((argument, given), s) in arguments.iter().zip(&given).zip(params) {
                        self.subsume((&rule, 1), argument, *given, *s)?;
                    }
                    result = self.types.join(result, t);
                }
                _ => {
                    let wanted = || format!("a function of arity {}", given.len());
                    return Err(mismatch(&rule, 2, f, callee, &self.types.cx.text(wanted)).into());
                }
            }
        }
        conclude(rule, e, result)
    }

    /// T-Let: `e₁ : S` and `x : S, Γ ⊢ e₂ : T` give `let x = e₁ in e₂ : T`.
    fn t_let(&mut self, e: Expr<'a>, x: Var) -> Judgment<'a> {
        let (rule, [e1, e2]) = (self.types.cx.begin(Rules::TLet, e.span), e.parts());
        let s = self.type_of(e1)?;
        let t = self.type_under(&[(x, s)], e2)?;
        conclude(rule, e, t)
    }

    /// T-Ref: `e : T` gives `ref e : Ref T`. Later states keep the T of the first.
    fn t_ref(&mut self, e: Expr<'a>, site: &Site<'a>) -> Judgment<'a> {
        let (rule, [operand]) = (self.types.cx.begin(Rules::TRef, e.span), e.parts());
        let least = self.type_of(operand)?;
        let t = site.record(least);
        self.subsume((&rule, 1), operand, least, t)?;
        conclude(rule, e, self.types.arena.ty(Shape::Ref(t)))
    }

    /// T-Deref: `e : Ref T` gives `deref e : T`.
    fn t_deref(&mut self, e: Expr<'a>) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TDeref, e.span);
        let t = self.contents(&rule, e.operands[0])?;
        conclude(rule, e, t.unwrap_or(Ty::BOT))
    }

    /// T-SetRef: `e₁ : Ref S`, `e₂ : T` and `T <: S` give `setref e₁ e₂ : Ref T`, or `Ref S` once
    /// repaired. Later states keep the T of the first.
    fn t_setref(&mut self, e: Expr<'a>, site: &Site<'a>) -> Judgment<'a> {
        let (rule, [e1, e2]) = (self.types.cx.begin(Rules::TSetRef, e.span), e.parts());
        let s = self.contents(&rule, e1)?;
        let least = self.type_of(e2)?;
        let t = match s {
            Some(s) if self.types.cx.has(Repair::SetRefType) => {
                // For a later state in which e₁ has narrowed to Bot.
                site.record(s);
                self.subsume((&rule, 3), e2, least, s)?;
                s
            }
            _ => {
                let t = site.record(least);
                self.subsume((&rule, 2), e2, least, t)?;
                self.subsume((&rule, 3), e2, t, s.unwrap_or(t))?;
                t
            }
        };
        conclude(rule, e, self.types.arena.ty(Shape::Ref(t)))
    }

    /// T-If: `e₁ : Bool`, `e₂ : T` and `e₃ : T` give `if (e₁) { e₂ } else { e₃ } : T`.
    fn t_if(&mut self, e: Expr<'a>) -> Judgment<'a> {
        let cx = self.types.cx;
        let (rule, [e1, e2, e3]) = (cx.begin(Rules::TIf, e.span), e.parts());
        let test = if cx.has(Mutant::IfTestUnchecked) { Ty::TOP } else { Ty::BOOL };
        self.has_type((&rule, 1), e1, test)?;
        let (t2, t3) = (self.type_of(e2)?, self.type_of(e3)?);
        conclude(rule, e, if cx.has(Mutant::IfThenType) { t2 } else { self.types.join(t2, t3) })
    }

    /// T-Label: `Γ, label : T ⊢ e : T` gives `label: T { e } : T`.
    fn t_label(&mut self, e: Expr<'a>, label: Var, t: Ty<'a>) -> Judgment<'a> {
        let (rule, [body]) = (self.types.cx.begin(Rules::TLabel, e.span), e.parts());
        let least = self.type_under(&[(label, t)], body)?;
        self.subsume((&rule, 1), body, least, t)?;
        conclude(rule, e, t)
    }

    /// T-Break: `Γ(label) = T` and `e : T` give `break label e : ⊥`.
    fn t_break(&mut self, e: Expr<'a>, label: Var) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TBreak, e.span);
        let (t, enclosing_functions) = self.gamma[label.slot as usize]
            .ok_or_else(|| rule.fail(1, || format!("there is no label `{label}` here")))?;
        rule.require(1, enclosing_functions == self.enclosing_functions, || {
            format!("the label `{label}` is outside this function")
        })?;
        let t = if self.types.cx.has(Mutant::BreakUnchecked) { Ty::TOP } else { t };
        self.has_type((&rule, 2), e.operands[0], t)?;
        conclude(rule, e, Ty::BOT)
    }

    /// T-Sub: `e : S` and `S <: T` give `e : T`. It is written `(e as T)`.
    fn t_sub(&mut self, e: Expr<'a>, t: Ty<'a>) -> Judgment<'a> {
        let (rule, [operand]) = (self.types.cx.begin(Rules::TSub, e.span), e.parts());
        self.has_type((&rule, 2), operand, t)?;
        conclude(rule, operand, t)
    }

    /// T-TagCheck \[R\]: `e : S` gives `tagcheck R e : static(R, S)`, as Lemma 8 inverts it.
    fn t_tagcheck(&mut self, e: Expr<'a>, tags: Tags) -> Judgment<'a> {
        let rule = self.types.cx.begin(Rules::TTagCheck, e.span);
        let s = self.type_of(e.operands[0])?;
        conclude(rule, e, self.types.narrow(tags, s))
    }

    /// T-TagErr \[R\]: `tagerr : ⊥`.
    fn t_tagerr(&mut self, e: Expr<'a>) -> Judgment<'a> {
        conclude(self.types.cx.begin(Rules::TTagErr, e.span), e, Ty::BOT)
    }

    /// T-σ: `σ(l) : Σ(l)` for every l gives `Σ ⊢ σ`.
    pub fn t_store(&mut self, store: &[Expr<'a>]) -> Result<(), Failure> {
        let rule = self.types.cx.begin(Rules::TStore, Span::NONE);
        for (l, value) in store.iter().enumerate() {
            self.has_type((&rule, 1), value, self.sigma[l])?;
        }
        rule.conclude(|| "Σ ⊢ σ".into());
        Ok(())
    }
}

impl<'a> Site<'a> {
    /// The type recorded here, which is `ty` if there was none.
    fn record(&self, ty: Ty<'a>) -> Ty<'a> {
        let recorded = self.recorded.get().unwrap_or(ty);
        self.recorded.set(Some(recorded));
        recorded
    }
}
