//! The file format of a saved counterexample: a plain program under a leading comment.

use super::{Counterexample, Fault, Property, Verdict};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::support::Error;
use crate::engine::support::panics::PANIC;

const FORMAT: u32 = 1;
const TITLE: &str = "lemmafuzz counterexample, format";

/// A saved program with the verdict that was recorded for it.
///
/// ```
/// # #[cfg(feature = "dataflow")] {
/// use lemmafuzz::{Handle, Regression, calculi::Dataflow};
///
/// let saved = "// lemmafuzz counterexample, format 1
/// // claim: value-typing
/// // rules: published
/// // verdict: refuted
/// case (ref 0) (_) (0)";
/// let regression = Regression::parse(Handle::of::<Dataflow>(), saved)?;
/// assert_eq!(regression.replay(), regression.verdict);
/// # }
/// # Ok::<(), lemmafuzz::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regression {
    /// The program.
    pub program: Program,
    /// The claim and rules recorded.
    pub property: Property,
    /// The verdict recorded.
    pub verdict: Verdict,
    pub(crate) claim: String,
}

impl Counterexample {
    /// The text of a file that [`Regression::parse`] and the `replay` command accept.
    pub fn to_file(&self) -> String {
        let Counterexample { claim, clause, rules, program, .. } = self;
        format!(
            "// {TITLE} {FORMAT}\n// claim: {claim}\n// clause: {clause}\n// rules: {rules}\n// verdict: refuted\n{program}\n"
        )
    }
}

/// The leading comment of a file.
pub(crate) struct Header<'a> {
    pub lines: Vec<&'a str>,
    length: usize,
}

impl<'a> Header<'a> {
    pub fn of(text: &'a str) -> Header<'a> {
        let mut header = Header { lines: Vec::new(), length: 0 };
        for line in text.split_inclusive('\n') {
            let trimmed = line.trim_start_matches('\u{feff}').trim();
            match trimmed.strip_prefix("//") {
                Some(comment) => header.lines.push(comment.trim()),
                None if trimmed.is_empty() => {}
                None => break,
            }
            header.length += line.len();
        }
        header
    }

    /// The text with the header blanked out, so that a calculus need not know `//` comments.
    pub fn blank_out(&self, text: &str) -> String {
        let blanks = text[..self.length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        blanks.chain(text[self.length..].chars()).collect()
    }

    /// Whether the file means to be a saved counterexample, even a damaged one.
    pub fn records_a_verdict(&self) -> bool {
        self.format().is_some()
            || ["claim", "verdict"].iter().all(|name| self.values(name).next().is_some())
    }

    fn format(&self) -> Option<String> {
        let spaced = |line: &&str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        self.lines
            .iter()
            .map(spaced)
            .find_map(|line| Some(line.strip_prefix(TITLE)?.trim().to_owned()))
    }

    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a str> {
        self.lines
            .iter()
            .filter_map(move |line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim()))
    }

    fn field(&self, name: &str) -> Result<&'a str, Error> {
        let mut values = self.values(name);
        let first = values
            .next()
            .ok_or_else(|| Error(format!("the leading comment has no line `// {name}: …`")))?;
        match values.find(|other| *other != first) {
            Some(other) => Err(Error(format!(
                "the leading comment has two lines `// {name}: …`, with `{first}` and `{other}`; keep one"
            ))),
            None => Ok(first),
        }
    }

    pub fn regression(&self, program: Program) -> Result<Regression, Error> {
        match self.format() {
            None => {
                return Err(Error(format!(
                    "no verdict is recorded: expected a first line `// {TITLE} {FORMAT}`"
                )));
            }
            Some(format) if format != FORMAT.to_string() => {
                return Err(Error(format!(
                    "format `{format}` is unknown; this version reads format {FORMAT}"
                )));
            }
            Some(_) => {}
        }
        let all = Property::new(RuleSet::parse(program.calculus(), self.field("rules")?)?);
        let (claim, recorded) = (self.field("claim")?, self.field("verdict")?);
        let is_of_no_claim =
            claim == PANIC || Fault::OVERRUNS.iter().any(|fault| fault.claim == claim);
        let property =
            all.claim(claim).or_else(|error| if is_of_no_claim { Ok(all) } else { Err(error) })?;
        let verdict = [Verdict::Refuted, Verdict::Rejected, Verdict::Inconclusive, Verdict::Holds]
            .into_iter()
            .find(|verdict| verdict.to_string() == recorded)
            .ok_or_else(|| {
                Error::unknown(
                    "verdict",
                    recorded,
                    ["refuted", "rejected", "inconclusive", "holds"],
                )
            })?;
        Ok(Regression { program, property, verdict, claim: claim.to_owned() })
    }
}

impl Regression {
    /// Reads the text of a saved counterexample.
    pub fn parse(calculus: Handle, text: &str) -> Result<Regression, Error> {
        let header = Header::of(text);
        let program = calculus.parse(&header.blank_out(text)).map_err(|error| {
            let line = 1 + text
                .bytes()
                .take(error.span.bytes().start)
                .filter(|byte| *byte == b'\n')
                .count();
            Error(format!("line {line}: {error}"))
        })?;
        header.regression(program)
    }

    /// The verdict of the recorded claim now.
    pub fn replay(&self) -> Verdict {
        self.replay_in_detail().0
    }

    /// Whether it records a hang or the like, which a replay in this process would not survive.
    pub(crate) fn is_an_overrun(&self) -> bool {
        self.claim != PANIC && self.property.named_claims().next().is_none()
    }

    /// With the reason, if it holds only in part.
    pub(crate) fn replay_in_detail(&self) -> (Verdict, Option<&'static str>) {
        let report = self.property.check(&self.program);
        match report.claim(&self.claim).map_or(Verdict::Holds, |claim| claim.verdict) {
            // What the claim would have met after the panic is not known.
            Verdict::Holds if report.claim(PANIC).is_some() => (Verdict::Inconclusive, None),
            Verdict::Holds => (Verdict::Holds, report.in_part.or(report.gave_up)),
            verdict => (verdict, None),
        }
    }
}
