//! Types, values and dependencies in the paper's notation.

use std::fmt::Write;

use super::printer::Commas;
use super::program::{Expr, Id, Occurrence, Point, Program};
use crate::calculi::dataflow::semantics::{Entry, Pair, State, Subject, Value};
use crate::calculi::dataflow::typing::{Parts, Type};
use crate::engine::toolkit::Set;

/// How types are spelled, and where they are cut short with `…`.
#[derive(Clone, Copy)]
struct Style {
    empty: &'static str,
    arrow: &'static str,
    members: usize,
    bytes: usize,
}

/// For judgments and messages.
const BRIEF: Style = Style { empty: "∅", arrow: " → ", members: 16, bytes: 400 };

/// For the result of `type`, which can be pasted into an annotation unless it is polymorphic.
const FULL: Style = Style { empty: "{}", arrow: " -> ", members: usize::MAX, bytes: 4 << 20 };

/// A judgment's sets can be as large as the program, so its text looks at only this many members.
const MAX_SORTED: usize = 64;

/// The first `members` of a set that has `count`, if that is known.
fn braces(members: Vec<String>, count: Option<usize>, style: Style) -> String {
    let first = Commas(members.iter().take(style.members));
    match count {
        Some(0) => style.empty.into(),
        Some(count) if count <= style.members => format!("{{{first}}}"),
        Some(count) => format!("{{{first}, … ({count} in all)}}"),
        None => format!("{{{first}, …}}"),
    }
}

/// A set in a judgment or a message.
pub fn set_text(members: Vec<String>) -> String {
    let count = members.len();
    braces(members, Some(count), BRIEF)
}

/// A set whose members have these `names`.
fn named(set: &Set, style: Style, names: impl Fn(&Set) -> Vec<String>) -> String {
    let first = set.iter().take(style.members.max(MAX_SORTED)).collect();
    braces(names(&first), Some(set.len()), style)
}

impl Program<'_> {
    /// `x`, `ν2`, `βx`, or `ν?`, `ν??`, … for the unknown cells.
    pub fn name(&self, id: Id) -> String {
        match (self.unknown_number(id), self.quantified_by(id)) {
            (Some(number @ ..3), _) => format!("ν{}", "?".repeat(number + 1)),
            (Some(number), _) => format!("ν?{}", number + 1),
            (_, Some(x)) => format!("β{}", self.name(x)),
            _ => self.variables[id].name.to_string(),
        }
    }

    /// `x^5`, `ν2^5` or `αx`.
    pub fn occurrence_name(&self, occurrence: Occurrence) -> String {
        let (id, label) = self.parts_of(occurrence);
        match self.quantified_by(id) {
            Some(x) => format!("α{}", self.name(x)),
            None => format!("{}^{label}", self.name(id)),
        }
    }

    /// Internal variables in the order of their `ref`s, then the others.
    fn rank(&self, id: Id) -> (bool, Option<Point>, Id) {
        let site = self.origin(id).filter(|origin| matches!(self[*origin], Expr::Ref(..)));
        (site.is_none(), site, id)
    }

    /// The members of δ or V, by label.
    pub fn occurrence_names(&self, occurrences: &Set) -> Vec<String> {
        let mut sorted: Vec<Occurrence> = occurrences.iter().collect();
        sorted.sort_by_cached_key(|occurrence| {
            let (id, label) = self.parts_of(*occurrence);
            (label, self.rank(id))
        });
        sorted.into_iter().map(|occurrence| self.occurrence_name(occurrence)).collect()
    }

    /// The members of κ.
    pub fn alias_names(&self, kappa: &Set) -> Vec<String> {
        let mut sorted: Vec<Id> = kappa.iter().collect();
        sorted.sort_by_key(|id| self.rank(*id));
        sorted.into_iter().map(|id| self.name(id)).collect()
    }

    /// The members of L. Two updates of one location at one point are one occurrence.
    pub fn location_names(&self, state: &State, pair: &Pair) -> Vec<String> {
        let key = |(entry, location): (usize, usize)| (self.label(state.w[entry].point), location);
        let mut keys: Vec<_> = state.locations_in(pair).map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.into_iter().map(|(label, location)| format!("ℓ{}^{label}", location + 1)).collect()
    }

    /// `x^2` or `ℓ1^8`.
    pub fn entry_name(&self, entry: &Entry) -> String {
        let subject = match entry.subject {
            Subject::Variable(x) => self.name(x),
            Subject::Location(location) => self.value(Value::Location(location)),
        };
        format!("{subject}^{}", self.label(entry.point))
    }

    /// (L, V).
    pub fn pair(&self, state: &State, pair: &Pair) -> String {
        let first = pair.locations.iter().take(MAX_SORTED).collect();
        let names = self.location_names(state, &Pair { locations: first, variables: Set::EMPTY });
        let count = (pair.locations.len() <= MAX_SORTED).then_some(names.len());
        let variables = named(&pair.variables, BRIEF, |set| self.occurrence_names(set));
        format!("({}, {variables})", braces(names, count, BRIEF))
    }

    pub fn value(&self, value: Value) -> String {
        match value {
            Value::Const(c) => c.to_string(),
            Value::Unit => "()".into(),
            Value::Location(location) => format!("ℓ{}", location + 1),
            Value::Closure { abs, .. } => format!("⟨{}⟩", self.occurrence_text(abs)),
            Value::Recursive { abs, .. } => format!("⟨rec {}⟩", self.occurrence_text(abs)),
        }
    }

    /// The occurrence at `point`, for a judgment.
    pub fn occurrence_text(&self, point: Point) -> String {
        self.whole_up_to(point, 6).to_string().replace('\\', "λ")
    }

    pub fn type_text(&self, ty: &Type) -> String {
        self.styled(ty, BRIEF)
    }

    pub fn full_type_text(&self, ty: &Type) -> String {
        self.styled(ty, FULL)
    }

    fn styled(&self, ty: &Type, style: Style) -> String {
        let mut text = String::new();
        if self.write_type(&mut text, ty, None, &mut 0, style).is_none() {
            text.push('…');
        }
        text
    }

    /// `bounds` is the number of the variables that this type is the bound of, with those that occur.
    /// `count` is how many numbers are taken. `None` if the text grew too long.
    fn write_type(
        &self,
        text: &mut String,
        ty: &Type,
        bounds: Option<(usize, Parts)>,
        count: &mut usize,
        style: Style,
    ) -> Option<()> {
        let (mut alphas, mut betas) = (Vec::new(), Vec::new());
        for parameter in ty.each_parameter() {
            let Parts { delta, kappa } = parameter.passes;
            *count += usize::from(delta || kappa);
            alphas.extend(delta.then(|| format!("α{count}")));
            betas.extend(kappa.then(|| format!("β{count}")));
            let is_arrow = parameter.ty.as_base().is_none();
            text.push_str(if is_arrow { "(" } else { "" });
            self.write_type(text, &parameter.ty, Some((*count, parameter.passes)), count, style)?;
            text.push_str(if is_arrow { ")" } else { "" });
            text.push_str(style.arrow);
        }
        (text.len() < style.bytes).then_some(())?;
        let (number, bounds) = bounds.unwrap_or_default();
        let delta = named(&ty.result.delta, style, |set| self.occurrence_names(set));
        let kappa = named(&ty.result.kappa, style, |set| self.alias_names(set));
        let with_variables = |set: String, bounds: Option<char>, mut passed: Vec<String>| {
            let is_needless = set == style.empty && !passed.is_empty();
            let own = match bounds {
                Some(letter) if passed.is_empty() => format!("{letter}{number} ⊆ {set}"),
                Some(letter) => format!("({letter}{number} ⊆ {set})"),
                None => set,
            };
            passed.extend((!is_needless).then_some(own));
            passed.join(" ∪ ")
        };
        let delta = with_variables(delta, bounds.delta.then_some('α'), alphas);
        write!(text, "({delta}, {})", with_variables(kappa, bounds.kappa.then_some('β'), betas))
            .ok()
    }

    /// Why T-VAR finds no binding of `x`.
    pub fn why_unbound(&self, x: Id) -> String {
        match self.origin(x) {
            None => format!("Γ has no binding of `{}`", self.name(x)),
            Some(_) => format!(
                "Γ has no binding of `{}`, since T-LET-REC adds it for the second operand only",
                self.name(x)
            ),
        }
    }
}
