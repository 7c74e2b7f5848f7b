//! Drafts the model that includes Ott files. All that would be a guess stands in comments.

use std::path::PathBuf;

use super::meanings::Meaning;
use super::syntax::{Shape, Syntax};
use super::words::{Meta, Piece};
use crate::Error;
use crate::model::Model;

/// What a form may mean: a description, and the declaration.
type Choice = (&'static str, String);

/// The text of a model. `includes` are the files as it must name them.
pub fn starting_model(name: &str, files: &[PathBuf], includes: &[String]) -> Result<String, Error> {
    let model = Model::of_ott(files)?;
    let fault = |problem| Error(model.sources.render("error", &problem));
    let spec = super::blocks::read(&model.sources.texts()).map_err(fault)?;
    let syntax = Syntax::new(&spec).map_err(fault)?;
    let mut text = format!(
        "/// Lines with two slashes are drafts: take the slashes from those that are right.\ncalculus {name}\n\n"
    );
    text.extend(includes.iter().map(|file| format!("include \"{file}\"\n")));
    for (shape, meaning) in syntax.opaque() {
        if !matches!(meaning, Meaning::Unknown) {
            continue;
        }
        let (path, line, _) = model.sources.place(shape.production.span);
        text += &format!("\n/// What does `{}` mean? ({path}:{line})\n", syntax.shown(shape));
        let code = shape.production.prover_code().next();
        text.extend(code.map(|hom| format!("/// Its `{}` hom is {:.200}\n", hom.name, hom.body)));
        for (description, declaration) in syntax.choices(shape) {
            text += &format!("/// {description}:\n{}", commented(&declaration));
        }
    }
    Ok(text
        + "\n/// The lemmas. Check the judgments, the values and the empty environment.\n"
        + &commented(&syntax.lemmas()))
}

fn commented(text: &str) -> String {
    text.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect()
}

fn parts<'s>(shape: &'s Shape<'_>) -> Vec<&'s Meta> {
    shape.pieces.iter().filter_map(Piece::meta).collect()
}

impl Syntax<'_> {
    fn shown(&self, shape: &Shape<'_>) -> String {
        self.lexicon.form(&shape.pieces)
    }

    /// A form as a term, with a text for each metavariable by its number.
    fn instance(&self, shape: &Shape<'_>, part: &dyn Fn(usize, &Meta) -> String) -> String {
        let mut numbers = 0..;
        let word = |piece: &Piece| match piece.meta() {
            Some(meta) => part(numbers.next().unwrap_or_default(), meta),
            None => piece.spelled(),
        };
        shape.pieces.iter().map(word).collect::<Vec<_>>().join(" ").replace(" ,", ",")
    }

    fn constructors<'s>(&'s self, root: &'s str) -> impl Iterator<Item = &'s Shape<'s>> {
        self.shapes.iter().filter(move |it| it.owner == self.sort(root) && self.is_constructor(it))
    }

    fn choices(&self, shape: &Shape<'_>) -> Vec<Choice> {
        let (form, parts) = (self.shown(shape), parts(shape));
        let means = |description, meaning: String| {
            (description, format!("notation {form} means {meaning}"))
        };
        let is_number = |part: &Meta| self.metavar(&part.root).is_some_and(|it| it.is_number());
        let words: Vec<String> = parts.iter().map(|part| part.spelled()).collect();
        let mut choices = Vec::new();
        if !self.is_formula(&shape.owner) {
            let code = || shape.production.prover_code();
            let is_named = self
                .spec
                .substitutions
                .iter()
                .any(|name| code().any(|hom| hom.body.contains(&format!("{name}_"))));
            let description =
                if is_named { "Substitution, as the hom says" } else { "Substitution" };
            choices.extend(self.substitution(shape).map(|meaning| means(description, meaning)));
            let own = format!("function {form} returns {}\n  CALL = RESULT", shape.owner);
            choices.extend(choices.is_empty().then_some(("A function", own)));
            return choices;
        }
        let is_list = shape.pieces.contains(&Piece::Dots);
        match (&parts[..], &words[..]) {
            _ if shape.roots().any(|root| self.is_formula(root)) => {
                let rule = "judgment FORM\n  PREMISES\n  --- NAME\n  CONCLUSION".to_owned();
                let negation =
                    (parts.len() == 1).then(|| means("Negation", format!("not {}", words[0])));
                let joined = |word: &str| words.join(word);
                choices.extend(negation);
                if parts.len() == 2 && !is_list {
                    choices
                        .extend([means("Both", joined(" and ")), means("Either", joined(" or "))]);
                }
                choices.extend(
                    choices
                        .is_empty()
                        .then_some(("State each rule that has it again, under its name", rule)),
                );
                return choices;
            }
            (_, [first, last]) if is_list => {
                choices.push(means("No two are equal", format!("distinct({first}, ..., {last})")));
            }
            ([index, first, _], _) if is_list && is_number(index) => {
                let element = first.with("1", &index.root).spelled();
                choices
                    .push(means("It is a position in the list", format!("{element} = {element}")));
            }
            ([one, other], [a, b]) if self.sort(&one.root) == self.sort(&other.root) => {
                choices.extend([
                    means("Equal", format!("{a} = {b}")),
                    means("Not equal", format!("{a} != {b}")),
                ]);
                choices.extend(is_number(one).then(|| means("Less", format!("less({a}, {b})"))));
            }
            ([name, _], [x, term]) if self.is_name(&name.root) => {
                choices
                    .push(means("The name is nowhere free in it", format!("fresh({x}, {term})")));
            }
            (_, [a, b, c]) if parts.iter().all(|part| is_number(part)) => {
                let operations = [("A sum", "add"), ("A difference", "sub"), ("A product", "mul")];
                choices.extend(
                    operations.map(|(what, name)| means(what, format!("{c} = {name}({a}, {b})"))),
                );
            }
            _ => {}
        }
        choices.extend(self.lookups(shape));
        let own = format!("judgment {form}\n  PREMISES\n  --- NAME\n  CONCLUSION");
        choices.extend(choices.is_empty().then_some(("A judgment", own)));
        choices
    }

    /// The body is the part of the form's own sort that stands outside its brackets.
    fn substitution(&self, shape: &Shape<'_>) -> Option<String> {
        let mut parts = parts(shape);
        let name = parts.remove(parts.iter().position(|part| self.is_name(&part.root))?);
        if shape.pieces[0].meta().is_none() {
            parts.reverse();
        }
        let [body, new] = parts[..] else { return None };
        (self.sort(&body.root) == self.sort(&shape.owner))
            .then(|| format!("subst({}, {}, {})", body.spelled(), name.spelled(), new.spelled()))
    }

    /// If one part is a chain of entries, and the others are what an entry has.
    fn lookups(&self, shape: &Shape<'_>) -> Vec<Choice> {
        let own = parts(shape);
        let of_sort = |root: &str| own.iter().find(|part| self.sort(&part.root) == self.sort(root));
        let is_entry = |entry: &&Shape<'_>| {
            entry.roots().count() == own.len()
                && entry.roots().any(|root| self.sort(root) == entry.owner)
                && entry.roots().all(|root| of_sort(root).is_some())
        };
        let entry = own.iter().flat_map(|part| self.constructors(&part.root)).find(is_entry);
        let name = own.iter().find(|part| self.is_name(&part.root));
        let (Some(entry), Some(name)) = (entry, name) else { return Vec::new() };
        let is_chain = |root: &str| self.sort(root) == entry.owner;
        let extended = |entry: &Shape<'_>, prime: &str| {
            let chain = self.instance(entry, &|_, part| {
                let spelled = of_sort(&part.root).map_or(part, |own| *own).spelled();
                spelled + if is_chain(&part.root) { "" } else { prime }
            });
            self.instance(shape, &|_, part| {
                if is_chain(&part.root) { format!("({chain})") } else { part.spelled() }
            })
        };
        let (title, plain) =
            (&shape.production.name, self.instance(shape, &|_, part| part.spelled()));
        let rules = |is_latest: bool| {
            let mut text = format!(
                "judgment {}\n  --- {title}_here\n  {}\n",
                self.shown(shape),
                extended(entry, "")
            );
            for other in self.constructors(&entry.owner).filter(|other| other.roots().any(is_chain))
            {
                let x = name.spelled();
                let hides =
                    is_latest && other.roots().any(|root| self.sort(root) == self.sort(&name.root));
                let apart = if hides { format!("{x} != {x}'    ") } else { String::new() };
                text += &format!(
                    "\n  {apart}{plain}\n  --- {title}_past_{}\n  {}\n",
                    other.production.name,
                    extended(other, "'")
                );
            }
            text
        };
        vec![
            ("The latest entry for the name", rules(true)),
            ("Any entry for the name", rules(false)),
        ]
    }

    /// Progress and preservation, for the first judgments that look like a step and a typing.
    fn lemmas(&self) -> String {
        let sorts = |shape: &Shape<'_>| -> Vec<String> {
            shape.roots().map(|root| self.sort(root).to_owned()).collect()
        };
        let judgments = || self.heads.iter().filter(|head| self.is_formula(&head.owner));
        let found = judgments().find_map(|step| {
            let state = sorts(step);
            let (before, after) = state.split_at(state.len() / 2);
            let term = before.first().filter(|_| before == after)?;
            let typing = judgments().find(|typing| {
                let sorts = sorts(typing);
                sorts.iter().filter(|sort| *sort == term).count() == 1 && sorts.last() != Some(term)
            })?;
            Some((step, typing, term.clone()))
        });
        let (mut term, mut value) = ("TERM".to_owned(), "VALUE".to_owned());
        let (mut typed, mut steps) = ("TERM IS TYPED".to_owned(), "TERM STEPS TO TERM'".to_owned());
        let mut retyped = "TERM' IS TYPED".to_owned();
        if let Some((step, typing, sort)) = found {
            let (all, last) = (parts(step), parts(typing).len() - 1);
            term.clone_from(&all[0].root);
            let subrule =
                self.spec.subrules.iter().find(|[_, whole]| self.sort(&whole.text) == sort);
            value = subrule.map_or(value, |[part, _]| part.text.clone());
            steps = self.instance(step, &|at, _| {
                all[at % (all.len() / 2)].root.clone() + if 2 * at < all.len() { "" } else { "'" }
            });
            [typed, retyped] = ["", "'"].map(|prime| {
                self.instance(typing, &|at, part| {
                    let empty = self.constructors(&part.root).find(|it| it.roots().count() == 0);
                    match empty.filter(|_| at < last) {
                        _ if self.sort(&part.root) == sort => format!("{term}{prime}"),
                        Some(empty) => self.instance(empty, &|_, _| String::new()),
                        None => part.spelled(),
                    }
                })
            });
        }
        format!(
            "program {term}\n\nlemma progress\n  {typed}\n  ---\n  {term} = {value}  or  {steps}\n\n\
             lemma preservation\n  {typed}    {steps}\n  ---\n  {retyped}\n"
        )
    }
}
