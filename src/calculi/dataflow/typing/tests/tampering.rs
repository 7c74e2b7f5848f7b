//! The checker and the agreement relations must notice a basis that inference got wrong.

use super::{DATAFLOW, context};
use crate::Calculus;
use crate::calculi::dataflow::Dataflow;
use crate::calculi::dataflow::syntax::Program;
use crate::calculi::dataflow::typing::{self, Basis, Type};
use crate::calculi::dataflow::typing::{graph::Graph, order::Order};
use crate::engine::toolkit::Set;

/// The rule and the premise that fail after `tamper`, under the repaired rules. All held before.
#[track_caller]
fn rejection(source: &str, tamper: impl FnOnce(&mut Basis, &Program<'_>)) -> (&'static str, u8) {
    let (term, cx) = (Dataflow::parse(source).unwrap(), context(DATAFLOW.repaired()));
    let program = Program::new(&term);
    let mut basis = typing::infer(&program, &cx).ok().unwrap();
    assert!(typing::check(&program, &basis, &cx).is_ok());
    tamper(&mut basis, &program);
    let rejection = typing::check(&program, &basis, &cx).err().expect("it is still accepted");
    (rejection.rule, rejection.premise)
}

#[test]
fn a_parameter_that_is_too_small() {
    let forget = |basis: &mut Basis, _: &Program<'_>| basis.assumed.fill(Type::default());
    assert_eq!(rejection(r"(\x. x) (let u 0 u)", forget), ("T-APP", 2));
}

#[test]
fn a_recursive_result_that_is_too_small() {
    let forget = |basis: &mut Basis, _: &Program<'_>| basis.assumed[0].result.delta = Set::EMPTY;
    assert_eq!(rejection(r"let rec f (\x. x) 0", forget), ("T-LET-REC", 1));
}

#[test]
fn a_content_that_is_too_small() {
    let forget = |basis: &mut Basis, _: &Program<'_>| {
        basis.stored.all.iter_mut().for_each(|stored| stored.content.result.delta = Set::EMPTY);
    };
    assert_eq!(rejection("ref (let u 0 u)", forget), ("T-REF", 2));
    assert_eq!(rejection("(ref 0) := (let u 0 u)", forget), ("T-REF-WRITE", 3));
}

#[test]
fn a_binding_that_is_missing() {
    let forget = |basis: &mut Basis, program: &Program<'_>| {
        basis.stored.insert(program.root(), Default::default());
    };
    assert_eq!(rejection("ref 0", forget), ("T-REF", 2));
    assert_eq!(rejection("(ref 0) := 0", forget), ("T-REF-WRITE", 3));
}

#[test]
fn a_partition_that_separates_aliases() {
    let separate = |basis: &mut Basis, _: &Program<'_>| {
        basis.classes = (0..basis.classes.len()).collect();
    };
    assert_eq!(rejection("let x (ref 0) 0", separate), ("T-LET-1", 3));
    assert_eq!(rejection(r"(\x. 0) (ref 0)", separate), ("T-ABS", 3));
    assert_eq!(rejection("case (ref 0) (x) (0)", separate), ("T-CASE", 4));
}

#[test]
fn a_set_variable_of_one_sort_that_gets_the_other() {
    let of_one_sort = |basis: &mut Basis, program: &Program<'_>| {
        let x = basis.set_variables.parameters.first().unwrap();
        basis.set_variables = Default::default();
        basis.set_variables.quantify(program, x, &basis.assumed[x], false);
    };
    assert_eq!(rejection(r"let f (\x. x) (let _ (f (ref 0)) (f 0))", of_one_sort), ("T-APP", 2));
}

#[test]
fn an_order_without_the_body() {
    let empty = |basis: &mut Basis, program: &Program<'_>| {
        basis.order = Order::new(Graph::new(program.nodes.len(), 0), program, 0);
    };
    assert_eq!(rejection(r"\x. x", empty), ("T-ABS", 2));
}
