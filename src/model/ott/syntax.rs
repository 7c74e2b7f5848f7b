//! Sorts, forms, subsets and contexts from Ott's grammars.

use rustc_hash::FxHashMap;

use super::lists::{Letters, gather};
use super::spec::{Metavar, Production, Spec};
use super::words::{Lexicon, Piece, is_word};
use crate::model::reading::{Declarations, Problem, SortKeyword, SortText, SubsetText, Text};

/// A production, or the head of a definition, with its elements read.
pub struct Shape<'a> {
    pub production: &'a Production,
    /// The first root of its nonterminal.
    pub owner: String,
    pub pieces: Vec<Piece>,
    pub letters: Letters,
}

pub struct Syntax<'a> {
    pub spec: &'a Spec,
    pub lexicon: Lexicon,
    /// The productions of all grammars but `terminals`.
    pub shapes: Vec<Shape<'a>>,
    /// One for each definition.
    pub heads: Vec<Shape<'a>>,
    /// For a subrule, a context or a variable in disguise, what it is part of.
    wholes: FxHashMap<String, String>,
}

impl Shape<'_> {
    pub fn roots(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(Piece::meta).map(|meta| &*meta.root)
    }

    pub fn text(&self, text: String) -> Text {
        Text { text, span: self.production.span }
    }
}

impl Metavar {
    /// By its lexical class or its type. Coq's `nat` and OCaml's `int` stand for names too.
    pub fn is_number(&self) -> bool {
        self.is_index
            || self.homs.iter().any(|hom| match &*hom.name {
                "lex" => matches!(&*hom.body, "numeral" | "numeric"),
                "isa" | "hol" | "lem" | "coq" => matches!(&*hom.body, "int" | "integer" | "Z"),
                _ => false,
            })
    }
}

impl<'a> Syntax<'a> {
    pub fn new(spec: &'a Spec) -> Result<Syntax<'a>, Problem> {
        let mut lexicon = Lexicon::new(spec);
        let shape = |production: &'a Production, owner: &str| {
            let fault = |why: String| Problem::new(production.span, why);
            let elements = production.elements.iter().map(|word| lexicon.element(word));
            let items = [gather(elements.collect()).map_err(fault)?];
            let letters = Letters::new(&items, &lexicon).map_err(fault)?;
            let (owner, pieces) = (lexicon.roots[owner].clone(), letters.spell(&items[0], false));
            Ok::<_, Problem>(Shape { production, owner, pieces, letters })
        };
        let known = |root: &Text| {
            let unknown = || Problem::unknown("root", root, lexicon.roots.keys().map(|key| &**key));
            lexicon.roots.get(&root.text).cloned().ok_or_else(unknown)
        };
        let (mut shapes, mut heads, mut wholes) = (Vec::new(), Vec::new(), FxHashMap::default());
        for of in spec.nonterminals.iter().filter(|of| of.roots[0].text != "terminals") {
            for production in &of.productions {
                shapes.push(shape(production, &of.roots[0].text)?);
            }
        }
        for definition in &spec.definitions {
            let owner = definition.returns.as_ref().map(known).transpose()?;
            heads.push(shape(&definition.head, owner.as_deref().unwrap_or("formula"))?);
        }
        let contexts = spec.contexts.iter().map(|[context, of, _]| [context, of]);
        for [part, whole] in spec.subrules.iter().map(<[Text; 2]>::each_ref).chain(contexts) {
            wholes.entry(known(part)?).or_insert(known(whole)?);
        }
        let pieces = shapes.iter().chain(&heads).flat_map(|shape| &shape.pieces);
        lexicon.terminals = pieces.filter_map(Piece::terminal).map(str::to_owned).collect();
        lexicon.terminals.sort_unstable();
        lexicon.terminals.dedup();
        let mut syntax = Syntax { spec, lexicon, shapes, heads, wholes };
        let disguises: Vec<_> = (syntax.shapes.iter())
            .filter_map(|shape| Some((&shape.owner, syntax.disguised(shape)?)))
            .map(|(owner, name)| (owner.clone(), syntax.sort(name).to_owned()))
            .collect();
        syntax.wholes.extend(disguises);
        Ok(syntax)
    }

    /// The first root of the sort that a root ranges over.
    pub fn sort<'s>(&'s self, root: &'s str) -> &'s str {
        let first = self.lexicon.roots.get(root).map_or(root, String::as_str);
        let wholes = std::iter::successors(Some(first), |part| Some(&**self.wholes.get(*part)?));
        wholes.take(self.wholes.len() + 1).last().unwrap_or(first)
    }

    pub fn is_formula(&self, root: &str) -> bool {
        self.sort(root) == self.sort("formula")
    }

    pub fn metavar(&self, root: &str) -> Option<&'a Metavar> {
        self.spec.metavars.iter().find(|of| self.sort(&of.roots[0].text) == self.sort(root))
    }

    pub fn is_name(&self, root: &str) -> bool {
        self.metavar(root).is_some_and(|metavar| !metavar.is_number())
    }

    pub fn is_context(&self, root: &str) -> bool {
        let first = |root: &str| self.lexicon.roots.get(root);
        self.spec.contexts.iter().any(|[context, ..]| first(&context.text) == first(root))
    }

    /// Whether a production is `( t )`, which is built in.
    pub fn is_grouping(&self, shape: &Shape<'_>) -> bool {
        matches!(&shape.pieces[..], [open, Piece::Meta(inner), close]
            if (open.terminal(), close.terminal()) == (Some("("), Some(")"))
                && self.lexicon.roots[&inner.root] == shape.owner)
    }

    /// Whether a production is a form of the syntax, and no pattern or opaque form.
    pub fn is_constructor(&self, shape: &Shape<'_>) -> bool {
        !shape.production.is_meta
            && !self.is_grouping(shape)
            && !self.is_formula(&shape.owner)
            && !self.wholes.contains_key(&shape.owner)
    }

    /// Equal for forms that differ only in how their metavariables are spelled.
    pub fn outline(&self, shape: &Shape<'_>) -> Vec<String> {
        let piece = |piece: &Piece| match piece.meta() {
            Some(meta) => format!(" {}", self.sort(&meta.root)),
            None => piece.spelled(),
        };
        shape.pieces.iter().map(piece).chain([self.sort(&shape.owner).to_owned()]).collect()
    }

    /// The name in a production such as `typvar ::= ' ident`, if its nonterminal is bound as a
    /// variable and is all that has such names.
    fn disguised<'s>(&self, shape: &'s Shape<'_>) -> Option<&'s str> {
        let [name] = shape.roots().collect::<Vec<_>>()[..] else { return None };
        let others = || self.shapes.iter().filter(|other| !std::ptr::eq(*other, shape));
        let is_it = self.is_name(name)
            && self.is_constructor(shape)
            && others().any(|other| self.binds_directly(other, &shape.owner))
            && others().filter(|other| self.is_constructor(other)).all(|other| {
                other.owner != shape.owner
                    && other.roots().all(|root| self.sort(root) != self.sort(name))
            });
        is_it.then_some(name)
    }

    /// Its form with the name that marks it.
    pub fn named_form(&self, shape: &Shape<'_>) -> String {
        let (form, name) = (self.lexicon.form(&shape.pieces), &shape.production.name);
        let is_usable = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
        if is_usable && !name.is_empty() { format!("{form} @name {name}") } else { form }
    }

    /// All roots of one nonterminal or metavariable, shortest first.
    fn roots(&self, first: &str) -> Vec<Text> {
        let metavars = self.spec.metavars.iter().flat_map(|metavar| &metavar.roots);
        let all = metavars.chain(self.spec.nonterminals.iter().flat_map(|of| &of.roots));
        let mut roots: Vec<Text> =
            all.filter(|root| self.lexicon.roots[&root.text] == first).cloned().collect();
        roots.sort_by_key(|root| root.text.len());
        roots
    }

    /// Puts the sorts and subsets before the model's own, which may add to them.
    pub fn declare(&self, declared: &mut Declarations) -> Result<(), Problem> {
        let metavars = self.spec.metavars.iter().map(|metavar| &metavar.roots[0]);
        let all = metavars.chain(self.spec.nonterminals.iter().map(|of| &of.roots[0]));
        let firsts: indexmap::IndexSet<&str> =
            all.map(|root| &*self.lexicon.roots[&root.text]).collect();
        let (mut sorts, mut subsets) = (Vec::new(), Vec::new());
        for &first in firsts.iter().filter(|first| **first != "terminals") {
            let mut roots = self.roots(first);
            let own = declared.sorts.iter().find(|sort| {
                sort.roots.iter().any(|root| self.sort(&root.text) == self.sort(first))
            });
            let own = own.map(|sort| sort.keyword);
            match (self.metavar(first), self.wholes.get(first)) {
                _ if self.is_formula(first) => {}
                (Some(metavar), whole) if !metavar.is_index || self.is_element(first) => {
                    roots.extend(whole.into_iter().flat_map(|whole| self.roots(self.sort(whole))));
                    let is_number = metavar.is_number();
                    let usual = if is_number { SortKeyword::Numbers } else { SortKeyword::Names };
                    if metavar.is_index {
                        declared.ott.dialect.indices.extend(self.lexicon.indices.iter().cloned());
                    }
                    sorts.push(SortText { keyword: own.unwrap_or(usual), roots, forms: vec![] });
                }
                (Some(_), _) => {}
                (None, Some(_)) => subsets.push(self.subset(first, roots)),
                (None, None) => {
                    let forms = self.forms(first, declared);
                    // Nothing is known of the terms of a sort with no constructor.
                    let is_abstract = forms.is_empty() && own != Some(SortKeyword::Syntax);
                    let keyword = match is_abstract {
                        true => own.unwrap_or(SortKeyword::Names),
                        false => SortKeyword::Syntax,
                    };
                    sorts.push(SortText { keyword, roots, forms });
                }
            }
        }
        declared.sorts.splice(0..0, sorts);
        declared.subsets.splice(0..0, subsets);
        let dialect = &mut declared.ott.dialect;
        dialect.is_ott = true;
        let formulas = self.lexicon.roots.keys().filter(|root| self.is_formula(root));
        dialect.formulas = formulas.cloned().collect();
        let is_keyword = |text: &&String| is_word(text) && self.lexicon.meta(text).is_none();
        dialect.keywords = self.lexicon.terminals.iter().filter(is_keyword).cloned().collect();
        dialect.levels = self.levels()?;
        let productions = self.spec.nonterminals.iter().flat_map(|of| &of.productions);
        for production in productions {
            let tex = production.homs.iter().find(|hom| hom.name == "tex");
            if let ([word], Some(tex)) = (&production.elements[..], tex) {
                dialect.tex.insert(self.lexicon.element(word).spelled(), tex.body.clone());
            }
        }
        self.declare_opaque(&mut declared.ott);
        Ok(())
    }

    /// Whether some form has this index variable as a number.
    fn is_element(&self, index: &str) -> bool {
        let mut roots = self.shapes.iter().chain(&self.heads).flat_map(Shape::roots);
        roots.any(|root| self.sort(root) == index)
    }

    fn forms(&self, sort: &str, declared: &mut Declarations) -> Vec<Text> {
        let (mut forms, mut seen) = (Vec::new(), Vec::new());
        for shape in self.shapes.iter().filter(|it| it.owner == sort && self.is_constructor(it)) {
            // Merged files may repeat a production.
            let identity = (&shape.production.name, self.outline(shape));
            if seen.contains(&identity) {
                continue;
            }
            seen.push(identity);
            let binders = self.binders(shape).unwrap_or_else(|problem| {
                declared.ott.unread_forms.push((shape.production.name.clone(), problem));
                String::new()
            });
            forms.push(shape.text(self.named_form(shape) + &binders));
        }
        forms
    }

    fn subset(&self, first: &str, roots: Vec<Text>) -> SubsetText {
        let is_first = |root: &Text| self.lexicon.roots[&root.text] == first;
        let context = self.spec.contexts.iter().find(|[context, ..]| is_first(context));
        let pattern = |shape: &Shape<'_>| {
            let piece = |piece: &Piece| match piece.terminal() {
                Some("__") if context.is_some() => "[]".to_owned(),
                _ => piece.spelled(),
            };
            let words = shape.pieces.iter().map(piece).collect::<Vec<_>>().join(" ");
            // A subrule follows the productions of its sort, even where two of those overlap.
            let outline = self.outline(shape);
            let mut like = self.shapes.iter().filter(|other| self.is_constructor(other));
            shape.text(match like.find(|other| self.outline(other) == outline) {
                Some(other) => format!(":{}: {words}", other.production.name),
                None => words,
            })
        };
        let own = self.shapes.iter().filter(|shape| {
            shape.owner == first && !shape.production.is_meta && !self.is_grouping(shape)
        });
        let mut patterns: Vec<Text> = own.map(pattern).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        patterns.retain(|pattern| seen.insert(pattern.text.clone()));
        let of = Text { text: self.wholes[first].clone(), span: roots[0].span };
        SubsetText { roots, of, hole: context.map(|[.., hole]| hole.clone()), patterns }
    }
}
