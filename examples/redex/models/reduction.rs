//! Call-by-value reduction, from left to right.
//!
//! The benchmark asks for exactly one successor. No model and no bug gives a term two, so a step is
//! a function here.

use lemmafuzz::{Entry, Name, Rule, Span, Step, Syntax};

use super::catalog::{MlRules, PolyRules, Rules};
use super::syntax::{Language, ML, POLY, Term};
use super::types::Constant::{self, Cons, Get, Hd, Map, New, Nil, Plus, Set, Tl};
use super::types::Type;
use super::variant::{Change, OverLimit, Variant};

/// Locations with their contents, oldest first. Only let-poly fills it.
pub type Store<const L: Language> = Vec<(Name, Term<L>)>;

/// What a term did when asked to step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Value,
    Stepped,
    /// It took `hd` or `tl` of `nil`, which the properties permit.
    Error,
    Stuck,
}

/// The result of a rule at the root of a term.
enum Contraction<'a, const L: Language> {
    To(Step<'a>, Term<L>),
    Error(Step<'a>),
    None,
}

impl<const L: Language> Term<L> {
    /// The parts of `(c M)`.
    fn as_partial(&self) -> Option<(Constant, &[Type], &Self)> {
        let Term::Apply(function, argument, _) = self else { return None };
        let Term::Constant(constant, types, _) = &**function else { return None };
        Some((*constant, types, argument))
    }

    /// The parts of `((cons M) N)`.
    pub fn as_cell(&self) -> Option<(&[Type], &Self, &Self)> {
        let Term::Apply(function, tail, _) = self else { return None };
        let (Cons, types, head) = function.as_partial()? else { return None };
        Some((types, head, tail))
    }

    fn is_nil_of(&self, element: &[Type]) -> bool {
        matches!(self, Term::Constant(Nil, types, _) if types == element)
    }
}

/// Whether a constant has the type arguments that the rules' patterns ask for.
fn is_instantiated(language: Language, constant: Constant, types: &[Type]) -> bool {
    language != POLY || types.len() == constant.parameters()
}

impl Variant<'_> {
    pub fn is_value<const L: Language>(&self, term: &Term<L>) -> bool {
        self.tick();
        match term {
            Term::Variable(..) => L == ML,
            Term::Integer(_) | Term::Constant(..) | Term::Lambda(..) => true,
            Term::Apply(m, n, _) => self.builds_value(m) && self.is_value(m) && self.is_value(n),
            Term::Let(..) => false,
        }
    }

    /// Whether the value `function`, applied to a value, is a value.
    fn builds_value<const L: Language>(&self, function: &Term<L>) -> bool {
        match function {
            Term::Constant(constant @ (Plus | Cons | Map | Set), types, _) => {
                is_instantiated(L, *constant, types)
            }
            _ => {
                matches!(function.as_partial(), Some((Cons, ..)))
                    && !self.has(Change::CellIsNoValue)
            }
        }
    }

    /// Takes one step in place, under the contexts `(E M)`, `(v E)` and `(let ([x E]) M)`.
    pub fn step<const L: Language>(
        &self,
        term: &mut Term<L>,
        store: &mut Store<L>,
    ) -> Result<Progress, OverLimit> {
        self.spend(1)?;
        let contraction = match term {
            Term::Variable(..) if L != ML => return Ok(Progress::Stuck),
            Term::Variable(..) | Term::Integer(_) | Term::Constant(..) | Term::Lambda(..) => {
                return Ok(Progress::Value);
            }
            Term::Let(x, bound, body, _) if self.has(Change::LetBecomesLambda) => {
                let function = Term::Lambda(*x, None, Box::new(self.copy(body)?));
                self.by(MlRules::Let, function.apply(self.copy(bound)?))
            }
            Term::Let(x, bound, body, _) => match self.step(bound, store)? {
                Progress::Value => self.by(MlRules::Let, self.substituted(body, *x, bound)?),
                progress => return Ok(progress),
            },
            Term::Apply(function, argument, _) => {
                match self.step(function, store)? {
                    Progress::Value => {}
                    progress => return Ok(progress),
                }
                if !self.has(Change::ArgumentsNotEvaluated) {
                    match self.step(argument, store)? {
                        Progress::Value if self.builds_value(function) => {
                            return Ok(Progress::Value);
                        }
                        // A cell that is no value is stuck, and `hd` may still take it apart.
                        Progress::Value | Progress::Stuck => {}
                        progress => return Ok(progress),
                    }
                } else if self.builds_value(function) && self.is_value(argument) {
                    return Ok(Progress::Value);
                }
                self.contract(function, argument, store)?
            }
        };
        Ok(match contraction {
            Contraction::To(rule, result) => {
                rule.conclude(|| format!("{term} ⟶ {result}"));
                *term = result;
                Progress::Stepped
            }
            Contraction::Error(rule) => {
                rule.conclude(|| format!("{term} ⟶ error"));
                Progress::Error
            }
            Contraction::None => Progress::Stuck,
        })
    }

    fn by<const L: Language>(&self, rule: impl Entry<Rule>, result: Term<L>) -> Contraction<'_, L> {
        Contraction::To(self.cx.begin(rule, Span::NONE), result)
    }

    /// The rules for `(function argument)`, where `function` is a value.
    fn contract<const L: Language>(
        &self,
        function: &Term<L>,
        argument: &Term<L>,
        store: &mut Store<L>,
    ) -> Result<Contraction<'_, L>, OverLimit> {
        Ok(match (function, function.as_partial(), argument) {
            (Term::Lambda(x, _, body), ..) if self.is_value(argument) => {
                self.by(Rules::Beta, self.substituted(body, *x, argument)?)
            }
            (Term::Constant(constant @ (Hd | Tl), types, _), ..) => {
                self.select(*constant, types, argument)?
            }
            (_, Some((Plus, _, Term::Integer(m))), Term::Integer(n)) => {
                self.by(Rules::Plus, Term::Integer(m.wrapping_add(*n)))
            }
            (_, Some((Map, [from, to], mapped)), _) => {
                self.map(function, [from, to], mapped, argument)?
            }
            (Term::Constant(New, ..), ..) if self.is_value(argument) => {
                let location = self.new_location(store, argument)?;
                store.push((location, self.copy(argument)?));
                self.by(MlRules::New, Term::variable(location))
            }
            (Term::Constant(Get, ..), _, Term::Variable(r, _)) => match content(store, *r) {
                Some(value) => self.by(MlRules::Get, self.copy(value)?),
                None => Contraction::None,
            },
            (_, Some((Set, _, Term::Variable(r, _))), _) if self.is_value(argument) => {
                let Some(value) = content(store, *r) else { return Ok(Contraction::None) };
                self.by(MlRules::Set, std::mem::replace(value, self.copy(argument)?))
            }
            _ => Contraction::None,
        })
    }

    /// The head and tail of `list`, if it is a cell of values with this element type.
    fn evaluated_cell<'t, const L: Language>(
        &self,
        element: &[Type],
        list: &'t Term<L>,
    ) -> Option<(&'t Term<L>, &'t Term<L>)> {
        let (types, head, tail) = list.as_cell()?;
        (types == element && self.is_value(head) && self.is_value(tail)).then_some((head, tail))
    }

    /// `hd`, `tl`, `hd-err` and `tl-err`.
    fn select<const L: Language>(
        &self,
        selector: Constant,
        element: &[Type],
        list: &Term<L>,
    ) -> Result<Contraction<'_, L>, OverLimit> {
        if !is_instantiated(L, selector, element) {
            return Ok(Contraction::None);
        }
        if list.is_nil_of(element) {
            let rule = if selector == Hd { Rules::HdErr } else { Rules::TlErr };
            return Ok(Contraction::Error(self.cx.begin(rule, Span::NONE)));
        }
        let selected = if selector == Hd && self.has(Change::HeadOfPartialCons) {
            (list.as_partial())
                .filter(|(c, types, head)| *c == Cons && *types == element && self.is_value(head))
                .map(|(.., head)| head)
        } else {
            let takes_head = selector == Hd || self.has(Change::TailIsHead);
            self.evaluated_cell(element, list)
                .map(|(head, tail)| if takes_head { head } else { tail })
        };
        let Some(selected) = selected else { return Ok(Contraction::None) };
        Ok(self.by(if selector == Hd { Rules::Hd } else { Rules::Tl }, self.copy(selected)?))
    }

    /// `map-nil` and `map-cons`, where `mapper` is `([[map @ from] @ to] function)`.
    fn map<const L: Language>(
        &self,
        mapper: &Term<L>,
        [from, to]: [&Type; 2],
        function: &Term<L>,
        list: &Term<L>,
    ) -> Result<Contraction<'_, L>, OverLimit> {
        let from = std::slice::from_ref(from);
        if list.is_nil_of(from) {
            return Ok(self.by(PolyRules::MapNil, Term::constant(Nil, |_| to.clone())));
        }
        let Some((head, tail)) = self.evaluated_cell(from, list) else {
            return Ok(Contraction::None);
        };
        let head = self.copy(function)?.apply(self.copy(head)?);
        let tail = self.copy(mapper)?.apply(self.copy(tail)?);
        let cell = Term::constant(Cons, |_| to.clone()).apply(head).apply(tail);
        Ok(self.by(PolyRules::MapCons, cell))
    }

    /// The first of `r`, `r1`, … that is not a location or mentioned in `content`. Redex also avoids
    /// the binders of the rest of the program, which cannot capture it: they do not enclose a redex.
    fn new_location<const L: Language>(
        &self,
        store: &Store<L>,
        content: &Term<L>,
    ) -> Result<Name, OverLimit> {
        self.name_not_in(Name::new("r"), |name| {
            store.iter().inspect(|_| self.tick()).any(|(location, _)| *location == name)
                || self.mentions(content, name)
        })
    }
}

fn content<const L: Language>(store: &mut Store<L>, location: Name) -> Option<&mut Term<L>> {
    store.iter_mut().find(|(name, _)| *name == location).map(|(_, value)| value)
}
