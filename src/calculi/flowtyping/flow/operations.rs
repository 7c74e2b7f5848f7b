//! The rules of the flow analysis for `let x = … in M`.

use super::domain::{Abstract, CellFacts};
use super::{Acceptance, Flow, Purpose};
use crate::calculi::flowtyping::catalog::{Mutant, Repair, Rules};
use crate::calculi::flowtyping::syntax::{
    Constant, Expr, Failure, Op, Primitive, Site, Tag, Tags, Var, brief,
};

/// `let x = bound in body`.
#[derive(Clone, Copy)]
struct Let<'a> {
    x: Var,
    bound: Expr<'a>,
    body: Expr<'a>,
}

impl<'a> Flow<'a> {
    pub(super) fn f_let(&mut self, m: Expr<'a>, x: Var) -> Acceptance {
        let [bound, body] = m.parts();
        let form = Let { x, bound, body };
        let Op::Primitive(primitive, site) = bound.op else { return self.f_letval(form) };
        let v = self.value(bound.operands[0])?;
        let w = bound.operands.get(1).map_or(Ok(v), |w| self.value(w))?;
        let (rule, value) = match primitive {
            Primitive::Ref => return self.f_alloc(form, v),
            Primitive::SetRef => return self.any_setref_rule(form, v, w),
            Primitive::Deref => self.f_deref(v, site),
            Primitive::Typeof => self.f_typeof(v),
            Primitive::Equal => f_eq(v, w),
            Primitive::Minus => (Rules::FMinus, Abstract::of_tag(Tag::Number)),
            Primitive::TagCheck(tags) => self.f_tagcheck(bound, tags, v)?,
        };
        self.proceed(rule, form, value)
    }

    /// The last premise of each rule: the body is acceptable with `x : value`.
    #[inline]
    fn proceed(
        &mut self,
        rule: Rules,
        Let { x, bound, body }: Let<'a>,
        value: Abstract<'a>,
    ) -> Acceptance {
        (self.types.cx.begin(rule, bound.span))
            .conclude(|| format!("Ŝ; Γ̂ ⊨ let {x} = {} in …, with {x} : {value}", brief(bound)));
        self.with_variable(x, value, |this| this.accept(body))
    }

    /// F-LetVal \[R\]: x has the abstract value of V. No rule accepts `tagerr` in its place.
    fn f_letval(&mut self, form: Let<'a>) -> Acceptance {
        let value = match form.bound.op {
            Op::TagErr if self.purpose == Purpose::Accept => {
                let rule = self.types.cx.begin(Rules::FLetVal, form.bound.span);
                return Err(rule.fail(1, || "the flow analysis reaches `tagerr`".into()).into());
            }
            Op::TagErr => Abstract::Tags(Tags::NONE),
            _ => self.value(form.bound)?,
        };
        self.proceed(Rules::FLetVal, form, value)
    }

    /// F-Alloc \[R\]: a fresh cell c has the tags of V, and `x : Ref c`.
    fn f_alloc(&mut self, form: Let<'a>, v: Abstract<'a>) -> Acceptance {
        let cell = self.store.cells.len() as u32;
        self.store.cells.push(CellFacts::holding(v.tags()));
        let acceptance = self.proceed(Rules::FAlloc, form, Abstract::Ref(cell));
        self.store.cells.pop();
        acceptance
    }

    /// F-Deref \[R\]: `V ⇝ Ref c` gives `x : Deref c Ŝ(c)`. F-Deref-Unk: otherwise x has any tag.
    fn f_deref(&mut self, v: Abstract<'a>, site: &'a Site<'a>) -> (Rules, Abstract<'a>) {
        let (rule, value) = match v {
            Abstract::Ref(cell) => {
                let tags = self.store.facts(cell).tags;
                (Rules::FDeref, Abstract::Deref(self.store.reading(cell), tags, site))
            }
            _ => (Rules::FDerefUnk, Abstract::UNKNOWN),
        };
        if self.purpose == Purpose::Accept {
            return (rule, value);
        }
        let noted = site.tags_read.get() | value.tags();
        self.noted_more |= site.tags_read.replace(noted) != noted;
        let is_wrapped = self.purpose == Purpose::SurveyWrapped && site.inserted_check().is_some();
        (rule, if is_wrapped { Abstract::Tags(noted) } else { value })
    }

    /// A write is acceptable if F-SetRef, F-SetRef-Unk or F-SetRef-Alias2 accepts it. Repaired, the
    /// last is a case of the second, and accepts no more than the first.
    fn any_setref_rule(&mut self, form: Let<'a>, v: Abstract<'a>, w: Abstract<'a>) -> Acceptance {
        let acceptance = match v {
            Abstract::Ref(cell) => self.f_setref(form, cell, w),
            _ => self.f_setref_unk(form),
        };
        match (&acceptance, w) {
            (Err(Failure::Rejected(_)), Abstract::Ref(stored))
                if !self.types.cx.has(Repair::AliasForget) =>
            {
                match self.f_setref_alias2(form, stored) {
                    Err(Failure::Rejected(_)) => acceptance,
                    decisive => decisive,
                }
            }
            _ => acceptance,
        }
    }

    /// F-SetRef \[R\]: `V₁ ⇝ Ref c` and `V₂ ⇝ R` give `Ŝ[c := R]; x : Ref c, del(c, Γ̂)`.
    fn f_setref(&mut self, form: Let<'a>, cell: u32, w: Abstract<'a>) -> Acceptance {
        let mut facts = self.store.facts(cell);
        if !self.types.cx.has(Mutant::SetRefNoUpdate) {
            facts.tags = w.tags();
        }
        if !self.types.cx.has(Mutant::SetRefNoDel) {
            facts.writes += 1;
        }
        self.with_cell(cell, facts, |this| this.proceed(Rules::FSetRef, form, Abstract::Ref(cell)))
    }

    /// F-SetRef-Unk \[R\]: a write to an unknown cell empties Ŝ and resets Γ̂. It is ours alone:
    /// without it, no function could assign a number to a cell that it captures.
    fn f_setref_unk(&mut self, form: Let<'a>) -> Acceptance {
        self.restarted(Mutant::UnknownWriteIgnored, |this| {
            this.proceed(Rules::FSetRefUnk, form, Abstract::UNKNOWN)
        })
    }

    /// F-SetRef-Alias2: `V₂ ⇝ Ref l̂₂` gives `Ŝ; x : r, del(l̂₂, Γ̂)`, whatever V₁ is, so the cell that
    /// is written keeps its old tags. The printed `l̂ : R` is unbound and is ignored.
    fn f_setref_alias2(&mut self, form: Let<'a>, stored: u32) -> Acceptance {
        let facts = CellFacts { is_dropped: true, ..self.store.facts(stored) };
        self.with_cell(stored, facts, |this| {
            this.proceed(Rules::FSetRefAlias2, form, Abstract::UNKNOWN)
        })
    }

    /// F-Typeof \[R\]: `V ⇝ Deref c R` gives `x : LocTypeof c`. F-Typeof-Unk: otherwise x is a
    /// string. Before both comes F-Known \[R\], for a V with one tag.
    fn f_typeof(&self, v: Abstract<'a>) -> (Rules, Abstract<'a>) {
        if let (Abstract::Deref(.., site), Purpose::Survey) = (v, self.purpose) {
            // A check around that `deref` would hide which cell is tested.
            site.stays_bare.set(true);
        }
        match (v.tags().only(), v) {
            (Some(tag), _) => (Rules::FKnown, Abstract::Known(Constant::TagName(tag))),
            (None, Abstract::Deref(reading, ..)) => (Rules::FTypeof, Abstract::LocTypeof(reading)),
            (None, _) => (Rules::FTypeofUnk, Abstract::of_tag(Tag::String)),
        }
    }

    /// F-TagCheck \[R\]: `V ⇝ R`, by V-Sub if need be, gives `x : R`.
    fn f_tagcheck(
        &self,
        check: Expr<'a>,
        allowed: Tags,
        v: Abstract<'a>,
    ) -> Result<(Rules, Abstract<'a>), Failure> {
        let (cx, excess) = (self.types.cx, v.tags() - allowed);
        let passes = excess == Tags::NONE || cx.has(Mutant::TagCheckOverlap) && excess != v.tags();
        if !passes && self.purpose == Purpose::Accept {
            let why =
                || format!("by the flow analysis, the operand may also have a tag in {excess}");
            return Err(cx.begin(Rules::FTagCheck, check.span).fail(1, why).into());
        }
        Ok((Rules::FTagCheck, Abstract::Tags(allowed)))
    }
}

/// F-TypeIs-Str \[R\]: `LocTypeof c` and a known string s, in either order, give
/// `x : LocType c {s}`. F-Known \[R\] compares two known constants. F-Eq: otherwise x is a boolean.
fn f_eq<'a>(v: Abstract<'a>, w: Abstract<'a>) -> (Rules, Abstract<'a>) {
    match (v, w) {
        (Abstract::Known(c), Abstract::Known(d)) => {
            (Rules::FKnown, Abstract::Known(Constant::Boolean(c == d)))
        }
        (Abstract::LocTypeof(reading), Abstract::Known(s))
        | (Abstract::Known(s), Abstract::LocTypeof(reading))
            if s.tag() == Tag::String =>
        {
            let tags = if let Constant::TagName(tag) = s { tag.into() } else { Tags::NONE };
            (Rules::FTypeIsStr, Abstract::LocType(reading, tags))
        }
        _ => (Rules::FEq, Abstract::of_tag(Tag::Boolean)),
    }
}
