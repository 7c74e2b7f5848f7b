//! The grammar, for exhaustive search.

use lemmafuzz::{Form, Hole, Syntax};

use super::syntax::{Language, ML, Term};
use super::types::Type;

pub const ENUMERATED: &str = "the integer 0, one unbound variable, constants at int, \
    and parameters of type int, (list int) or (int → int)";

pub fn forms<const L: Language>(hole: Hole) -> Vec<Form<Term<L>>> {
    let blank = || Term::Integer(0);
    let (x, body) = hole.bind();
    // `x` is not bound here, and a type checker may fail to notice.
    let variables = hole.variables().chain([x]).map(Term::variable);
    let leaves = Term::leaves().into_iter().chain(variables);
    let mut forms: Vec<_> = leaves.map(|leaf| Form::new(leaf, [])).collect();
    forms.push(Form::new(blank().apply(blank()), [hole, hole]));
    forms.push(Form::new(Term::lambda(x, Type::Int, blank()), [body]));
    if L == ML {
        forms.push(Form::new(Term::let_in(x, blank(), blank()), [hole, body]));
    } else {
        let types = [Type::list(Type::Int), Type::arrow(Type::Int, Type::Int)];
        forms.extend(types.map(|ty| Form::new(Term::lambda(x, ty, blank()), [body])));
    }
    forms
}
