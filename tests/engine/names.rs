//! Substitution, free names and renaming, on a syntax with a second name space.

use std::fmt;

use lemmafuzz::{
    Choices, Name, Node, Syntax, equal_up_to_renaming, free_names, rename_apart, substitute,
};

const LABELS: u8 = 1;

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Var(Name),
    /// A variable that carries a label.
    Marked(Name, Name),
    Abs(Name, Box<Term>),
    /// Binds in its first child only.
    Fix(Name, Box<Term>, Box<Term>),
    Set(Name, Box<Term>),
    Label(Name, Box<Term>),
    Break(Name),
    Pair(Box<Term>, Box<Term>),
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
            Term::Var(x) => Node::variable(x),
            Term::Marked(x, l) => Node::variable(x).mention(LABELS, l),
            Term::Abs(x, body) => node.bind(x).child(body),
            Term::Fix(x, inside, outside) => node.bind(x).child(inside).unbind(1).child(outside),
            Term::Set(x, value) => node.mention(0, x).child(value),
            Term::Label(l, body) => node.bind_in(LABELS, l).child(body),
            Term::Break(l) => node.mention(LABELS, l),
            Term::Pair(left, right) => node.child(left).child(right),
        }
    }

    fn variable(name: Name) -> Term {
        Term::Var(name)
    }

    fn leaves() -> Vec<Term> {
        Vec::new()
    }
}

/// Reads prefix notation, such as `abs x pair x y`.
fn term(source: &str) -> Term {
    fn read(words: &mut dyn Iterator<Item = &str>) -> Box<Term> {
        let name = |words: &mut dyn Iterator<Item = &str>| Name::new(words.next().unwrap());
        Box::new(match words.next().unwrap() {
            "marked" => Term::Marked(name(words), name(words)),
            "abs" => Term::Abs(name(words), read(words)),
            "fix" => Term::Fix(name(words), read(words), read(words)),
            "set" => Term::Set(name(words), read(words)),
            "label" => Term::Label(name(words), read(words)),
            "break" => Term::Break(name(words)),
            "pair" => Term::Pair(read(words), read(words)),
            x => Term::Var(Name::new(x)),
        })
    }
    *read(&mut source.split(' '))
}

#[test]
fn substitution_respects_scopes_and_captures_nothing() {
    for (before, value, after) in [
        ("pair x abs x x", "z", "pair z abs x x"),
        ("fix x x x", "z", "fix x x z"),
        ("abs y pair x y", "y", "abs y1 pair y y1"),
        ("abs y abs y1 pair x pair y y1", "y", "abs y2 abs y1 pair y pair y2 y1"),
        ("abs y pair x y", "pair y y1", "abs y2 pair pair y y1 y2"),
        ("abs y x", "abs y y", "abs y abs y y"),
        ("pair x x", "pair x x", "pair pair x x pair x x"),
        ("label x pair x break x", "z", "label x pair z break x"),
        ("label y pair x break y", "y", "label y pair y break y"),
        ("label y pair x break y", "break y", "label y1 pair break y break y1"),
        ("marked x here", "abs z z", "abs z z"),
        ("marked y x", "z", "marked y x"),
        ("set x x", "z", "set z z"),
        ("abs z set z x", "z", "abs z1 set z1 z"),
    ] {
        let result = substitute(&term(before), Name::new("x"), &term(value));
        assert_eq!(result, term(after), "[x := {value}] {before}");
    }
}

#[test]
fn the_free_names_are_the_unbound_variables_in_order() {
    for (source, free) in [
        ("pair y pair abs x pair x z y", "[y, z]"),
        ("fix x x x", "[x]"),
        ("label x pair x break y", "[x]"),
        ("abs x marked x y", "[]"),
        ("set u abs v set v v", "[u]"),
    ] {
        assert_eq!(format!("{:?}", free_names(&term(source))), free, "{source}");
    }
}

#[test]
fn only_bound_names_may_differ_between_equal_terms() {
    for (one, other, are_equal) in [
        ("abs x abs y x", "abs y abs x y", true),
        ("abs x abs x x", "abs _ abs z z", true),
        ("abs x abs x x", "abs x abs y x", false),
        ("abs x y", "abs y y", false),
        ("abs x y", "abs x z", false),
        ("fix x x x", "fix y y x", true),
        ("fix x x x", "fix y y y", false),
        ("label x pair x break x", "label y pair x break y", true),
        ("label x x", "label y y", false),
        ("break x", "break y", false),
    ] {
        assert_eq!(equal_up_to_renaming(&term(one), &term(other)), are_equal, "{one}, {other}");
    }
}

#[test]
fn renaming_apart_avoids_free_variables_and_keeps_scopes() {
    let mut renamed = term("pair abs x abs x x pair x y");
    rename_apart(&mut renamed);
    assert_eq!(renamed, term("pair abs z abs u u pair x y"));
}

fn any_term(choices: &mut Choices<'_>, depth: usize) -> Term {
    let (name, form) = (Name::nth(choices.below(3)), choices.below(if depth == 0 { 2 } else { 6 }));
    let mut part = || Box::new(any_term(choices, depth - 1));
    match form {
        0 => Term::Var(name),
        1 => Term::Break(name),
        2 => Term::Abs(name, part()),
        3 => Term::Fix(name, part(), part()),
        4 => Term::Label(name, part()),
        _ => Term::Pair(part(), part()),
    }
}

/// [y := c][x := b] a is [x := [y := c] b][y := c] a, if x is not free in c.
#[test]
fn the_substitution_lemma_holds() {
    let (x, y, mut tested) = (Name::nth(0), Name::nth(1), 0);
    for index in 0..3000 {
        let choices = &mut Choices::seeded(0, index);
        let [a, b, c] = [5, 3, 3].map(|depth| any_term(choices, depth));
        if !free_names(&c).contains(&x) {
            let one = substitute(&substitute(&a, x, &b), y, &c);
            let other = substitute(&substitute(&a, y, &c), x, &substitute(&b, y, &c));
            assert!(equal_up_to_renaming(&one, &other), "{a}\n{b}\n{c}");
            tested += usize::from(one != other);
        }
    }
    assert!(tested > 100, "only {tested} cases needed renaming");
}
