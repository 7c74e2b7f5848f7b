//! Writes a simply typed program in ReScript's syntax.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MAX_INT, TOO_BIG};
use crate::Name;
use crate::calculi::dataflow::syntax::{Alias, Constant, Kind, Operator, Pattern, Program, Term};
use crate::calculi::dataflow::typing::simple::{Simple, SimpleTypes};

/// ReScript's keywords, and the names that the translation itself uses.
const RESERVED: &str = "and as assert async await catch constraint dict downto else exception export external false for if \
    import in include land lazy let list lor lsl lsr lxor asr main minus mod module mutable of open private rec ref switch \
    to true try type when while with";
/// Deeper blocks are not indented further, or the text would grow quadratically.
const DEEPEST_INDENT: usize = 24;
/// Types can be exponential in the program.
const LONGEST_TYPE: usize = 20_000;

type Written = Result<String, &'static str>;

pub(super) struct Writer<'a> {
    program: &'a Program<'a>,
    types: &'a SimpleTypes,
    names: FxHashMap<Name, String>,
    taken: FxHashSet<String>,
    depth: usize,
}

/// Whether evaluating it may read or write a cell.
fn has_effects(term: &Term) -> bool {
    match &term.kind {
        Kind::Const(_) | Kind::Var(_) | Kind::Abs(..) => false,
        Kind::App(..) | Kind::Read(_) | Kind::Write(..) => true,
        Kind::Ref(operand) | Kind::Ordered(_, operand) => has_effects(operand),
        Kind::Op(_, first, second)
        | Kind::Let(_, first, second)
        | Kind::LetRec(_, first, second) => has_effects(first) || has_effects(second),
        Kind::Case(scrutinee, arms) => {
            has_effects(scrutinee) || arms.iter().any(|(_, arm)| has_effects(arm))
        }
    }
}

/// ReScript does not promise an order for operands, so where it matters the first is bound by `let`.
fn ordered_operands(term: &Term) -> Option<(&Term, &Term)> {
    match &term.kind {
        Kind::App(first, second) | Kind::Op(_, first, second) | Kind::Write(first, second) => {
            (has_effects(second) && has_effects(first)).then_some((first, second))
        }
        _ => None,
    }
}

fn needs_block(term: &Term) -> bool {
    matches!(term.kind, Kind::Let(..) | Kind::LetRec(..)) || ordered_operands(term).is_some()
}

fn constant(constant: Constant) -> Written {
    match constant {
        Constant::Number(n) if n > MAX_INT => Err(TOO_BIG),
        Constant::Number(n) => Ok(n.to_string()),
        Constant::Boolean(b) => Ok(b.to_string()),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(program: &'a Program<'a>, types: &'a SimpleTypes) -> Writer<'a> {
        let taken = RESERVED.split_whitespace().map(str::to_owned).collect();
        Writer { program, types, names: FxHashMap::default(), taken, depth: 0 }
    }

    /// The term between braces, one statement a line.
    pub(super) fn block(&mut self, mut term: &Term) -> Written {
        self.depth += 1;
        let mut lines = Vec::new();
        while let Kind::Let(x, bound, body) | Kind::LetRec(x, bound, body) = &term.kind {
            let is_recursive = *x != Name::WILDCARD
                && matches!((&term.kind, &bound.kind), (Kind::LetRec(..), Kind::Abs(..)));
            // Only a recursive function may see its own name, so any other is named after it is written.
            let early_name = is_recursive.then(|| self.bind(*x));
            let value = self.expression(bound)?;
            let name = early_name.unwrap_or_else(|| self.bind(*x));
            lines.push(format!("let {}{name} = {value}", if is_recursive { "rec " } else { "" }));
            term = body;
        }
        let last = match ordered_operands(term) {
            Some((first, second)) => {
                let [first, second] =
                    [("first", first), ("second", second)].map(|(hint, operand)| {
                        let (value, name) = (self.expression(operand)?, self.fresh(hint));
                        lines.push(format!("let {name} = {value}"));
                        Ok(name)
                    });
                combine(term, &first?, &second?)
            }
            None => self.expression(term)?,
        };
        lines.push(last);
        let inner = self.line_break();
        self.depth -= 1;
        Ok(format!("{{{inner}{}{}}}", lines.join(&inner), self.line_break()))
    }

    fn expression(&mut self, term: &Term) -> Written {
        Ok(match &term.kind {
            Kind::Let(..) | Kind::LetRec(..) => self.block(term)?,
            _ if needs_block(term) => self.block(term)?,
            Kind::Ordered(_, body) => self.expression(body)?,
            Kind::Const(c) => constant(*c)?,
            Kind::Var(x) => self
                .names
                .get(x)
                .cloned()
                .ok_or("a `let rec` of something other than a function literal")?,
            Kind::Abs(Name::WILDCARD, _, body) => format!("_ => {}", self.expression(body)?),
            Kind::Abs(x, _, body) => format!(
                "({}: {}) => {}",
                self.bind(*x),
                self.type_text(*x)?,
                self.expression(body)?
            ),
            Kind::App(function, argument) => {
                combine(term, &self.operand(function)?, &self.expression(argument)?)
            }
            Kind::Op(Operator::Minus, left, right) => {
                combine(term, &self.expression(left)?, &self.expression(right)?)
            }
            Kind::Op(_, left, right) | Kind::Write(left, right) => {
                combine(term, &self.operand(left)?, &self.operand(right)?)
            }
            Kind::Ref(content) => format!("ref({})", self.expression(content)?),
            Kind::Read(cell) => format!("{}.contents", self.operand(cell)?),
            Kind::Case(scrutinee, arms) => {
                let mut text = format!("switch {} {{", self.operand(scrutinee)?);
                for (pattern, arm) in arms {
                    let pattern = match pattern {
                        Pattern::Const(c) => constant(*c)?,
                        Pattern::Var(x) => self.bind(*x),
                        Pattern::Wildcard => "_".to_owned(),
                    };
                    let line_break = self.line_break();
                    self.depth += 1;
                    text += &format!("{line_break}| {pattern} => {}", self.expression(arm)?);
                    self.depth -= 1;
                }
                text + &self.line_break() + "}"
            }
        })
    }

    fn operand(&mut self, term: &Term) -> Written {
        let binds_tightly = !needs_block(term)
            && matches!(
                term.kind,
                Kind::Const(_)
                    | Kind::Var(_)
                    | Kind::App(..)
                    | Kind::Ref(_)
                    | Kind::Read(_)
                    | Kind::Op(Operator::Minus, ..)
            );
        self.expression(term).map(|text| if binds_tightly { text } else { format!("({text})") })
    }

    /// The type of a variable. What nothing constrains is `int`.
    fn type_text(&self, variable: Name) -> Written {
        let mut text = String::new();
        self.write_type(self.program.id(Alias::Variable(variable)), &mut text).map(|()| text)
    }

    fn write_type(&self, ty: usize, out: &mut String) -> Result<(), &'static str> {
        match self.types.get(ty) {
            _ if out.len() > LONGEST_TYPE => return Err("a type that is too large to write"),
            Simple::Unknown | Simple::Int => *out += "int",
            Simple::Bool => *out += "bool",
            Simple::Unit => *out += "unit",
            Simple::Ref(content) => {
                *out += "ref<";
                self.write_type(content, out)?;
                *out += ">";
            }
            Simple::Arrow(parameter, result) => {
                let is_nested = matches!(self.types.get(parameter), Simple::Arrow(..));
                *out += if is_nested { "(" } else { "" };
                self.write_type(parameter, out)?;
                *out += if is_nested { ") => " } else { " => " };
                self.write_type(result, out)?;
            }
        }
        Ok(())
    }

    fn line_break(&self) -> String {
        format!("\n{}", "  ".repeat(self.depth.min(DEEPEST_INDENT)))
    }

    fn bind(&mut self, variable: Name) -> String {
        if variable == Name::WILDCARD {
            return "_".to_owned();
        }
        let name = self.fresh(&variable.to_string());
        self.names.insert(variable, name.clone());
        name
    }

    /// A name like `hint` that ReScript takes for a variable and that nothing else has.
    fn fresh(&mut self, hint: &str) -> String {
        let stem = if hint.starts_with(|c: char| c.is_ascii_lowercase()) {
            hint.to_owned()
        } else {
            format!("v{hint}")
        };
        let (mut name, mut number) = (stem.clone(), 1);
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// An application, an operator or a write, on operands that are already written.
fn combine(term: &Term, first: &str, second: &str) -> String {
    let symbol = match term.kind {
        Kind::Op(Operator::Minus, ..) => return format!("minus({first}, {second})"),
        Kind::Op(Operator::Plus, ..) => "+",
        Kind::Op(Operator::Times, ..) => "*",
        Kind::Op(Operator::Equal, ..) => "==",
        Kind::Op(Operator::Less, ..) => "<",
        Kind::Op(Operator::Greater, ..) => ">",
        Kind::Write(..) => ":=",
        _ => return format!("{first}({second})"),
    };
    format!("{first} {symbol} {second}")
}
