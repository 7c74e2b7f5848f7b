//! The closed programs, one node at a time, for exhaustive search.

use crate::calculi::privatestate::syntax::{Constant, Group, Kind, Operator, Term};
use crate::{Form, Hole, Name};

pub const ENUMERATED: &str = "closed programs with the constants 0, 1, true, false and (), \
    the operators + and <, and groups of one or two functions and up to two cells";

const CONSTANTS: [Constant; 5] = [
    Constant::Int(0),
    Constant::Int(1),
    Constant::Bool(true),
    Constant::Bool(false),
    Constant::Unit,
];
const OPERATORS: [Operator; 2] = [Operator::Add, Operator::Less];
const MAX_FUNCTIONS: usize = 2;
const MAX_CELLS: usize = 2;

const EXPRESSION: u32 = 0;
const LAMBDA: u32 = 1;

pub fn forms(hole: Hole) -> Vec<Form<Term>> {
    let blank = || Term::int(0);
    let any = hole.of_sort(EXPRESSION);
    let (x, under_x) = any.bind();
    let mut forms = vec![Form::new(Term::lambda(x, blank()), [under_x])];
    if hole.sort() == LAMBDA {
        return forms;
    }
    forms.extend(CONSTANTS.map(|constant| Form::new(Term::constant(constant), [])));
    forms.extend(hole.variables().map(|name| Form::new(Term::var(name), [])));
    forms.extend(
        OPERATORS.map(|operator| Form::new(Term::binary(operator, blank(), blank()), [any; 2])),
    );
    forms.extend([
        Form::new(Term::deref(blank()), [any]),
        Form::new(Term::apply(blank(), blank()), [any; 2]),
        Form::new(Term::assign(blank(), blank()), [any; 2]),
        Form::new(Term::let_in(x, blank(), blank()), [any, under_x]),
        Form::new(Kind::If([blank(), blank(), blank()].into()).into(), [any; 3]),
    ]);
    for functions in 1..=MAX_FUNCTIONS {
        forms.extend((0..=MAX_CELLS).map(|cells| letfun(any, functions, cells)));
    }
    forms
}

fn letfun(outer: Hole, function_count: usize, cell_count: usize) -> Form<Term> {
    let declare = |mut hole: Hole, count| -> (Vec<(Name, Term)>, Hole) {
        let names = (0..count).map(|_| {
            let name;
            (name, hole) = hole.bind();
            (name, Term::int(0))
        });
        (names.collect(), hole)
    };
    let (functions, in_body) = declare(outer, function_count);
    let (cells, in_lambdas) = declare(in_body, cell_count);
    let holes =
        [vec![outer; cell_count], vec![in_lambdas.of_sort(LAMBDA); function_count], vec![in_body]];
    Form::new(Term::letfun(Group { functions, cells, body: Term::int(0) }), holes.concat())
}
