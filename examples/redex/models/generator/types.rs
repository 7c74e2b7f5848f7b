//! Random types, and matching a scheme against the type that is wanted.

use lemmafuzz::Choices;

use crate::models::syntax::{Language, ML, SIMPLE};
use crate::models::types::Type;

/// Levels of constructors in a random type, above `int` and `(list int)`.
const DEPTH: usize = 2;

/// The types chosen so far for the parameters of a scheme.
pub type Instance = [Option<Type>; 2];

#[derive(Clone, Copy)]
enum Constructor {
    Leaf,
    List,
    Arrow,
    Ref,
}

/// A small type of the language, which may mention `parameter`.
pub fn random_type(
    language: Language,
    choices: &mut Choices<'_>,
    parameter: Option<&Type>,
) -> Type {
    type_within(DEPTH, language, choices, parameter)
}

fn type_within(
    depth: usize,
    language: Language,
    choices: &mut Choices<'_>,
    parameter: Option<&Type>,
) -> Type {
    let constructor = choices.weighted(&[
        (5 - depth, Constructor::Leaf),
        (depth + 1, Constructor::List),
        (depth, Constructor::Arrow),
        (usize::from(language == ML && depth == DEPTH), Constructor::Ref),
    ]);
    let mut inner = || type_within(depth - 1, language, choices, parameter);
    match constructor {
        Constructor::Leaf => {
            parameter.filter(|_| choices.chance(2, 3)).cloned().unwrap_or(Type::Int)
        }
        Constructor::List if language == SIMPLE || depth == 0 => Type::list(Type::Int),
        Constructor::List => Type::list(inner()),
        Constructor::Arrow => Type::arrow(inner(), inner()),
        Constructor::Ref => Type::reference(inner()),
    }
}

/// Whether `instance` can be extended so that it turns `pattern` into `goal`.
pub fn matches(pattern: &Type, scheme: u8, goal: &Type, instance: &mut Instance) -> bool {
    match (pattern, goal) {
        (Type::Parameter { scheme: of, index }, _) if *of == scheme => {
            instance[usize::from(*index)].get_or_insert_with(|| goal.clone()) == goal
        }
        (Type::List(p), Type::List(g)) | (Type::Ref(p), Type::Ref(g)) => {
            matches(p, scheme, g, instance)
        }
        (Type::Arrow(p), Type::Arrow(g)) => {
            matches(&p.0, scheme, &g.0, instance) && matches(&p.1, scheme, &g.1, instance)
        }
        _ => pattern == goal,
    }
}
