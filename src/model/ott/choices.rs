//! What an opaque form may mean, going by its shape. These are only ever offered.

use super::start::parts;
use super::syntax::{Shape, Syntax};
use super::words::{Meta, Piece};

/// A description, and a declaration or the meaning of a notation.
type Choice = (&'static str, String);

const RULE: &str = "  PREMISES\n  --- NAME\n  CONCLUSION";

impl Syntax<'_> {
    pub fn choices(&self, shape: &Shape<'_>) -> Vec<Choice> {
        let form = self.shown(shape);
        let (meanings, own) = if !self.is_formula(&shape.owner) {
            let own = format!("function {form} returns {}\n  CALL = RESULT", shape.owner);
            (self.operations(shape), ("A function", own))
        } else if shape.roots().any(|root| self.is_formula(root)) {
            let own = format!("judgment FORM\n{RULE}");
            (connectives(shape), ("State each rule that has it again, under its name", own))
        } else {
            (self.conditions(shape), ("A judgment", format!("judgment {form}\n{RULE}")))
        };
        let notation = |(what, meaning)| (what, format!("notation {form} means {meaning}"));
        let mut choices: Vec<Choice> = meanings.into_iter().map(notation).collect();
        if self.is_formula(&shape.owner) {
            choices.extend(self.lookups(shape).into_iter().chain(self.absence(shape)));
        }
        choices.extend(choices.is_empty().then_some(own));
        choices
    }

    /// Whether a sort has a form that binds a list of names.
    fn is_scheme(&self, root: &str) -> bool {
        self.constructors(root)
            .any(|form| form.pieces.contains(&Piece::Dots) && !form.production.bindings.is_empty())
    }

    fn is_chain(&self, root: &str) -> bool {
        self.constructors(root).any(|form| form.roots().count() == 0)
            && self.constructors(root).any(|form| form.roots().count() > 0)
            && self.constructors(root).all(|form| {
                form.roots().count() == 0
                    || form.roots().filter(|part| self.sort(part) == form.owner).count() == 1
            })
    }

    fn operations(&self, shape: &Shape<'_>) -> Vec<Choice> {
        let calls = |name: &String| {
            shape.production.prover_code().any(|hom| hom.body.contains(&format!("{name}_")))
        };
        let is_named = self.spec.substitutions.iter().any(calls);
        let what = if is_named { "Substitution, as the hom says" } else { "Substitution" };
        let mut meanings = Vec::from_iter(self.substitution(shape).map(|meaning| (what, meaning)));
        if let ([one, other], true) = (&parts(shape)[..], self.is_scheme(&shape.owner)) {
            let (body, known) = if self.is_chain(&one.root) { (other, one) } else { (one, other) };
            let meaning = format!("generalise({}, {})", body.spelled(), known.spelled());
            meanings.push(("The most general scheme", meaning));
        }
        meanings
    }

    fn conditions(&self, shape: &Shape<'_>) -> Vec<Choice> {
        let is_number = |part: &Meta| self.metavar(&part.root).is_some_and(|it| it.is_number());
        let (parts, is_list) = (parts(shape), shape.pieces.contains(&Piece::Dots));
        let words: Vec<String> = parts.iter().map(|part| part.spelled()).collect();
        match (&parts[..], &words[..]) {
            (_, [first, last]) if is_list => {
                vec![("No two are equal", format!("distinct({first}, ..., {last})"))]
            }
            ([index, first, _], _) if is_list && is_number(index) => {
                let element = first.with("1", &index.root).spelled();
                vec![("It is a position in the list", format!("{element} = {element}"))]
            }
            ([only], [term]) => (self.spec.subrules.iter())
                .filter(|[_, whole]| self.sort(&whole.text) == self.sort(&only.root))
                .map(|[part, _]| ("It is in the subrule", format!("{term} = {}0", part.text)))
                .collect(),
            ([one, other], [a, b]) if self.sort(&one.root) == self.sort(&other.root) => {
                let less = is_number(one).then(|| ("Less", format!("less({a}, {b})")));
                let usual = [("Equal", format!("{a} = {b}")), ("Not equal", format!("{a} != {b}"))];
                usual.into_iter().chain(less).collect()
            }
            ([name, _], [x, term]) if self.is_name(&name.root) => {
                vec![("The name is nowhere free in it", format!("fresh({x}, {term})"))]
            }
            ([first, _], [scheme, body]) if self.is_scheme(&first.root) => {
                vec![("An instance of the scheme", format!("instance({scheme}, {body})"))]
            }
            (_, [a, b, c]) if parts.iter().all(|part| is_number(part)) => {
                let operations = [("A sum", "add"), ("A difference", "sub"), ("A product", "mul")];
                operations.map(|(what, name)| (what, format!("{c} = {name}({a}, {b})"))).into()
            }
            _ => Vec::new(),
        }
    }

    /// If its parts are a name and a chain of entries.
    fn absence(&self, shape: &Shape<'_>) -> Option<Choice> {
        let [name, chain] = parts(shape)[..] else { return None };
        let is_of = |part: &Meta, other: &Meta| self.sort(&part.root) == self.sort(&other.root);
        let with = |chain: &str| {
            self.instance(shape, &|at, _| if at == 0 { name.spelled() } else { chain.to_owned() })
        };
        let rule = |entry: &Shape<'_>| {
            let spelled = |part: &Meta| match is_of(part, chain) {
                true => chain.spelled(),
                false => part.spelled() + "'",
            };
            let premise = |part: &Meta| match is_of(part, chain) {
                true => Some(with(&chain.spelled())),
                false => {
                    is_of(part, name).then(|| format!("{} != {}", name.spelled(), spelled(part)))
                }
            };
            let premises = parts(entry).into_iter().filter_map(premise);
            let premises: String = premises.map(|premise| format!("  {premise}\n")).collect();
            let conclusion = with(&format!("({})", self.instance(entry, &|_, part| spelled(part))));
            let (own, other) = (&shape.production.name, &entry.production.name);
            format!("\n{premises}  --- {own}_{other}\n  {conclusion}\n")
        };
        let rules: String = self.constructors(&chain.root).map(rule).collect();
        (self.is_name(&name.root) && self.is_chain(&chain.root))
            .then(|| ("The name has no entry", format!("judgment {}{rules}", self.shown(shape))))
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
}

fn connectives(shape: &Shape<'_>) -> Vec<Choice> {
    match &parts(shape).iter().map(|part| part.spelled()).collect::<Vec<_>>()[..] {
        [only] => vec![("Negation", format!("not {only}"))],
        [one, other] if !shape.pieces.contains(&Piece::Dots) => {
            vec![("Both", format!("{one} and {other}")), ("Either", format!("{one} or {other}"))]
        }
        _ => Vec::new(),
    }
}
