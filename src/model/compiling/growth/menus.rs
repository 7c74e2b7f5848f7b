//! Sorts the rules of each judgment by the part that they play in a program.

use crate::model::compiling::*;
use crate::model::notation::{Kind, Signature};

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// A leaf that looks something up.
    Variable,
    Constant,
    /// A leaf whose type may have parts, as that of a primitive function has.
    Operator,
    Introduction,
    Elimination,
    /// It binds the result of one part in another.
    Let,
    /// It only goes on to its last part, as `a; b` does.
    Sequence,
    /// It applies to any subject, as subsumption does.
    Detour,
}

#[derive(Clone, Copy)]
pub struct MenuItem {
    pub keys: Keys,
    pub clause: u32,
    pub part: Part,
    pub loops: bool,
    pub extends: bool,
    pub is_value: bool,
    /// With no size left it may be used only if one of these arguments is known. Bit 63 always is.
    pub ends_with: u64,
}

/// A premise that does something with a term of some type, as the first of an application does.
#[derive(Clone, Copy)]
pub struct Usage {
    pub clause: u32,
    /// Its place among the goals, in the order for building.
    pub goal: u32,
    /// The key that the type must have, or 0 if a side condition says what will do.
    pub key: u32,
    /// Whether it is the premise that the rule is about.
    pub is_principal: bool,
    /// Whether the rule only gives the term another type, as subsumption and a cast do.
    pub converts: bool,
}

#[derive(Default)]
pub struct Menu {
    pub items: Vec<MenuItem>,
    pub usages: Vec<Usage>,
    /// The argument that is the subject's type.
    pub result: usize,
    pub has_let: bool,
    pub has_operators: bool,
    /// Whether a use of one of its rules counts towards a size.
    pub costs: bool,
    /// For a function that looks a name or an index up.
    pub lookup: Option<Lookup>,
}

/// The places of two arguments.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub table: usize,
    pub key: usize,
}

/// The kind of term that the generator wants at a place.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Wish {
    #[default]
    Any,
    /// So many more bindings, and then a use of them.
    Chain(u8),
    /// So many abstractions, and then a redex.
    Under(u8),
    /// A term that some rule looks for.
    Redex,
    /// Something new.
    Value,
    /// Something new that may have state: it takes a step, and its type has parts.
    Resource,
    /// A variable, taken apart as its type allows.
    Use,
    /// Either of those two.
    Normal,
    /// Something new, taken apart at once.
    Exercise,
}

pub fn write_menus(code: &mut Code, signature: &Signature) {
    for number in 0..code.predicates.len() {
        let predicate = &code.predicates[number];
        code.predicates[number].menu = match predicate.kind {
            PredicateKind::Judgment if !predicate.sorts.is_empty() => menu(code, number),
            PredicateKind::Function => {
                Menu { lookup: lookup(code, signature, predicate), ..Menu::default() }
            }
            _ => continue,
        };
    }
}

fn menu(code: &Code, judgment: PredicateId) -> Menu {
    let predicate = &code.predicates[judgment];
    let outputs = (0..predicate.sorts.len()).filter(|at| has(predicate.outputs, *at));
    let result = outputs.max_by_key(|at| code.is_annotation[predicate.sorts[*at]]);
    let mut menu = Menu { result: result.unwrap_or(0), ..Menu::default() };
    let subsets = code.predicates.iter().filter(|other| other.kind == PredicateKind::Subset);
    let is_plain = |pattern: &&Pattern| matches!(pattern, Pattern::Node(_, parts) if parts.iter().all(|part| part.key() == 0));
    let values = subsets.flat_map(|subset| &subset.clauses);
    let values = values.map(|clause| &code.clauses[*clause as usize].head[0]).filter(is_plain);
    let values: Vec<u32> = values.map(Pattern::key).collect();
    for HeadKeys { keys, clause: number } in predicate.heads.iter().copied() {
        let clause = &code.clauses[number as usize];
        let (growth, before) = (clause.growth, menu.usages.len());
        if result.is_some() && !growth.is_let && !growth.is_sequence {
            add_usages(code, number, &mut menu);
        }
        let is_used = menu.usages[before..].iter().any(|usage| usage.is_principal);
        let is_value = values.contains(&clause.keys[predicate.subject]);
        let part = match growth {
            Growth { is_detour: true, .. } => Part::Detour,
            Growth { looks_up: true, .. } | Growth { loops: true, recurs: false, .. } => {
                Part::Variable
            }
            Growth { is_operator: true, .. } => Part::Operator,
            Growth { recurs: false, .. } => Part::Constant,
            Growth { is_let: true, .. } => Part::Let,
            Growth { is_sequence: true, .. } => Part::Sequence,
            _ if is_value => Part::Introduction,
            _ if is_used || (menu.usages.is_empty() && growth.eliminates) => Part::Elimination,
            _ => Part::Introduction,
        };
        let ends_with =
            if !growth.recurs || growth.is_least { 1 << 63 } else { growth.takes_apart };
        let (loops, extends) = (growth.loops, clause.goals.iter().any(|goal| goal.extends));
        menu.items.push(MenuItem {
            keys,
            clause: number,
            part,
            loops,
            extends,
            is_value,
            ends_with,
        });
        menu.has_let |= part == Part::Let;
        menu.has_operators |= part == Part::Operator;
    }
    menu.costs = menu.items.len() > 1;
    menu
}

fn add_usages(code: &Code, number: u32, menu: &mut Menu) {
    let clause = &code.clauses[number as usize];
    let predicate = &code.predicates[clause.predicate];
    let first = clause.entry[Order::Building as usize];
    let goals = code.goals[first as usize..].iter().take_while(|goal| goal.op != Op::Return);
    let builders = goals.clone().zip(first..).filter(|(goal, _)| goal.builds > 0);
    for (at, (goal, place)) in builders.enumerate() {
        let is_alike = |at: usize| {
            let (own, head) = (goal.arguments[at].as_variable(), clause.head[at].as_variable());
            has(predicate.outputs, at)
                || (own.is_some() && (own == head || at == predicate.subject))
        };
        if goal.op != Op::Call(clause.predicate) || !(0..predicate.sorts.len()).all(is_alike) {
            continue;
        }
        let wanted = &goal.arguments[menu.result];
        let is_examined = |variable: usize| {
            let is_condition = |other: &&Goal| other.builds == 0 && other.callee().is_some();
            goals.clone().filter(is_condition).any(|other| other.variables().contains(&variable))
        };
        if wanted.as_variable().is_none_or(is_examined) {
            let (key, is_principal) = (wanted.key(), at == 0 || wanted.key() != 0);
            let written = clause.head[predicate.subject].variables();
            let is_cast =
                clause.head[menu.result].as_variable().is_some_and(|ty| written.contains(&ty));
            let converts = clause.growth.is_detour || (is_cast && key == 0);
            menu.usages.push(Usage { clause: number, goal: place, key, is_principal, converts });
        }
    }
}

fn lookup(code: &Code, signature: &Signature, function: &Predicate) -> Option<Lookup> {
    let inputs = &function.sorts[..function.sorts.len() - 1];
    let is_key =
        |at: &usize| matches!(signature.sorts[inputs[*at]].kind, Kind::Names(_) | Kind::Numbers);
    let [key] = (0..inputs.len()).filter(is_key).collect::<Vec<_>>()[..] else { return None };
    let is_table = |at: &usize| {
        let (sort, is_number) = (inputs[*at], signature.sorts[inputs[key]].kind == Kind::Numbers);
        let is_chain =
            code.is_recursive[sort] || matches!(signature.sorts[sort].kind, Kind::List(_));
        *at != key
            && !code.is_term[sort]
            && !code.is_annotation[sort]
            && if is_number { is_chain } else { signature.holds(sort, inputs[key]) }
    };
    Some(Lookup { table: (0..inputs.len()).find(is_table)?, key })
}
