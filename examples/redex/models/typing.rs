//! The typing rules of stlc, stlc-sub and poly-stlc.

use lemmafuzz::{Name, Rejection, Scope, Span};

use super::catalog::Rules;
use super::syntax::{Language, POLY, Term};
use super::types::{CONSTANT_SCHEME, Constant, Type};
use super::variant::{Change, Variant};

type Typed = Result<Type, Rejection>;

impl Variant<'_> {
    /// The type of a closed term.
    pub fn type_of<const L: Language>(&self, term: &Term<L>) -> Typed {
        self.type_in(&mut Scope::new(), term)
    }

    fn type_in<const L: Language>(&self, gamma: &mut Scope<Type>, term: &Term<L>) -> Typed {
        match term {
            Term::Integer(n) => {
                self.cx.begin(Rules::TInteger, Span::NONE).conclude(|| format!("{n} : int"));
                Ok(Type::Int)
            }
            Term::Constant(constant, types, _) => self.t_constant(term, *constant, types),
            Term::Variable(x, span) => self.t_variable(gamma, *x, *span),
            Term::Lambda(x, Some(sigma), body) => {
                let rule = self.cx.begin(Rules::TLambda, Span::NONE);
                let tau = gamma.with(*x, sigma.clone(), |gamma| self.type_in(gamma, body))?;
                let ty = Type::arrow(sigma.clone(), tau);
                rule.conclude(|| format!("{term} : {ty}"));
                Ok(ty)
            }
            Term::Apply(m, n, span) => self.t_apply(gamma, m, n, *span),
            Term::Lambda(_, None, _) | Term::Let(..) => unreachable!("only let-poly has `{term}`"),
        }
    }

    /// A constant has its scheme at the given type arguments, or at `int` where there are none.
    fn t_constant<const L: Language>(
        &self,
        term: &Term<L>,
        constant: Constant,
        types: &[Type],
    ) -> Typed {
        let rule = self.cx.begin(Rules::TConstant, term.span());
        rule.require(1, L != POLY || types.len() == constant.parameters(), || {
            format!("`{}` takes {} type argument(s)", constant.spelling(), constant.parameters())
        })?;
        let argument = |index| types.get(index).cloned().unwrap_or(Type::Int);
        let ty = if constant == Constant::Cons && self.has(Change::ConsReturnsElement) {
            Type::arrow(argument(0), Type::arrow(Type::list(argument(0)), argument(0)))
        } else {
            constant.scheme().instantiate(CONSTANT_SCHEME, argument)
        };
        rule.conclude(|| format!("{term} : {ty}"));
        Ok(ty)
    }

    /// A variable has the type of its innermost binding.
    fn t_variable(&self, gamma: &Scope<Type>, x: Name, span: Span) -> Typed {
        let rule = self.cx.begin(Rules::TVariable, span);
        let found = if self.has(Change::LookupIgnoresName) {
            gamma.bindings().last().map(|(_, ty)| ty)
        } else {
            gamma.get(x)
        };
        let found = found.ok_or_else(|| rule.fail(1, || format!("`{x}` is not bound")))?;
        let ty = if self.has(Change::VariablesAreIntegers) { Type::Int } else { found.clone() };
        rule.conclude(|| format!("{x} : {ty}"));
        Ok(ty)
    }

    /// ```text
    /// Γ ⊢ M : (σ → τ)    Γ ⊢ N : σ
    /// ────────────────────────────
    ///        Γ ⊢ (M N) : τ
    /// ```
    fn t_apply<const L: Language>(
        &self,
        gamma: &mut Scope<Type>,
        m: &Term<L>,
        n: &Term<L>,
        span: Span,
    ) -> Typed {
        let rule = self.cx.begin(Rules::TApply, span);
        let function = self.type_in(gamma, m)?;
        let Some((from, to)) = function.as_arrow() else {
            return Err(rule.fail(1, || format!("`{m}` has type {function}, not a function type")));
        };
        let (sigma, tau) =
            if self.has(Change::ArrowReadBackwards) { (to, from) } else { (from, to) };
        let wanted = if self.has(Change::ArgumentHasResultType) { tau } else { sigma };
        let found = self.type_in(gamma, n)?;
        rule.require(2, found == *wanted, || format!("`{n}` has type {found}, not {wanted}"))?;
        rule.conclude(|| format!("({m} {n}) : {tau}"));
        Ok(tau.clone())
    }
}
