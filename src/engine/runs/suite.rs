//! The tests that suit any calculus.

use super::audit::Share;
use crate::engine::calculus::catalog::SwitchKind;
use crate::engine::checking::{Property, Verdict};
use crate::engine::programs::{Handle, Program};
use crate::engine::searching::{Outcome, Search};
use crate::engine::support::panics::{PANIC, catch};
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::{Choices, Error};

type Tested = Result<(), Error>;
type Test = fn(Handle) -> Tested;

const TESTS: [(&str, Test); 7] = [
    ("printing, then parsing, gives the same program", round_trips),
    ("any bytes give a program", any_bytes),
    ("damaged text is refused, or checked without a panic", damaged_text),
    ("the repaired rules survive a search that reaches every rule", repaired_rules),
    ("every mutant and missing repair is found", mutants),
    ("the result does not depend on the threads", threads),
    ("a verdict is the same alone and among the others, searched and explained", verdicts),
];

macro_rules! require {
    ($holds:expr, $($why:tt)*) => {
        if !$holds {
            return Err(Error(format!($($why)*)));
        }
    };
}

impl Handle {
    /// Runs the seeded tests that the built-in calculi get. They take seconds in an optimised build.
    ///
    /// - Programs print on one line and parse back as themselves, and damaged text causes no panic.
    ///   A calculus with no parser is spared these.
    /// - Any bytes decode to a program.
    /// - The repaired rules survive 20,000 programs, which test every claim, reach every rule and make
    ///   up the [recorded share](crate::Calculus::TESTED_PERCENT).
    /// - Every mutant, and every repair taken away, is found within a million programs.
    /// - Verdicts depend on neither the threads, the other claims nor whether anyone reads them.
    ///
    /// # Panics
    /// If any fails, with each that does and why.
    #[track_caller]
    pub fn run_standard_tests(self) {
        let failure = |(name, test): (&str, Test)| {
            let why = match with_deep_stack(|| catch(|| test(self))) {
                Ok(result) => result.err()?.to_string(),
                Err(caught) => caught.blaming("the calculus"),
            };
            Some(format!("\n\nFAILED: {name}\n{why}"))
        };
        let failures: String = TESTS.into_iter().filter_map(failure).collect();
        assert!(failures.is_empty(), "`{}` fails the standard tests{failures}", self.name());
    }
}

fn round_trip(program: &Program) -> Tested {
    let (calculus, text) = (program.calculus(), program.to_string());
    require!(
        !text.contains('\n') || program.calculus().is_model(),
        "the printer writes `{text}` on more than one line"
    );
    if calculus.has_parser() {
        let read = calculus.parse(&text).map_err(|error| {
            Error(format!("the printer writes `{text}`, which the parser refuses: {error}"))
        })?;
        require!(
            read == *program,
            "the printer writes `{text}`, which the parser reads as another program"
        );
    }
    Ok(())
}

fn round_trips(calculus: Handle) -> Tested {
    (0..5000).try_for_each(|index| round_trip(&calculus.published().generated(1, index)?))
}

fn any_bytes(calculus: Handle) -> Tested {
    let mut random = Choices::seeded(2, 0);
    let noise =
        (0..300).map(|length| (0..length).map(|_| random.below(256) as u8).collect::<Vec<u8>>());
    for bytes in noise.chain((0..=255).step_by(15).map(|byte| vec![byte; 4096])) {
        let program = calculus.generate(&mut Choices::from_bytes(&bytes));
        round_trip(&program)?;
        if let Some(found) = Property::new(calculus.repaired()).shrink(&program) {
            return Err(Error(found.to_string()));
        }
    }
    Ok(())
}

fn damaged_text(calculus: Handle) -> Tested {
    if !calculus.has_parser() {
        return Ok(());
    }
    let mut random = Choices::seeded(3, 0);
    let (mut accepted, mut refused) = (0, 0);
    for index in 0..3000 {
        let mut text: Vec<char> =
            calculus.published().generated(1, index)?.to_string().chars().collect();
        let (from, to) = (random.below(text.len()), random.below(text.len()));
        match random.below(3) {
            _ if text.is_empty() => {}
            0 => drop(text.drain(from..text.len().min(from + random.between(1, 6)))),
            1 => text.insert(to, text[from]),
            _ => text[to] = text[from],
        }
        let text: String = text.into_iter().collect();
        let parsed = catch(|| calculus.parse(&text))
            .map_err(|caught| Error(format!("on `{text}`, {}", caught.blaming("the parser"))))?;
        match parsed {
            Ok(damaged) => {
                accepted += 1;
                round_trip(&damaged)?;
                let report = Property::new(calculus.published()).check(&damaged);
                if let Some(panic) = report.claim(PANIC).and_then(|panic| panic.evidence.as_ref()) {
                    return Err(Error(format!("`check` panics on `{text}`: {}", panic.summary)));
                }
            }
            Err(error) => {
                refused += 1;
                let is_inside = text.get(error.span.bytes()).is_some();
                require!(is_inside, "the error in `{text}` points outside it");
            }
        }
    }
    require!(accepted > 0 && refused > 0, "{accepted} texts were accepted and {refused} refused");
    Ok(())
}

fn repaired_rules(calculus: Handle) -> Tested {
    let search = |property| Search::new(property).seed(4).tests(20_000).run();
    let repaired = calculus.repaired();
    let Outcome { tally, counterexample, .. } = search(Property::new(repaired))?;
    if let Some(why) = counterexample.map(|found| found.to_string()) {
        return Err(Error(why));
    }
    Share::of(&tally).fall(repaired).map_or(Ok(()), |fall| Err(Error(fall)))?;
    let discarded: u64 = tally.discarded.values().sum();
    require!(tally.tested + discarded == tally.generated, "the counts do not add up: {tally:?}");
    for claim in calculus.claims().iter().filter(|claim| claim.expected(repaired) == "holds") {
        let id = claim.id;
        require!(tally.claims[id].tested > 0, "no program meets the hypotheses of `{id}`");
    }

    // Some rules exist only as published, and some clauses only in a claim that has no repair.
    let mut unreached = tally.never_reached(calculus);
    for claim in calculus.claims() {
        if !unreached.is_empty() {
            let published = search(Property::new(calculus.published()).claim(claim.id)?)?;
            unreached.retain(|name| published.tally.reached[*name] == 0);
        }
    }
    require!(unreached.is_empty(), "never reached: {}", unreached.join(", "));
    Ok(())
}

fn mutants(calculus: Handle) -> Tested {
    let repaired = calculus.repaired();
    for switch in calculus.switches() {
        let rules = match switch.kind {
            SwitchKind::Mutant => repaired.mutant(switch.id)?,
            _ if !switch.is_in_repaired() => continue,
            SwitchKind::Repair(_) => repaired.without(switch.id)?,
            SwitchKind::Extension => continue,
        };
        let search = Search::new(Property::new(rules)).seed(5).tests(1_000_000);
        let found = (search.without_shrinking().run()?.counterexample)
            .ok_or_else(|| Error(format!("nothing is found under {rules}")))?;
        require!(found.claim != PANIC, "{found}");
        require!(!found.evidence.summary.is_empty(), "no reason is given: {found}");
        let unchanged = Property::new(repaired).claim(found.claim)?.check(&found.program);
        require!(unchanged.verdict != Verdict::Refuted, "`repaired` fails too: {found}");
    }
    Ok(())
}

fn threads(calculus: Handle) -> Tested {
    for rules in [calculus.published(), calculus.repaired()] {
        let result = |jobs| {
            let outcome = Search::new(Property::new(rules)).seed(6).tests(1500).jobs(jobs).run()?;
            Ok::<_, Error>((outcome.tally, outcome.counterexample.map(|found| found.program)))
        };
        let (one, three) = (result(1)?, result(3)?);
        require!(
            one == three,
            "under {rules}, one thread gives\n{one:?}\nand three give\n{three:?}"
        );
    }
    Ok(())
}

fn verdicts(calculus: Handle) -> Tested {
    let all = Property::new(calculus.published());
    for index in 0..200 {
        let program = calculus.published().generated(1, index)?;
        for together in all.check(&program).claims.iter().filter(|report| report.claim != PANIC) {
            let (id, verdict) = (together.claim, together.verdict);
            let alone = Search::new(all.claim(id)?).corpus([program.clone()]).tests(1).jobs(1);
            let counts = &alone.without_shrinking().run()?.tally.claims[id];
            let is_tested = matches!(verdict, Verdict::Holds | Verdict::Refuted);
            require!(
                (counts.tested == 1, counts.refuted == 1)
                    == (is_tested, verdict == Verdict::Refuted),
                "on `{program}`, `check` gives `{id}` the verdict `{verdict}`, and a search {counts:?}"
            );
        }
    }
    Ok(())
}
