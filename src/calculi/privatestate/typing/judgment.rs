//! The root of a derivation: its assumptions, and the types that its subject must meet.

use super::premises::{Derived, Typer};
use super::types::{Relation, Type};
use super::unknowns::Ty;
use super::{Goal, Typing};
use crate::calculi::privatestate::catalog::Rules;
use crate::calculi::privatestate::syntax::{BinderId, Names, Role};
use crate::{Rejection, Step};

impl Typer<'_, '_> {
    /// Derives a goal: (1) its context is one that `letfun` could build, and (2) its subject has a type
    /// within its bounds.
    pub fn t_judgment(&mut self, goal: &Goal<'_>) -> Derived {
        let (subject, (relation, bounds)) = (goal.subject, goal.bounds);
        if goal.context.is_empty() && bounds.is_empty() {
            return self.derive(subject);
        }
        let rule = self.begin(Rules::TJudgment, subject);
        for (name, stated) in goal.context {
            let ty = self.assumed_type(&rule, *name, stated.as_ref())?;
            self.assume(*name, ty);
        }
        let exact = relation == Relation::Equal && !bounds.is_empty();
        let typing = if exact { self.t_sub(subject)? } else { self.derive(subject)? };
        for bound in bounds {
            let bound = self.unknowns.given(bound);
            self.require((&rule, 2), subject, (typing.ty, relation, bound))?;
        }
        let step = rule.conclude(|| {
            let Some(solved) = self.solved else { return String::new() };
            let context =
                goal.context.iter().map(|(name, _)| (*name, solved.show(self.type_of(*name))));
            let context = self.program.show_context(context);
            format!("{context} ▷ {} : {}", self.show(subject), solved.show_typing(typing))
        });
        Ok(Typing { step, ..typing })
    }

    fn assumed_type(
        &mut self,
        rule: &Step<'_>,
        name: BinderId,
        stated: Option<&Type<Names>>,
    ) -> Result<Ty, Rejection> {
        let binder = self.program.binder(name);
        let Some(ty) = stated else {
            return Ok(match binder.role {
                Role::Variable => self.unknowns.fresh(),
                Role::Function => self.function_type(name),
                Role::Cell => {
                    let content = self.unknowns.fresh();
                    self.cell_type(name, content)
                }
            });
        };
        let must_name_itself = binder.role == Role::Cell || self.functions_name_themselves();
        let wanted = match (binder.role, ty) {
            (Role::Variable, _) => None,
            (Role::Cell, Type::Ref(_, set)) | (Role::Function, Type::Arrow(_, set, _)) => {
                (must_name_itself && !set.contains(binder.static_name))
                    .then_some("a type whose outermost set names it")
            }
            (Role::Cell, _) => Some("a reference type"),
            (Role::Function, _) => Some("a function type"),
        };
        rule.require(1, wanted.is_none(), || {
            let (role, ty) = (binder.role.prefix(), self.program.show_type(ty));
            format!(
                "`{role}{}` has type {ty}, but needs {}",
                binder.name,
                wanted.unwrap_or_default()
            )
        })?;
        Ok(self.unknowns.given(ty))
    }
}
