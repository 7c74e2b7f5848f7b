//! How the time to check a `dataflow` program grows with the program and with its types.

use std::time::Duration;

use cpu_time::ProcessTime;
use lemmafuzz::calculi::Dataflow;
use lemmafuzz::{Handle, Property, Verdict};

/// A family of programs: `let x0 FIRST (let x1 STEP (let x2 STEP … LAST))`. In a step and at the
/// end, `@` is the variable bound last.
struct Family {
    name: &'static str,
    first: &'static str,
    step: &'static str,
    last: &'static str,
    /// Whether each type holds the one before, so that the types together grow quadratically.
    accumulates: bool,
}

const FAMILIES: &[Family] = &[
    Family {
        name: "independent sums",
        first: "1",
        step: "(PLUS x0 1)",
        last: "@",
        accumulates: false,
    },
    Family {
        name: "writes to one cell",
        first: "(ref 0)",
        step: "(x0 := 1)",
        last: "(!x0)",
        accumulates: false,
    },
    Family {
        name: "cases that write",
        first: "(ref 0)",
        step: "(case 1 (0, _) (x0 := 1, x0 := 2))",
        last: "(!x0)",
        accumulates: false,
    },
    Family {
        name: "calls of one function",
        first: "(\\y. y)",
        step: "(x0 1)",
        last: "@",
        accumulates: false,
    },
    Family { name: "dependent sums", first: "1", step: "(PLUS @ 1)", last: "@", accumulates: true },
    Family {
        name: "increments of one cell",
        first: "(ref 0)",
        step: "(x0 := (PLUS (!x0) 1))",
        last: "(!x0)",
        accumulates: true,
    },
];

impl Family {
    fn source(&self, steps: usize) -> String {
        let fill = |text: &str, last: usize| text.replace('@', &format!("x{last}"));
        let lets: String = (1..=steps)
            .map(|step| format!("(let x{step} {} ", fill(self.step, step - 1)))
            .collect();
        format!("let x0 {} {lets}{}{}", self.first, fill(self.last, steps), ")".repeat(steps))
    }
}

fn main() {
    let calculus = Handle::of::<Dataflow>();
    let property = Property::new(calculus.repaired());
    println!(
        "| program | types grow | 100 nodes | 1,000 nodes | 10,000 nodes |\n|---|---|--:|--:|--:|"
    );
    for family in FAMILIES {
        let program =
            |steps| calculus.parse(&family.source(steps)).expect("the family is well formed");
        let nodes_per_step = program(2).size() - program(1).size();
        let cells = [100, 1_000, 10_000].map(|nodes| {
            let program = program(nodes / nodes_per_step);
            let (started, mut runs) = (ProcessTime::now(), 0);
            while started.elapsed() < Duration::from_millis(300) {
                assert_eq!(
                    property.check(&program).verdict,
                    Verdict::Holds,
                    "{} at {nodes} nodes",
                    family.name
                );
                runs += 1;
            }
            format!("{:.2} ms", 1000.0 * started.elapsed().as_secs_f64() / f64::from(runs))
        });
        println!(
            "| {} | {} | {} |",
            family.name,
            if family.accumulates { "as n²" } else { "as n" },
            cells.join(" | ")
        );
    }
}
