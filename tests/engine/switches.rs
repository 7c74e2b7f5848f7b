//! A calculus with more switches than a machine word has bits.

use lemmafuzz::{
    Calculus, Choices, Claim, Context, Entry, Evidence, Grade, Handle, Property, Regression,
    Search, Switch, SyntaxError, Verdict,
};

use super::toy::{Claims, Term, Toy};

const COUNT: usize = 300;

/// `000`, `001`, ….
static IDS: [[u8; 3]; COUNT] = {
    let (mut ids, mut at) = ([[0; 3]; COUNT], 0);
    while at < COUNT {
        ids[at] = [b'0' + (at / 100) as u8, b'0' + (at / 10 % 10) as u8, b'0' + (at % 10) as u8];
        at += 1;
    }
    ids
};

/// Repairs at the even places, and mutants at the odd ones.
static TABLE: [Switch; COUNT] = {
    let (mut table, mut at) = ([Switch::mutant("", ""); COUNT], 0);
    while at < COUNT {
        let Ok(id) = str::from_utf8(&IDS[at]) else { unreachable!() };
        table[at] =
            if at % 2 == 0 { Switch::repair(id, Grade::Lemma, "") } else { Switch::mutant(id, "") };
        at += 1;
    }
    table
};

#[derive(Clone, Copy)]
struct Nth(usize);

impl Entry<Switch> for Nth {
    fn index(self) -> usize {
        self.0
    }

    fn entry(self) -> &'static Switch {
        &TABLE[self.0]
    }
}

struct Wide;

impl Calculus for Wide {
    type Term = Term;
    const NAME: &str = "wide";
    const CLAIMS: &[Claim] = Claims::TABLE;
    const SWITCHES: &[Switch] = &TABLE;

    fn generate(choices: &mut Choices<'_>) -> Term {
        Toy::generate(choices)
    }

    /// Fails with the switches that differ from `repaired`.
    fn check(_: &Term, cx: &Context) {
        let odd: Vec<_> = (0..COUNT).filter(|at| cx.has(Nth(*at)) == (at % 2 == 1)).collect();
        cx.ensure(Claims::Small, "switches", odd.is_empty(), || Evidence::new(format!("{odd:?}")));
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        Toy::parse(source)
    }
}

#[test]
fn each_of_three_hundred_switches_is_its_own() {
    let wide = Handle::of::<Wide>();
    let found = |rules| {
        let search = Search::new(Property::new(rules)).tests(1).without_shrinking();
        search.run().unwrap().counterexample
    };
    assert!(found(wide.repaired()).is_none());

    let rules = wide.repaired().mutant("299").unwrap().mutant("127").unwrap();
    let found = found(rules.without("128").unwrap()).unwrap();
    assert_eq!(found.evidence.summary, "[127, 128, 299]");
    assert_eq!(found.rules.to_string(), "repaired --mutant 127 --without 128 --mutant 299");
    let saved = Regression::parse(wide, &found.to_file()).unwrap();
    assert_eq!((saved.property.rules(), saved.replay()), (found.rules, Verdict::Refuted));
    assert_eq!(found.rules.with("128").unwrap(), rules);
}
