//! Drafts the model that includes Ott files. All that would be a guess stands in comments.

use std::path::PathBuf;

use super::meanings::Meaning;
use super::syntax::{Shape, Syntax};
use super::words::{Meta, Piece};
use crate::Error;
use crate::model::Model;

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

pub fn parts<'s>(shape: &'s Shape<'_>) -> Vec<&'s Meta> {
    shape.pieces.iter().filter_map(Piece::meta).collect()
}

impl Syntax<'_> {
    pub fn shown(&self, shape: &Shape<'_>) -> String {
        self.lexicon.form(&shape.pieces)
    }

    /// A form as a term, with a text for each metavariable by its number.
    pub fn instance(&self, shape: &Shape<'_>, part: &dyn Fn(usize, &Meta) -> String) -> String {
        let mut numbers = 0..;
        let word = |piece: &Piece| match piece.meta() {
            Some(meta) => part(numbers.next().unwrap_or_default(), meta),
            None => piece.spelled(),
        };
        shape.pieces.iter().map(word).collect::<Vec<_>>().join(" ").replace(" ,", ",")
    }

    pub fn constructors<'s>(&'s self, root: &'s str) -> impl Iterator<Item = &'s Shape<'s>> {
        self.shapes.iter().filter(move |it| it.owner == self.sort(root) && self.is_constructor(it))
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
