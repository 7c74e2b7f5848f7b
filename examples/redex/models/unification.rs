//! The unifier of let-poly. It rewrites equations and builds a substitution, as the Racket model
//! does: without the occurs check, union-find would give other answers.

use super::inferred::{Shape, Ty, Types, Variable};
use super::variant::Change;

/// Why two types were not unified.
pub enum Failure {
    NoUnifier,
    /// No clause of `eliminate-G` matches, so Redex raises an exception.
    Raised,
    OverLimit,
}

#[derive(Default)]
pub struct Unifier {
    /// Whether `x = x` is solved. In the benchmark it fails the occurs check.
    pub solves_equal_variables: bool,
    /// The equations left, the next one last.
    equations: Vec<(Ty, Ty)>,
    solution: Vec<(Variable, Ty)>,
}

impl Unifier {
    /// Finds the substitution that [`apply`](Unifier::apply) then applies.
    pub fn unify(&mut self, types: &mut Types<'_>, left: Ty, right: Ty) -> Result<(), Failure> {
        self.solution.clear();
        self.equations.clear();
        self.equations.push((left, right));
        while let Some((left, right)) = self.equations.pop() {
            types.variant.spend(1 + self.equations.len()).map_err(|_| Failure::OverLimit)?;
            match (types.shape(left), types.shape(right)) {
                (Shape::Variable(x), _) => self.eliminate_variable(types, x, right)?,
                (_, Shape::Variable(x)) => self.eliminate_variable(types, x, left)?,
                (Shape::Int, Shape::Int) => {}
                (Shape::List(a), Shape::List(b)) | (Shape::Ref(a), Shape::Ref(b)) => {
                    self.equations.push((a, b));
                }
                (Shape::Arrow(a, c), Shape::Arrow(b, d)) => self.equations.extend([(c, d), (a, b)]),
                _ => return Err(Failure::NoUnifier),
            }
        }
        // Each binding is composed with those found after it.
        for at in (0..self.solution.len()).rev() {
            let (x, ty) = self.solution[at];
            let later = &mut self.solution[at + 1..];
            types.variant.spend(later.len()).map_err(|_| Failure::OverLimit)?;
            let solved = apply(types, later, ty);
            later.iter_mut().for_each(|(_, other)| *other = types.eliminate(x, ty, *other));
            self.solution[at].1 = solved;
        }
        Ok(())
    }

    fn eliminate_variable(
        &mut self,
        types: &mut Types<'_>,
        x: Variable,
        ty: Ty,
    ) -> Result<(), Failure> {
        if !types.variant.has(Change::NoOccursCheck) && occurs(types, x, ty) {
            let solved =
                self.solves_equal_variables && matches!(types.shape(ty), Shape::Variable(_));
            return if solved { Ok(()) } else { Err(Failure::NoUnifier) };
        }
        for (left, right) in &mut self.equations {
            if types.variant.has(Change::EliminatesInSolvedFormOnly)
                && !matches!(types.shape(*left), Shape::Variable(_))
            {
                return Err(Failure::Raised);
            }
            *left = types.eliminate(x, ty, *left);
            *right = types.eliminate(x, ty, *right);
        }
        self.solution.push((x, ty));
        Ok(())
    }

    pub fn apply(&self, types: &mut Types<'_>, ty: Ty) -> Ty {
        apply(types, &self.solution, ty)
    }
}

fn apply(types: &mut Types<'_>, bindings: &[(Variable, Ty)], ty: Ty) -> Ty {
    bindings.iter().fold(ty, |ty, (x, replacement)| types.eliminate(*x, *replacement, ty))
}

fn occurs(types: &Types<'_>, x: Variable, ty: Ty) -> bool {
    match types.shape(ty) {
        Shape::Arrow(..) if types.variant.has(Change::OccursCheckSkipsArrows) => false,
        Shape::List(inner) | Shape::Ref(inner) => occurs(types, x, inner),
        _ => types.variables(ty).contains(x),
    }
}
