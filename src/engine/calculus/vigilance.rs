//! What a context looks out for whenever the rules consult it: a stack that is running out, and an
//! entry that is not in the calculus's table. One comparison serves for both.

use super::{Claim, Context, Entry, Rule, Switch};
use crate::engine::support::panics::refuse;
use crate::engine::support::stack;

/// What a table of a calculus lists.
pub(super) trait Listed: Sized + 'static {
    const KIND: &str;
    const TABLE: &str;
    fn id(&self) -> &'static str;
    fn table(cx: &Context) -> &'static [Self];
}

macro_rules! listed {
    ($($entry:ty: $kind:literal, $id:ident, $constant:literal, $table:ident;)*) => {$(
        impl Listed for $entry {
            const KIND: &str = $kind;
            const TABLE: &str = $constant;

            fn id(&self) -> &'static str {
                self.$id
            }

            fn table(cx: &Context) -> &'static [Self] {
                cx.$table
            }
        }
    )*};
}

listed! {
    Claim: "claim", id, "Calculus::CLAIMS", claim_table;
    Switch: "switch", id, "Calculus::SWITCHES", switch_table;
    Rule: "rule", name, "Calculus::RULES", rule_table;
}

impl Context {
    /// Called before the rules run, on their stack.
    #[inline]
    pub(crate) fn watch_this_stack(&self) {
        self.wary_below.set(if self.checks_entries.get() { usize::MAX } else { stack::red_line() });
    }

    /// True for every recorded step, and seldom in a search.
    #[inline(always)]
    pub(super) fn is_wary(&self) -> bool {
        stack::here() < self.wary_below.get()
    }

    /// The place of `entry` in its table.
    #[inline(always)]
    pub(super) fn place<T: Listed>(&self, entry: impl Entry<T>) -> usize {
        if self.is_wary() {
            self.inspect(entry);
        }
        entry.index()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn inspect<T: Listed>(&self, entry: impl Entry<T>) {
        stack::require(stack::has_room());
        let (id, table) = (entry.entry().id(), T::table(self));
        let is_it = |listed: &T| std::ptr::eq(listed.id(), id) || listed.id() == id;
        if table.get(entry.index()).is_some_and(is_it) {
            return;
        }
        let (kind, constant) = (T::KIND, T::TABLE);
        refuse(if table.is_empty() {
            format!(
                "the rules use the {kind} `{id}`, but `{constant}` is left out; set it to the table"
            )
        } else {
            format!(
                "the rules use the {kind} `{id}`, which is from another table than `{constant}`; \
                 declare them all in one `catalog!`, where several enums can share a table"
            )
        })
    }
}
