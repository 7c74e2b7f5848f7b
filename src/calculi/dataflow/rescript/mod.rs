//! Translates a program to ReScript, the language that the calculus models.

mod writer;

use self::writer::Writer;
use super::limits::MAX_FUEL;
use super::semantics::{self, Halt, Value};
use super::syntax::{Constant, Program, Term};
use super::typing::simple::{Simple, SimpleTypes};
use crate::Context;
use crate::engine::calculus::Translation;

pub const TRANSLATION: Translation<Term> = Translation { prelude: PRELUDE, statements };

/// ReScript's `int` has 32 bits and a sign.
const MAX_INT: u64 = i32::MAX as u64;
const TOO_BIG: &str = "a number past 32 bits";

const PRELUDE: &str = "@@warning(\"-a\")

// Numbers are naturals, so subtraction stops at 0.
let minus = (a: int, b: int) => a > b ? a - b : 0
";

fn statements(term: &Term) -> Result<String, &'static str> {
    let program = Program::new(term);
    let types = SimpleTypes::infer(&program)?;
    let body = Writer::new(&program, &types).block(term.body())?;
    // ReScript would wrap around silently, and only a run can tell whether it has to.
    let run = semantics::run(&program, MAX_FUEL, &Context::repaired::<super::Dataflow>());
    let is_too_big = |value| matches!(value, Value::Const(Constant::Number(n)) if n > MAX_INT);
    if matches!(run.halt, Some(Halt::Overflow))
        || run.judgments.iter().any(|judgment| is_too_big(judgment.value))
    {
        return Err(TOO_BIG);
    }
    let show = |text| format!("let _ = main()\nConsole.log(\"{text}\")");
    let print = match types.get(types.result) {
        Simple::Unit => show("()"),
        Simple::Ref(_) => show("<location>"),
        Simple::Arrow(..) => show("<function>"),
        Simple::Int | Simple::Bool | Simple::Unknown => "Console.log(main())".to_owned(),
    };
    Ok(format!("let main = () => {body}\n\n{print}\n"))
}
