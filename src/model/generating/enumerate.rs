//! Describes the cases of a model to the engine's exhaustive search.

use std::fmt;
use std::sync::Arc;

use crate::engine::programs::enumerate::Enumeration;
use crate::model::compiling::{Code, has};
use crate::model::loaded::Model;
use crate::model::notation::*;
use crate::{Hole, Name, Node, Syntax};

/// What [`Facts::enumerated`](crate::engine::programs::handle::Facts) says of this.
pub const ENUMERATED: &str = "two names of each sort besides the bound ones, the numbers 0 and 1, and lists of up to two items";
const POOL: usize = 2;
const LONGEST_LIST: usize = 2;
/// A grammar with a form that has more variants than this is not enumerated.
const MOST_VARIANTS: usize = 4_000;
/// The bound names of this many sorts are counted, each in four bits.
const COUNTED_SORTS: usize = 4;

/// A form with its names, numbers and lists chosen, and a hole for each other part.
#[derive(Clone, PartialEq)]
struct Sketch {
    outline: Arc<Term>,
    weight: usize,
    parts: Vec<Sketch>,
    /// At the root, the variables that the case gives.
    variables: Vec<usize>,
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.term())
    }
}

/// The engine only assembles sketches: it never edits one.
impl Syntax for Sketch {
    fn describe(&mut self) -> Node<'_, Sketch> {
        Node::new().weight(self.weight).children(&mut self.parts)
    }

    fn variable(name: Name) -> Sketch {
        Sketch {
            outline: Arc::new(Term::leaf(Head::Name(ANY, name))),
            weight: 0,
            parts: Vec::new(),
            variables: Vec::new(),
        }
    }

    fn leaves() -> Vec<Sketch> {
        Vec::new()
    }
}

impl Sketch {
    fn term(&self) -> Term {
        let mut parts = self.parts.iter();
        self.outline.replacing(&mut |node| {
            parts.by_ref().take(usize::from(node.head == Head::Dots)).next().map(Sketch::term)
        })
    }
}

/// A sort with what is in scope, which the engine takes as one number.
#[derive(Clone, Copy)]
struct Place {
    sort: SortId,
    /// Whether variables may be free.
    is_open: bool,
    bound: u32,
}

impl Place {
    fn number(self) -> u32 {
        (self.sort as u32 + 1) | u32::from(self.is_open) << 15 | self.bound << 16
    }

    fn of(number: u32) -> Place {
        Place {
            sort: (number & 0x7fff) as usize - 1,
            is_open: number >> 15 & 1 == 1,
            bound: number >> 16,
        }
    }
}

/// An outline, and the places of its holes.
type Variant = (Term, Vec<Place>);

#[derive(Clone, Copy)]
struct Enumerator(&'static Model);

impl Enumerator {
    /// Where the count of a sort's bound names stands.
    fn shift(self, names: SortId) -> Option<usize> {
        let signature = &self.0.theory.signature;
        let mut bound = signature.name_sorts.iter().filter(|sort| signature.sorts[**sort].is_bound);
        bound
            .position(|sort| *sort == names)
            .filter(|rank| *rank < COUNTED_SORTS)
            .map(|rank| 4 * rank)
    }

    fn name(self, sort: SortId, index: usize) -> Variant {
        (Term::leaf(Head::Name(sort, self.0.vocabulary.name(sort, index))), Vec::new())
    }

    fn variants(self, place: Place) -> Option<Vec<Variant>> {
        let sort = &self.0.theory.signature.sorts[place.sort];
        Some(match sort.kind {
            Kind::Names(_) => {
                let bound =
                    self.shift(place.sort).map(|shift| (place.bound >> shift & 15) as usize);
                let free = if place.is_open || bound.is_none() { 0..POOL } else { 0..0 };
                let skipped = if place.is_open { POOL } else { 0 };
                free.chain(skipped..skipped + bound.unwrap_or(0))
                    .map(|index| self.name(place.sort, index))
                    .collect()
            }
            Kind::Numbers => {
                [0, 1].map(|number| (Term::leaf(Head::Number(number)), Vec::new())).to_vec()
            }
            Kind::List(item) => {
                let items = self.variants(Place { sort: item, ..place })?;
                let lists = (0..=LONGEST_LIST)
                    .map(|length| product(Head::List(place.sort), vec![items.clone(); length]));
                lists.collect::<Option<Vec<_>>>()?.concat()
            }
            Kind::Item => self.of_form(sort.forms[0], place)?,
            Kind::Syntax | Kind::Internal => vec![(Term::leaf(Head::Dots), vec![place])],
        })
    }

    fn of_form(self, id: FormId, place: Place) -> Option<Vec<Variant>> {
        let signature = &self.0.theory.signature;
        let form = &signature.forms[id];
        let is_variable = signature.variable_of(id).is_some();
        let mut places: Vec<Place> = form
            .slots
            .iter()
            .map(|&sort| {
                // A name that is neither a binder nor a variable, as in a context, is any of the pool.
                let is_data = matches!(signature.sorts[sort].kind, Kind::Names(_))
                    && !is_variable
                    && place.bound == 0;
                Place { sort, is_open: place.is_open || !form.binds_simply || is_data, ..place }
            })
            .collect();
        let (mut binders, mut bound) = (Vec::new(), place.bound);
        for binder in form.binders.iter().filter(|_| form.binds_simply) {
            let Some(shift) = self.shift(binder.sort).filter(|shift| bound >> shift & 15 < 15)
            else {
                continue;
            };
            let count = binder
                .scope
                .iter()
                .map(|part| places[part.slot].bound >> shift & 15)
                .max()
                .unwrap_or(0);
            binders.push((
                binder.at.slot,
                self.name(binder.sort, count as usize + if place.is_open { POOL } else { 0 }),
            ));
            binder.scope.iter().for_each(|part| places[part.slot].bound += 1 << shift);
            bound += 1 << shift;
        }
        let slot = |(at, place): (usize, Place)| match binders.iter().find(|(slot, _)| *slot == at)
        {
            Some((_, name)) => Some(vec![name.clone()]),
            None => self.variants(place),
        };
        product(Head::Form(id), places.into_iter().enumerate().map(slot).collect::<Option<_>>()?)
    }
}

fn product(head: Head, choices: Vec<Vec<Variant>>) -> Option<Vec<Variant>> {
    let count =
        choices.iter().try_fold(1usize, |count, options| count.checked_mul(options.len()))?;
    let variant = |mut number: usize| {
        let chosen = choices.iter().map(|options| {
            let digit = number % options.len();
            number /= options.len();
            &options[digit]
        });
        let (parts, holes): (Vec<Term>, Vec<Vec<Place>>) = chosen.cloned().unzip();
        (Term::new(head, parts), holes.concat())
    };
    (count <= MOST_VARIANTS).then(|| (0..count).map(variant).collect())
}

pub fn enumeration(
    model: &'static Model,
    code: &Code,
    lemmas: u64,
    max_size: usize,
    enough: u64,
) -> Enumeration {
    let (enumerator, signature) = (Enumerator(model), &model.theory.signature);
    let mut cases: Vec<Vec<usize>> = (0..code.lemmas.len())
        .filter(|lemma| has(lemmas, *lemma))
        .map(|lemma| model.case_variables(code, lemma).to_vec())
        .collect();
    cases.sort();
    cases.dedup();
    let widest = Place { sort: 0, is_open: true, bound: 0x2222 };
    let mut constructors =
        (0..signature.forms.len()).filter(|form| signature.forms[*form].role == Role::Constructor);
    if constructors.any(|form| enumerator.of_form(form, widest).is_none()) {
        cases.clear();
    }
    let forms = move |hole: Hole| {
        let form = |(outline, places): Variant, weight, variables: &[usize]| {
            let parts = vec![Sketch::variable(Name::WILDCARD); places.len()];
            let sketch =
                Sketch { outline: Arc::new(outline), weight, parts, variables: variables.to_vec() };
            crate::Form::new(sketch, places.into_iter().map(|place| hole.of_sort(place.number())))
        };
        if hole.sort() != 0 {
            let place = Place::of(hole.sort());
            let variants = signature.sorts[place.sort]
                .forms
                .iter()
                .filter_map(|form| enumerator.of_form(*form, place))
                .flatten();
            return variants.map(|variant| form(variant, 1, &[])).collect();
        }
        let of_case = |variables: &Vec<usize>| {
            let is_open = variables.iter().any(|variable| Some(*variable) != model.program);
            let places = variables.iter().map(|variable| {
                enumerator.variants(Place {
                    sort: model.variables[*variable].sort,
                    is_open,
                    bound: 0,
                })
            });
            let variants = places
                .collect::<Option<_>>()
                .and_then(|places| product(Head::List(list_of(ANY)), places));
            variants
                .into_iter()
                .flatten()
                .map(|variant| form(variant, 0, variables))
                .collect::<Vec<_>>()
        };
        cases.iter().flat_map(of_case).collect()
    };
    let program = move |sketch: Sketch| {
        model.case(
            sketch
                .variables
                .iter()
                .copied()
                .zip(std::mem::take(&mut sketch.term().parts))
                .collect(),
        )
    };
    Enumeration::new(forms, program, max_size, enough)
}
