//! Makes the signature: roots, forms with their precedence, and the forms of judgments and functions.

use super::{Relation, RelationKind, Subset};
use crate::model::notation::*;
use crate::model::reading::{Declarations, Problem, RelationText, SortKeyword, SubsetText, Text};

const MAX_SORTS: usize = 200;
const MAX_NAME_SORTS: usize = 32;
const MAX_FORMS: usize = 5_000;

fn add_root(signature: &mut Signature, text: &Text, root: Root) -> Result<(), Problem> {
    let is_word = text.text.starts_with(char::is_alphabetic)
        && text.text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_word {
        return Err(Problem::new(text.span, "expected the root of a metavariable, such as `t`")
            .note("help: a root is a word; put commas between several"));
    }
    match signature.root_numbers.get(&root.text).map(|known| &signature.roots[*known]) {
        Some(known) if (known.sort, known.subset) == (root.sort, root.subset) => {}
        Some(known) => {
            return Err(Problem::new(
                text.span,
                format!("`{}` is the root of two sorts", text.text),
            )
            .also(known.span, "first here"));
        }
        None => {
            signature.root_numbers.insert(root.text.clone(), signature.roots.len());
            signature.roots.push(root);
        }
    }
    Ok(())
}

fn root(text: &Text, sort: SortId) -> Root {
    Root { text: plain(&text.text), sort, subset: None, is_context: false, span: text.span }
}

pub fn sort_named(signature: &Signature, text: &Text) -> Result<SortId, Problem> {
    Ok(signature.roots[metavariable(signature, text)?.0].sort)
}

/// The root that one of these words already is.
fn known<'a>(signature: &'a Signature, roots: &[Text]) -> Option<&'a Root> {
    roots.iter().find_map(|root| Some(&signature.roots[*signature.root_numbers.get(&root.text)?]))
}

/// Declares every root, and gives the sort of each declaration.
pub fn roots(
    signature: &mut Signature,
    declared: &Declarations,
    subsets: &mut Vec<Subset>,
) -> Result<Vec<SortId>, Problem> {
    let mut sorts = Vec::new();
    for declaration in &declared.sorts {
        let first = &declaration.roots[0];
        let same = known(signature, &declaration.roots).map(|root| root.sort);
        let sort = match (declaration.keyword, same.map(|sort| (sort, signature.sorts[sort].kind)))
        {
            (SortKeyword::Numbers, _) => NUMBER,
            (SortKeyword::Syntax, Some((sort, Kind::Syntax)))
            | (SortKeyword::Names, Some((sort, Kind::Names(_)))) => sort,
            (SortKeyword::Syntax, _) => signature.add_sort(&first.text, Kind::Syntax, first.span),
            (SortKeyword::Names, _) => {
                let sort = signature.add_sort(
                    &first.text,
                    Kind::Names(signature.name_sorts.len()),
                    first.span,
                );
                signature.name_sorts.push(sort);
                sort
            }
        };
        if signature.sorts.len() > 2 * MAX_SORTS || signature.name_sorts.len() > MAX_NAME_SORTS {
            let message = format!(
                "the model is over the limit of {MAX_SORTS} sorts, {MAX_NAME_SORTS} of them of names"
            );
            return Err(Problem::new(first.span, message));
        }
        declaration
            .roots
            .iter()
            .try_for_each(|text| add_root(signature, text, root(text, sort)))?;
        sorts.push(sort);
    }
    for text in declared.ott.dialect.formulas.clone() {
        let text = Text { text, ..Text::default() };
        add_root(signature, &text, root(&text, PREMISE))?;
    }
    // A subset may be of a subset that is declared later.
    let mut waiting: Vec<&SubsetText> = declared.subsets.iter().collect();
    while !waiting.is_empty() {
        let ready =
            waiting.iter().position(|subset| signature.metavariable(&subset.of.text).is_some());
        subset_roots(signature, waiting.remove(ready.unwrap_or(0)), subsets)?;
    }
    Ok(sorts)
}

fn subset_roots(
    signature: &mut Signature,
    text: &SubsetText,
    subsets: &mut Vec<Subset>,
) -> Result<(), Problem> {
    let sort = sort_named(signature, &text.of)?;
    let hole = text.hole.as_ref().map(|hole| sort_named(signature, hole)).transpose()?;
    let same = known(signature, &text.roots).and_then(|root| root.subset);
    let number = same.filter(|same| subsets[*same].hole == hole).unwrap_or(subsets.len());
    if number == subsets.len() {
        subsets.push(Subset { name: text.roots[0].text.clone(), sort, hole, patterns: Vec::new() });
    }
    text.roots.iter().try_for_each(|text| {
        add_root(
            signature,
            text,
            Root { subset: Some(number), is_context: hole.is_some(), ..root(text, sort) },
        )
    })
}

pub fn same_shape(signature: &Signature, one: &Form, other: &Form) -> bool {
    let same_slot = |(one, other): (&SortId, &SortId)| match [one, other]
        .map(|slot| signature.sorts[*slot].kind)
    {
        [Kind::List(one), Kind::List(other)]
            if [one, other].map(|item| signature.sorts[item].kind) == [Kind::Item; 2] =>
        {
            let [one, other] =
                [one, other].map(|item| &signature.forms[signature.sorts[item].forms[0]]);
            same_shape(signature, one, other)
        }
        _ => one == other,
    };
    one.layout.iter().map(|piece| &piece.kind).eq(other.layout.iter().map(|piece| &piece.kind))
        && one.slots.iter().zip(&other.slots).all(same_slot)
}

/// Applies `@like`, `@above` and `@below`, which name a form by a terminal or in full.
pub fn place(
    signature: &Signature,
    form: &mut Form,
    attributes: &[(Text, Text)],
) -> Result<(), Problem> {
    for (attribute, named) in attributes {
        if attribute.text == "fixed" {
            return Err(Problem::new(attribute.span, "only a closure has `@fixed`"));
        }
        let wanted = named.on_one_line();
        let others = signature.sorts[form.sort].forms.iter().map(|other| &signature.forms[*other]);
        let mut fitting =
            others.filter(|other| other.span.bytes() != form.span.bytes()).filter(|other| {
                other.terminals().any(|text| text == wanted.trim_matches('\''))
                    || signature.print_form(other) == wanted
            });
        let other = match (fitting.next(), fitting.next()) {
            (Some(other), None) => other,
            (None, _) => {
                return Err(Problem::new(
                    named.span,
                    format!("no form of `{}` has this terminal", signature.sorts[form.sort].name),
                ));
            }
            _ => {
                return Err(Problem::new(named.span, "several forms have this terminal")
                    .note("help: write the whole form"));
            }
        };
        form.level = match attribute.text.as_str() {
            "above" => other.level.saturating_sub(1).max(TIGHTEST),
            "below" => other.level + 1,
            _ => other.level,
        };
        if attribute.text == "like" && form.associativity == Associativity::None {
            form.associativity = other.associativity;
        }
    }
    Ok(())
}

pub fn constructor(
    signature: &mut Signature,
    sort: SortId,
    text: &Text,
) -> Result<(FormId, Vec<(Text, Text)>), Problem> {
    let Shape { mut form, attributes } = declare(signature, sort, Role::Constructor, text)?;
    let siblings = &signature.sorts[sort].forms;
    let is_same = |other: &usize| same_shape(signature, &signature.forms[*other], &form);
    if let Some(id) = siblings.iter().copied().find(is_same) {
        let is_from_ott = |form: &Form| signature.dialect.levels.contains_key(&form.name);
        let first = &signature.forms[id];
        if !is_from_ott(first) || is_from_ott(&form) {
            let problem = Problem::new(form.span, "this form is declared twice");
            return Err(problem.also(first.span, "first here"));
        }
        // The model gives a form of an Ott file its binders or its precedence.
        let mut merged = first.clone();
        if form.associativity != Associativity::None {
            merged.associativity = form.associativity;
        }
        if text.text.contains("@bind") {
            let Form { name, level, associativity, .. } = merged;
            merged = Form { name, level, associativity, ..form };
        }
        signature.forms[id] = merged;
        return Ok((id, attributes));
    }
    if form.is_injection() && form.slots[0] == sort {
        return Err(Problem::new(form.span, "a sort cannot be a form of itself"));
    }
    if signature.forms.len() > MAX_FORMS {
        return Err(Problem::new(
            form.span,
            format!("the model is over the limit of {MAX_FORMS} forms"),
        ));
    }
    if form.level == TIGHTEST {
        form.level = LEVEL_STEP * (siblings.len() as u32 + 1);
    }
    if form.name.is_empty() {
        form.name = format!("{}#{}", signature.sorts[sort].name, siblings.len() + 1);
    }
    Ok((signature.add_form(form), attributes))
}

/// The number of a judgment or function. One that is declared again gets more rules.
pub fn relation(
    signature: &mut Signature,
    relations: &mut Vec<Relation>,
    text: &RelationText,
) -> Result<usize, Problem> {
    let returns = text.returns.as_ref().map(|sort| sort_named(signature, sort)).transpose()?;
    let Shape { mut form, attributes } = declare(
        signature,
        returns.unwrap_or(PREMISE),
        Role::Relation(relations.len()),
        &text.form,
    )?;
    if form.terminals().next().is_none() && form.slots.len() < 2 && !signature.dialect.is_ott {
        return Err(Problem::new(
            form.span,
            "this form needs a terminal, to tell it from its part",
        ));
    }
    place(signature, &mut form, &attributes)?;
    let is_same = |known: &Relation| {
        signature.forms[known.form].sort == form.sort
            && same_shape(signature, &signature.forms[known.form], &form)
    };
    Ok(relations.iter().position(is_same).unwrap_or_else(|| {
        let kind = if returns.is_some() { RelationKind::Function } else { RelationKind::Judgment };
        relations.push(Relation { form: signature.add_form(form), kind, rules: Vec::new() });
        relations.len() - 1
    }))
}

pub fn closure(
    signature: &mut Signature,
    relations: &mut Vec<Relation>,
    text: &Text,
) -> Result<(), Problem> {
    let role = Role::Relation(relations.len());
    let mut problem = Problem::new(text.span, "expected `FORM of FORM`");
    for at in text.lone("of") {
        let Shape { form: of, attributes } = declare(signature, PREMISE, role, &text.from(at + 2))?;
        let is_step = |known: &Relation| {
            known.kind == RelationKind::Judgment
                && same_shape(signature, &signature.forms[known.form], &of)
        };
        let Some(step) = relations.iter().position(is_step) else {
            problem = Problem::new(of.span, "no judgment has this form");
            continue;
        };
        let form = declare(signature, PREMISE, role, &text.part(0..at))?.form;
        if form.slots != of.slots || same_shape(signature, &form, &of) {
            let message =
                "a closure has the sorts of its judgment in the same order, and other terminals";
            return Err(Problem::new(form.span, message));
        }
        let fixed = fixed_slots(signature, &of, &attributes)?;
        relations.push(Relation {
            form: signature.add_form(form),
            kind: RelationKind::Closure { step, fixed },
            rules: Vec::new(),
        });
        return Ok(());
    }
    Err(problem)
}

/// Those that `@fixed` names, and as many from the front as it takes to leave two like halves.
fn fixed_slots(
    signature: &Signature,
    step: &Form,
    attributes: &[(Text, Text)],
) -> Result<u64, Problem> {
    let mut fixed = 0;
    for (attribute, names) in attributes {
        if attribute.text != "fixed" {
            return Err(Problem::new(attribute.span, "a closure has no precedence"));
        }
        for name in names.cut(names.text.match_indices(',').map(|(at, _)| at), 1) {
            let (root, spelling) = metavariable(signature, &name)?;
            let slot = step
                .parameters
                .iter()
                .position(|parameter| parameter.head == Head::Meta(root, spelling));
            fixed |= 1
                << slot
                    .ok_or_else(|| Problem::new(name.span, "this form has no such metavariable"))?;
        }
    }
    loop {
        let moving: Vec<usize> =
            (0..step.slots.len()).filter(|slot| fixed >> slot & 1 == 0).collect();
        let (before, after) = moving.split_at(moving.len() / 2);
        if before.is_empty() {
            return Err(Problem::new(
                step.span,
                "this judgment is not a state before and a state after",
            )
            .note("help: name what does not change, as in `@fixed D`"));
        }
        if before
            .iter()
            .map(|slot| step.slots[*slot])
            .eq(after.iter().map(|slot| step.slots[*slot]))
        {
            return Ok(fixed);
        }
        fixed |= 1 << moving[0];
    }
}
