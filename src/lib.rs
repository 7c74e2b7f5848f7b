//! A test oracle and fuzzer for mechanized semantics.
//!
//! A [`Calculus`] brings a syntax, a generator and some claims, such as a paper's lemmas. A
//! [`Search`] tests the claims on generated programs and shrinks what fails.
//!
//! ```
//! use lemmafuzz::{Calculus, Choices, Claim, Context, Evidence, Handle, Name, Node, Property, Search, Syntax};
//!
//! #[derive(Clone, PartialEq)]
//! enum Term { Num(u8), Var(Name), Minus(Box<Term>, Box<Term>) }
//!
//! impl std::fmt::Display for Term {
//!     fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
//!         match self {
//!             Term::Num(n) => write!(f, "{n}"),
//!             Term::Var(x) => write!(f, "{x}"),
//!             Term::Minus(a, b) => write!(f, "({a} - {b})"),
//!         }
//!     }
//! }
//!
//! // This is all that the shrinker needs.
//! impl Syntax for Term {
//!     fn describe(&mut self) -> Node<'_, Term> {
//!         match self {
//!             Term::Num(_) => Node::new(),
//!             Term::Var(x) => Node::variable(x),
//!             Term::Minus(a, b) => Node::new().child(a).child(b),
//!         }
//!     }
//!     fn variable(name: Name) -> Term { Term::Var(name) }
//!     fn leaves() -> Vec<Term> { vec![Term::Num(0), Term::Num(1)] }
//! }
//!
//! fn value(term: &Term) -> Option<i64> {
//!     match term {
//!         Term::Num(n) => Some(i64::from(*n)),
//!         Term::Var(_) => None,
//!         Term::Minus(a, b) => Some(value(a)? - value(b)?),
//!     }
//! }
//!
//! lemmafuzz::catalog! {
//!     enum Lemma: Claim { Natural => Claim::new("natural", "Lemma 1", "no value is negative") }
//! }
//!
//! struct Arithmetic;
//!
//! impl Calculus for Arithmetic {
//!     type Term = Term;
//!     const NAME: &str = "arithmetic";
//!     const CLAIMS: &[Claim] = Lemma::TABLE;
//!
//!     fn generate(choices: &mut Choices<'_>) -> Term {
//!         let number = |choices: &mut Choices<'_>| Term::Num(choices.below(10) as u8);
//!         let first = number(choices);
//!         (0..choices.below(8)).fold(first, |rest, _| Term::Minus(number(choices).into(), rest.into()))
//!     }
//!
//!     fn check(term: &Term, cx: &Context) {
//!         let Some(n) = value(term) else { return cx.give_up("stuck") };
//!         cx.ensure(Lemma::Natural, "sign", n >= 0, || Evidence::new(format!("the value is {n}")));
//!     }
//! }
//!
//! let property = Property::new(Handle::of::<Arithmetic>().published());
//! let found = Search::new(property).run()?.counterexample.expect("the lemma is false");
//! assert_eq!(found.program.to_string(), "(0 - 1)");
//! # Ok::<(), lemmafuzz::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | test a `.rules` file, with no calculus in Rust | [`Handle::load`], [`Handle::from_rules`] |
//! | describe a syntax | [`Syntax`], [`Node`], [`Name`]; to parse it, [`Tokens`]; to enumerate it, [`Form`] |
//! | write a generator | [`Choices`], [`Scope`] |
//! | work with names | [`substitute`], [`free_names`], [`equal_up_to_renaming`], [`rename_apart`] |
//! | write rules and claims | [`catalog!`], [`Claim`], [`Switch`], [`Rule`], [`Context`], [`Step`], [`Evidence`]; to bound their work, [`Budget`] |
//! | check, search and shrink | [`Handle`], [`RuleSet`], [`Property`], [`Search`] |
//! | fuzz, or use quickcheck | [`Generated`], [`Property::assert`], [`Property::from_env`] |
//! | test the calculus itself | [`Handle::run_standard_tests`] |
//! | keep a regression test | [`Counterexample::to_file`], [`Regression`] |
//! | get the whole command line | `cli::run`, with the default feature `cli` |
//! | search faster | `Allocator`, with the feature `allocator`, which `cli` implies |
//!
//! Four papers are built in, as [`calculi`].

pub mod calculi;
#[cfg(feature = "cli")]
pub mod cli;
mod engine;
mod model;
#[cfg(feature = "cli")]
mod report;

pub use engine::*;
/// The allocator of the `lemmafuzz` command. A search builds and frees small trees all the time, which
/// the system's is slow at. Which allocator it is may change. Only a binary or a test can choose it:
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: lemmafuzz::Allocator = lemmafuzz::Allocator;
/// ```
#[cfg(feature = "allocator")]
pub use mimalloc::MiMalloc as Allocator;
