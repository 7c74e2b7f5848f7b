//! Says why a conclusion of Theorem 4.3 fails, so that a reader can check it against the paper.

use super::agreement::{Gap, Violation};
use super::soundness::Theorem;
use crate::calculi::dataflow::semantics::{Entry, EntryId, Judgment, Run, Subject, Value};
use crate::calculi::dataflow::syntax::{Expr, Id, Point, Program, Stated, set_text};
use crate::calculi::dataflow::typing::Type;
use crate::{Diagram, Evidence, Rejection};

/// A larger Π is no use as a picture.
const MAX_DRAWN_POINTS: usize = 200;

/// How far back from a failure the read that caused it is looked for.
const MAX_SEARCHED_JUDGMENTS: usize = 1000;

/// What the run and the type each say of one sub-derivation.
pub(super) fn about(
    summary: String,
    program: &Program<'_>,
    run: &Run,
    judgment: &Judgment,
    ty: &Type,
) -> Evidence {
    let (value, pair) = (program.value(judgment.value), program.pair(&run.state, &judgment.pair));
    let evidence = Evidence::new(summary)
        .fact("occurrence", program.excerpt(judgment.point))
        .fact("the run", format_args!("v = {value}, (L, V) = {pair}"))
        .fact("the type", program.type_text(ty))
        .step(judgment.step)
        .at(program.span(judgment.point));
    if program.stated != Some(&Stated::Text) || program.nodes.len() > MAX_DRAWN_POINTS {
        return evidence;
    }
    let labels = program.text_order().into_iter().map(|p| program.label(p).to_string());
    evidence.fact("Π", Vec::from_iter(labels).join(" ⊑ "))
}

/// A read whose type leaves out the write that it read.
struct MissedWrite<'a> {
    read: Point,
    nu: Id,
    write: &'a Entry,
    /// The bindings of `nu` that T-REF-READ takes.
    seen: Vec<Point>,
}

impl Theorem<'_> {
    fn about(&self, summary: String, judgment: &Judgment) -> Evidence {
        about(summary, self.program, self.run, judgment, &self.type_of(judgment))
    }

    pub(super) fn untyped_value(&self, judgment: &Judgment, failure: &Rejection) -> Evidence {
        let (value, Rejection { rule, message, .. }) =
            (self.program.value(judgment.value), failure);
        self.about(format!("{rule} (Fig. 6) does not give {value} this type: {message}"), judgment)
    }

    /// The third conclusion fails at judgment number `at`.
    pub(super) fn disagreeing(&self, at: usize, gap: Gap) -> Evidence {
        self.with_cause(self.about(self.gap_text(gap), &self.run.judgments[at]), at, gap)
    }

    /// The second conclusion fails at judgment number `at`, because of this update of w.
    pub(super) fn violated(&self, at: usize, update: EntryId, violation: Violation) -> Evidence {
        let (program, judgment) = (self.program, &self.run.judgments[at]);
        let entry = &self.run.state.w[update];
        let (name, label) = (program.entry_name(entry), program.label(entry.point));
        let summary = match violation {
            Violation::VariablePoint => format!("w has {name}, but Γ does not"),
            Violation::LocationPoint(nu) => {
                format!("w has {name}, but Γ has no {}^{label}", program.name(nu))
            }
            Violation::Variable(_, gap) | Violation::Location(gap) => {
                format!("{name} does not agree with its type in Γ: {}", self.gap_text(gap))
            }
            Violation::Order(earlier, later) => {
                let (earlier, later) = (program.label(earlier), program.label(later));
                format!("the order of w has {earlier} ⊑ {later}, but Π does not")
            }
            Violation::GreatestBinding(nu) => {
                format!(
                    "{name} is the greatest binding in w, but no lookup of {} finds it",
                    program.name(nu)
                )
            }
        };
        let (value, pair) =
            (program.value(entry.value), program.pair(&self.run.state, &entry.pair));
        let evidence = Evidence::new(summary)
            .fact("occurrence", program.excerpt(judgment.point))
            .fact("the run", format_args!("w({name}) = {pair}, with the value {value}"))
            .step(judgment.step)
            .at(program.span(judgment.point));
        let (ty, gap) = match violation {
            Violation::Variable(x, gap) => (self.declared(x, update).into_owned(), gap),
            Violation::Location(gap) => (self.basis.stored[entry.point].content.clone(), gap),
            _ => return evidence,
        };
        self.with_cause(evidence.fact("the type", program.type_text(&ty)), at, gap)
    }

    fn gap_text(&self, gap: Gap) -> String {
        let (program, state) = (self.program, &self.run.state);
        let names = |location: usize| {
            (program.value(Value::Location(location)), program.name(state.store[location].site))
        };
        match gap {
            Gap::Variable(x) => format!("V has {}, but δ does not", program.occurrence_name(x)),
            Gap::Location(entry, location) => {
                let (entry, nu) = (program.entry_name(&state.w[entry]), names(location).1);
                format!("L has {entry}, but δ has no occurrence of {nu}")
            }
            Gap::NotBase(location) => {
                format!("the value is {}, but the type is an arrow", names(location).0)
            }
            Gap::Alias(location) => {
                let (location, nu) = names(location);
                format!("the value is {location}, but κ does not have its internal variable {nu}")
            }
            Gap::Class(x, location) => {
                let (x, (location, nu)) = (program.name(x), names(location));
                format!("{x} holds {location}, but κ⁰ separates it from {nu}")
            }
        }
    }

    /// Adds the read and the write, if the gap comes from a read that misses a write.
    fn with_cause(&self, evidence: Evidence, at: usize, gap: Gap) -> Evidence {
        let program = self.program;
        let stores = |missed: &MissedWrite<'_>, lacking| matches!(missed.write.value, Value::Location(held) if held == lacking);
        let accounts_for_gap = |missed: &MissedWrite<'_>| match gap {
            Gap::Variable(x) => missed.write.pair.variables.contains(x),
            Gap::Location(entry, lacking) => {
                missed.write.pair.locations.contains(entry) || stores(missed, lacking)
            }
            Gap::Alias(lacking) => stores(missed, lacking),
            Gap::NotBase(_) | Gap::Class(..) => false,
        };
        let earlier = (1..=at).rev().take(MAX_SEARCHED_JUDGMENTS);
        let Some(missed) = earlier.filter_map(|at| self.missed_write(at)).find(accounts_for_gap)
        else {
            return evidence;
        };
        let nu = program.name(missed.nu);
        let seen = missed.seen.iter().map(|q| format!("{nu}^{}", program.label(*q)));
        let cause = format!(
            "the read at point {} gets {}, but its type takes only {}",
            program.label(missed.read),
            program.entry_name(missed.write),
            set_text(seen.collect()),
        );
        let evidence = evidence.fact("the cause", cause).at(program.span(missed.write.point));
        if program.nodes.len() > MAX_DRAWN_POINTS {
            evidence
        } else {
            evidence.diagram(self.diagram(&missed))
        }
    }

    fn missed_write(&self, at: usize) -> Option<MissedWrite<'_>> {
        let (state, judgments) = (&self.run.state, &self.run.judgments);
        let (read, operand) = (judgments[at].point, judgments[at - 1].value);
        let (Expr::Read(_), Value::Location(location)) = (self.program[read], operand) else {
            return None;
        };
        let updates = &state.w[..judgments[at].after];
        let write = updates.iter().rfind(|entry| entry.subject == Subject::Location(location))?;
        let (nu, mut seen) = (state.store[location].site, Vec::new());
        self.basis.greatest_bindings(self.program, (nu, read), self.cx, |q| seen.push(q));
        seen.sort_unstable();
        (!seen.contains(&write.point)).then_some(MissedWrite { read, nu, write, seen })
    }

    fn diagram(&self, missed: &MissedWrite<'_>) -> Diagram {
        let (program, graph) = (self.program, &self.basis.order.graph);
        let mut diagram = Diagram::new("Π, the assumed order of program points");
        for (p, _) in program.exprs() {
            let remark = match p {
                _ if p == missed.read => Some("the read"),
                _ if p == missed.write.point => {
                    Some("the write that the run reads and the type misses")
                }
                _ if missed.seen.contains(&p) => Some("a write that the type takes"),
                _ => None,
            };
            diagram.node(program.outline(p).to_string(), remark);
        }
        for (p, _) in program.exprs() {
            graph.nodes(graph.after(p)).for_each(|next| diagram.edge(p, next));
        }
        diagram
    }
}
