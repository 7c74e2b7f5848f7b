//! A syntax of two sorts with no `tidy`, so that only `Syntax::sort` keeps it well formed.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use lemmafuzz::{
    Calculus, Choices, Claim, Context, Evidence, Handle, Name, Node, Property, Search, Syntax,
    catalog,
};

const NUMBER: u32 = 0;
const TEST: u32 = 1;

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Number(u64),
    Var(Name),
    Add(Box<Term>, Box<Term>),
    Let(Name, Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    True,
    Not(Box<Term>),
    Less(Box<Term>, Box<Term>),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match self {
            Term::Number(_) | Term::True => node,
            Term::Var(x) => Node::variable(x),
            Term::Not(a) => node.child(a),
            Term::Add(a, b) | Term::Less(a, b) => node.child(a).child(b),
            Term::Let(x, a, b) => node.child(a).bind(x).child(b),
            Term::If(test, a, b) => node.child(test).child(a).child(b),
        }
    }

    fn variable(name: Name) -> Term {
        Term::Var(name)
    }

    fn leaves() -> Vec<Term> {
        vec![Term::True, Term::Number(0), Term::Number(1)]
    }

    fn sort(&self) -> u32 {
        if matches!(self, Term::True | Term::Not(_) | Term::Less(..)) { TEST } else { NUMBER }
    }

    fn simpler(&self) -> Vec<Term> {
        if let Term::Number(n @ 1..) = self { vec![Term::Number(n - 1)] } else { Vec::new() }
    }
}

fn is_of_sort(term: &Term, sort: u32) -> bool {
    let numbers = |a, b| is_of_sort(a, NUMBER) && is_of_sort(b, NUMBER);
    term.sort() == sort
        && match term {
            Term::Number(_) | Term::Var(_) | Term::True => true,
            Term::Not(a) => is_of_sort(a, TEST),
            Term::Add(a, b) | Term::Less(a, b) | Term::Let(_, a, b) => numbers(a, b),
            Term::If(test, a, b) => is_of_sort(test, TEST) && numbers(a, b),
        }
}

/// It never builds `Not(Not(_))`, which only an edit can make.
fn generate(choices: &mut Choices<'_>, depth: usize, bound: usize) -> Box<Term> {
    let form = choices.below(if depth == 0 { 2 } else { 5 });
    let (number, variable) = (choices.below(9) as u64, Name::nth(choices.below(bound)));
    let mut part = |bound| generate(choices, depth - 1, bound);
    Box::new(match form {
        1 if bound > 0 => Term::Var(variable),
        0 | 1 => Term::Number(number),
        2 => Term::Add(part(bound), part(bound)),
        3 => Term::Let(Name::nth(bound), part(bound), part(bound + 1)),
        _ => {
            let test = Term::Not(Term::Less(part(bound), part(bound)).into());
            Term::If(test.into(), part(bound), part(bound))
        }
    })
}

catalog! {
    enum Lemma: Claim {
        Sorted => Claim::new("sorted", "", "every node is in a place of its sort"),
        Direct => Claim::new("direct", "", "nothing is negated twice"),
    }
}

static CHECKED: AtomicUsize = AtomicUsize::new(0);
static ILL_SORTED: AtomicUsize = AtomicUsize::new(0);

struct Sorted;

impl Calculus for Sorted {
    type Term = Term;
    const NAME: &str = "sorted";
    const CLAIMS: &[Claim] = Lemma::TABLE;

    fn generate(choices: &mut Choices<'_>) -> Term {
        *generate(choices, 4, 0)
    }

    fn check(term: &Term, cx: &Context) {
        CHECKED.fetch_add(1, Ordering::Relaxed);
        ILL_SORTED.fetch_add(usize::from(!is_of_sort(term, NUMBER)), Ordering::Relaxed);
        cx.ensure(Lemma::Sorted, "sort", is_of_sort(term, NUMBER), Evidence::default);
        cx.ensure(Lemma::Direct, "not", !term.to_string().contains("Not(Not"), Evidence::default);
    }
}

#[test]
fn near_misses_and_shrink_candidates_are_well_sorted() {
    let claim = |id| Property::new(Handle::of::<Sorted>().published()).claim(id).unwrap();
    let outcome = Search::new(claim("sorted")).tests(20_000).run().unwrap();
    assert!(outcome.counterexample.is_none(), "{}", outcome.counterexample.unwrap());

    let found = Search::new(claim("direct")).run().unwrap().counterexample.unwrap();
    assert_eq!(found.program.to_string(), "If(Not(Not(True)), Number(0), Number(0))");
    assert!(CHECKED.load(Ordering::Relaxed) > 25_000);
    assert_eq!(ILL_SORTED.load(Ordering::Relaxed), 0);
}
