//! Names for the entries of a table of claims, switches or rules.

/// Declares an enum whose variants name the entries of a table, `TABLE`.
///
/// ```
/// use lemmafuzz::{catalog, Claim, Entry};
///
/// catalog! {
///     enum Lemma: Claim {
///         Progress => Claim::new("progress", "Theorem 1", "a typed term is a value or steps"),
///     }
/// }
/// assert_eq!(Lemma::TABLE.len(), 1);
/// assert_eq!(Lemma::Progress.entry().id, "progress");
/// ```
///
/// Several enums can share one table, so that a rule shows which kind of switch it consults:
/// `cx.has(Repair::WeakUpdate)`, but `cx.has(Mutant::IgnoreElse)`.
///
/// ```
/// use lemmafuzz::{catalog, Entry, Grade, Switch};
///
/// catalog! {
///     const SWITCHES: [Switch] = {
///         enum Repair { WeakUpdate => Switch::repair("weak-update", Grade::Unsound, "keeps old writes") }
///         enum Mutant { IgnoreElse => Switch::mutant("ignore-else", "the branches need not agree") }
///     };
/// }
/// assert_eq!(SWITCHES[Mutant::IgnoreElse.index()].id, "ignore-else");
/// ```
#[macro_export]
macro_rules! catalog {
    ($(#[$meta:meta])* $vis:vis enum $name:ident: $entry:ty {
        $($(#[$variant_meta:meta])* $variant:ident => $value:expr),* $(,)?
    }) => {
        impl $name {
            /// The entries, in the order of the variants.
            $vis const TABLE: &'static [$entry] = &[$($value),*];
        }

        $crate::catalog!(@enums $vis, $name::TABLE, $entry, 0;
            $(#[$meta])* $name { $($(#[$variant_meta])* $variant),* });
    };

    ($(#[$table_meta:meta])* $vis:vis const $table:ident: [$entry:ty] = {
        $($(#[$meta:meta])* enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident => $value:expr),+ $(,)?
        })+
    };) => {
        $(#[$table_meta])*
        $vis const $table: &[$entry] = &[$($($value),+),+];

        $crate::catalog!(@enums $vis, $table, $entry, 0;
            $($(#[$meta])* $name { $($(#[$variant_meta])* $variant),+ })+);
    };

    (@enums $vis:vis, $table:expr, $entry:ty, $first:expr;) => {};

    (@enums $vis:vis, $table:expr, $entry:ty, $first:expr;
        $(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident),* } $($rest:tt)*
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($(#[$variant_meta])* $variant),* }

        impl $crate::Entry<$entry> for $name {
            #[inline]
            fn index(self) -> usize {
                self as usize + const { $first }
            }

            #[inline]
            fn entry(self) -> &'static $entry {
                &$table[$crate::Entry::<$entry>::index(self)]
            }
        }

        $crate::catalog!(@enums $vis, $table, $entry, $first + [$($name::$variant),*].len(); $($rest)*);
    };
}

/// A name for one entry of a table. [`catalog!`] implements it.
pub trait Entry<T>: Copy {
    /// The entry's place in its table.
    fn index(self) -> usize;
    /// The entry.
    fn entry(self) -> &'static T;
}

/// An entry of a table that was made at run time.
pub(crate) struct Numbered<T: 'static>(pub &'static [T], pub usize);

impl<T> Clone for Numbered<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Numbered<T> {}

impl<T> Entry<T> for Numbered<T> {
    fn index(self) -> usize {
        self.1
    }

    fn entry(self) -> &'static T {
        &self.0[self.1]
    }
}
