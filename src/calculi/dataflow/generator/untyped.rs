//! Small closed programs with no regard for types.

use crate::calculi::dataflow::syntax::{Constant, Kind, Operator, Pattern, Term};
use crate::{Choices, Scope};

pub(super) fn program(choices: &mut Choices<'_>) -> Term {
    let (size, state) = (choices.between(1, 20) * choices.scale(), *choices.pick(&[0, 1, 4]));
    let numbers = 2 + choices.tail();
    Generator { choices, state, numbers }.term(&mut Scope::new(), size).into()
}

struct Generator<'a, 'c> {
    choices: &'a mut Choices<'c>,
    /// The weight of references and `case`, as opposed to functions.
    state: usize,
    /// How many numbers there are to choose from.
    numbers: usize,
}

#[derive(Clone, Copy)]
enum Production {
    Abs,
    App,
    Let,
    LetRec,
    Op,
    Case,
    Ref,
    Read,
    Write,
}

impl Generator<'_, '_> {
    fn term(&mut self, scope: &mut Scope<()>, size: usize) -> Kind {
        if size <= 1 {
            return match scope.pick(self.choices, |()| true) {
                Some((x, ())) if self.choices.chance(5, 6) => Kind::Var(x),
                _ => Kind::Const(Constant::Number(self.choices.below(self.numbers) as u64)),
            };
        }
        let (state, is_binary) = (self.state, usize::from(size > 2));
        let production = self.choices.weighted(&[
            (if size > 8 { 1 } else { 5 }, Production::Abs),
            (5 * is_binary, Production::App),
            (4 * is_binary, Production::Let),
            (is_binary, Production::LetRec),
            (state / 2 * is_binary, Production::Op),
            (state * is_binary, Production::Case),
            (state, Production::Ref),
            (state / 2, Production::Read),
            (state / 2 * is_binary, Production::Write),
        ]);
        let [left, right] = self.choices.split(size.saturating_sub(3)).map(|size| size + 1);
        let more_arms =
            if matches!(production, Production::Case) { self.choices.tail() } else { 0 };
        let mut operand = |scope: &mut Scope<()>, size| Box::from(self.term(scope, size));
        let x = scope.fresh();
        match production {
            Production::Abs => {
                Kind::Abs(x, None, scope.with(x, (), |inner| operand(inner, size - 1)))
            }
            Production::App => Kind::App(operand(scope, left), operand(scope, right)),
            Production::Let => {
                Kind::Let(x, operand(scope, left), scope.with(x, (), |inner| operand(inner, right)))
            }
            Production::LetRec => scope
                .with(x, (), |inner| Kind::LetRec(x, operand(inner, left), operand(inner, right))),
            Production::Op => Kind::Op(Operator::Plus, operand(scope, left), operand(scope, right)),
            Production::Case => {
                let scrutinee = operand(scope, left.min(3));
                let mut arms = Vec::with_capacity(more_arms + 2);
                for n in (0..=more_arms).rev() {
                    let arm = operand(scope, if n == 0 { left / 2 } else { 1 });
                    arms.push((Pattern::Const(Constant::Number(n as u64)), *arm));
                }
                arms.push((Pattern::Var(x), *scope.with(x, (), |inner| operand(inner, right))));
                Kind::Case(scrutinee, arms)
            }
            Production::Ref => Kind::Ref(operand(scope, size - 1)),
            Production::Read => Kind::Read(operand(scope, size - 1)),
            Production::Write => Kind::Write(operand(scope, left), operand(scope, right)),
        }
    }
}
