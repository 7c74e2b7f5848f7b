//! The forms that every model has: connectives, equality, substitution, arithmetic and the like.

use super::{Relation, Subset};
use crate::model::notation::*;

/// Makes a form from a template, in which `_` is a slot and `*` a list between commas, with
/// one before it too in `,*`.
fn form(sort: SortId, role: Role, template: &[&str], slots: &[SortId]) -> Form {
    let piece = |word: &&str| {
        let kind = match word.trim_start() {
            "_" => PieceKind::Slot,
            list @ ("*" | ",*") => PieceKind::List(Separator {
                leads: list == ",*",
                text: ",".to_owned(),
                shown: ", ".to_owned(),
                ..Separator::default()
            }),
            text => PieceKind::Terminal(text.to_owned()),
        };
        Piece { kind, spaced: word.starts_with(' ') }
    };
    Form::new(sort, role, template.iter().map(piece).collect(), slots.to_vec())
}

/// Whether a form is a list of names bound in one term, as a type scheme is.
fn is_scheme(signature: &Signature, form: &Form) -> bool {
    let [binder] = &form.binders[..] else { return false };
    let ([names, body], [scope]) = (&form.slots[..], &binder.scope[..]) else { return false };
    let has_variables = signature.sorts[*body]
        .forms
        .iter()
        .any(|form| signature.variable_of(*form) == Some(binder.sort));
    *names == list_of(binder.sort) && scope.slot == 1 && has_variables
}

fn calls(signature: &Signature) -> Vec<Form> {
    let mut forms = Vec::new();
    let mut call = |sort, builtin, name: &str, slots: &[SortId]| {
        let mut template = vec![name, "("];
        for (at, slot) in slots.iter().enumerate() {
            let is_list = *slot == list_of(ANY);
            template.extend(match at {
                0 => {
                    if is_list {
                        &["*"][..]
                    } else {
                        &["_"]
                    }
                }
                _ => {
                    if is_list {
                        &[",*"][..]
                    } else {
                        &[",", " _"]
                    }
                }
            });
        }
        template.push(")");
        forms.push(form(sort, Role::Builtin(builtin), &template, slots));
    };
    for (builtin, name) in [(Builtin::Add, "add"), (Builtin::Sub, "sub"), (Builtin::Mul, "mul")] {
        call(NUMBER, builtin, name, &[NUMBER, NUMBER]);
    }
    call(PREMISE, Builtin::Less, "less", &[NUMBER, NUMBER]);
    call(PREMISE, Builtin::Distinct, "distinct", &[list_of(ANY)]);
    for &names in &signature.name_sorts {
        call(PREMISE, Builtin::Fresh, "fresh", &[names, list_of(ANY)]);
        let variables =
            (0..signature.forms.len()).filter(|form| signature.variable_of(*form) == Some(names));
        let mut replacements: Vec<SortId> =
            variables.map(|form| signature.forms[form].sort).collect();
        // Names that are no variables, such as addresses, can be replaced by names.
        let is_embedded =
            signature.forms.iter().any(|form| form.is_injection() && form.slots == [names]);
        replacements.extend((!is_embedded).then_some(names));
        for within in
            (0..signature.sorts.len()).filter(|sort| signature.sorts[*sort].kind == Kind::Syntax)
        {
            replacements
                .iter()
                .for_each(|by| call(within, Builtin::Subst, "subst", &[within, names, *by]));
        }
    }
    for (id, scheme) in
        signature.forms.iter().enumerate().filter(|(_, form)| is_scheme(signature, form))
    {
        for name in ["generalise", "generalize"] {
            call(scheme.sort, Builtin::Generalise(id), name, &[scheme.slots[1], list_of(ANY)]);
        }
        call(PREMISE, Builtin::Instance, "instance", &[scheme.sort, scheme.slots[1]]);
    }
    forms
}

pub fn add(signature: &mut Signature, relations: &[Relation], subsets: &[Subset]) {
    let connective = |builtin, template: &[&str], level: u32, slots: usize| Form {
        level: level * LEVEL_STEP,
        associativity: Associativity::Right,
        ..form(PREMISE, Role::Builtin(builtin), template, &[PREMISE; 2][..slots])
    };
    let mut forms = calls(signature);
    forms.extend([
        connective(Builtin::Not, &["not", " _"], 1, 1),
        connective(Builtin::And, &["_", " and", " _"], 2, 2),
        connective(Builtin::Or, &["_", " or", " _"], 3, 2),
        connective(Builtin::Every, &["_", " ...", " _"], 4, 2),
    ]);
    if signature.dialect.joins_premises {
        forms.push(connective(Builtin::And, &["_", " _"], 5, 2));
    }
    // A model's own function or judgment hides a built-in of its name.
    let first_word = |form: &Form| {
        form.layout
            .first()
            .map(|piece| piece.kind.clone())
            .filter(|kind| matches!(kind, PieceKind::Terminal(_)))
    };
    let own: Vec<PieceKind> = relations
        .iter()
        .filter_map(|relation| first_word(&signature.forms[relation.form]))
        .collect();
    forms.retain(|form| {
        form.role == Role::Builtin(Builtin::Not)
            || first_word(form).is_none_or(|word| !own.contains(&word))
    });
    for sort in 0..signature.sorts.len() {
        if matches!(signature.sorts[sort].kind, Kind::Names(_) | Kind::Numbers | Kind::Syntax) {
            forms.push(form(
                PREMISE,
                Role::Builtin(Builtin::Equal),
                &["_", " =", " _"],
                &[sort; 2],
            ));
            forms.push(form(
                PREMISE,
                Role::Builtin(Builtin::Differ),
                &["_", " !=", " _"],
                &[sort; 2],
            ));
        }
    }
    for (number, context) in subsets.iter().enumerate() {
        let Some(hole) = context.hole else { continue };
        forms.push(form(
            context.sort,
            Role::Plug(number),
            &["_", "[", "_", "]"],
            &[context.sort, hole],
        ));
        if signature.sorts[hole].hole.is_none() {
            signature.sorts[hole].hole =
                Some(signature.add_form(form(hole, Role::Hole, &["[", "]"], &[])));
        }
    }
    for form in forms {
        signature.add_form(form);
    }
}
