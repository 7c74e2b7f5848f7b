//! A lookup of an unknown name or index tries those that its table has.

use super::Deriver;
use crate::model::compiling::{Lookup, Wish, Word};
use crate::model::notation::{Kind, SortId, deep};
use crate::model::solving::*;

/// One lookup in this many is guessed from its clauses instead, which may take what is absent.
const GUESSED: usize = 64;

/// What is looked for in a table.
#[derive(Clone, Copy)]
struct Wanted {
    names: SortId,
    result: SortId,
    /// The key of the result, or 0.
    key: u32,
}

impl Deriver<'_, '_> {
    /// Where the search goes on, if the call is such a lookup.
    pub(super) fn look_up(
        &mut self,
        machine: &mut Machine<'_>,
        call: &Call,
    ) -> Option<Option<Place>> {
        let (function, arguments) = (machine.predicate(call), call.task.arguments);
        let Lookup { table, key } = function.menu.lookup?;
        let (table, unknown) =
            (machine.argument(arguments, table), machine.argument(arguments, key));
        if !unknown.is_unknown() || call.task.is_narrowed || self.choices.chance(1, GUESSED) {
            return None;
        }
        let (start, last) = (machine.memory.alternatives.len(), function.sorts.len() - 1);
        let is_whole = if machine.signature.sorts[unknown.kind()].kind == Kind::Numbers {
            self.list_indices(machine, table)
        } else {
            let key = machine.argument(arguments, last).key();
            self.level = 0;
            let wanted = Wanted { names: unknown.kind(), result: function.sorts[last], key };
            self.list_names(machine, table, wanted, &mut 0)
        };
        if !is_whole {
            machine.memory.alternatives.truncate(start);
            return None;
        }
        // A fault with state takes several uses of one variable.
        if self.head == Some(Wish::Use)
            && self.style.has_focus
            && let Some(outermost) = machine.memory.alternatives[start..].last_mut()
        {
            outermost.weight *= 16;
        }
        let next = machine.resume(call.task, call.next);
        machine.offer(Options::Values { unknown, next, is_guided: true }, start);
        Some(machine.retry(&mut Some(self)))
    }

    pub(super) fn binding_bit(&self, number: u32) -> u64 {
        1 << (self.level.wrapping_sub(number) % 64)
    }

    /// A binding that nothing uses yet is preferred, and to be taken apart, one whose type may have parts.
    fn offer_binding(&self, machine: &mut Machine<'_>, number: u32, is_atomic: bool) {
        let weight = if self.used & self.binding_bit(number) == 0 { 3 } else { 1 };
        let weight = weight * if is_atomic && self.head.is_some() { 1 } else { 3 };
        machine.memory.alternatives.push(Alternative { number, weight });
    }

    /// False if the table may go on.
    fn list_indices(&mut self, machine: &mut Machine<'_>, mut table: Word) -> bool {
        let sort = machine.sort_of(table);
        self.level = 0;
        while table.is_node() {
            let slots = &machine.signature.forms[table.kind()].slots;
            let Some(rest) = slots.iter().position(|slot| *slot == sort) else { break };
            (table, self.level) = (machine.part(table, rest), self.level + 1);
        }
        (0..self.level).for_each(|index| self.offer_binding(machine, index, false));
        table.is_node() && self.level > 0
    }

    /// The same for names. `seen` has a bit for each that is listed.
    fn list_names(
        &self,
        machine: &mut Machine<'_>,
        mut node: Word,
        wanted: Wanted,
        seen: &mut u64,
    ) -> bool {
        let (code, signature) = (machine.code, machine.signature);
        while node.is_node() {
            let (form, mut rest) = (&signature.forms[node.kind()], None);
            // What stands beside a name is most likely what the lookup gives.
            let beside =
                form.slots.iter().position(|slot| *slot == wanted.result && *slot != form.sort);
            let beside = beside.map(|at| machine.part(node, at));
            let key = beside.map_or(0, Word::key);
            let is_atomic = beside.is_some_and(|ty| ty.is_node() && ty.address() == 0);
            for (at, sort) in form.slots.iter().copied().enumerate() {
                let part = machine.part(node, at);
                if sort == wanted.names && part.is_name() {
                    let (index, before) = (machine.index_of(part), *seen);
                    *seen |= 1 << (index % 64);
                    if (*seen != before || index >= 64)
                        && (key == 0 || wanted.key == 0 || key == wanted.key)
                    {
                        self.offer_binding(machine, index, is_atomic);
                    }
                } else if sort == form.sort && rest.is_none() {
                    rest = Some(part);
                } else if signature.holds(sort, wanted.names)
                    && !code.is_term[sort]
                    && !code.is_annotation[sort]
                    && !deep(|| self.list_names(machine, part, wanted, seen))
                {
                    return false;
                }
            }
            let Some(rest) = rest else { return true };
            node = rest;
        }
        false
    }
}
