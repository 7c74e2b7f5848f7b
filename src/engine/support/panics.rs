//! Turns a panic in a calculus into a finding, or into an error that says whose fault it is.
//!
//! Some faults are met deep inside rules that return no `Result`: a mistake in a table, or a stack
//! that runs out. They [`refuse`], which unwinds. A search and a command return that as an [`Error`];
//! for the functions that cannot fail it stays a panic with the same message.

use std::any::Any;
use std::cell::Cell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Error;

/// Stands for the claim of a finding that is a panic.
pub(crate) const PANIC: &str = "panic";

/// Marks a refusal. It is text so that any panic hook can print it.
const REFUSAL: &str = "lemmafuzz cannot go on: ";

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    /// Where the last panic that the hook kept quiet about was raised.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

static REFUSALS_ARE_REPORTED: AtomicBool = AtomicBool::new(false);

pub(crate) enum Caught {
    Panic(String),
    Refusal(String),
}

impl Caught {
    fn of(payload: &(dyn Any + Send)) -> Caught {
        let message = (payload.downcast_ref::<String>().map(String::as_str))
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        match message.strip_prefix(REFUSAL) {
            Some(why) => Caught::Refusal(why.to_owned()),
            None => Caught::Panic(message.to_owned()),
        }
    }

    /// In words, given what was running.
    pub fn blaming(self, culprit: impl Display) -> String {
        match self {
            Caught::Refusal(why) => why,
            Caught::Panic(message) => {
                let place = PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
                format!("{culprit} panics{place}: {message}")
            }
        }
    }
}

/// Ends the search or the command, with this error.
#[cold]
pub(crate) fn refuse(why: impl Display) -> ! {
    panic!("{REFUSAL}{why}")
}

#[inline]
pub(crate) fn catch<R>(body: impl FnOnce() -> R) -> Result<R, Caught> {
    let was_catching = CATCHING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(body));
    CATCHING.set(was_catching);
    result.map_err(|payload| Caught::of(&*payload))
}

/// Catches a refusal, and lets any other panic pass.
pub(crate) fn attempt<R>(body: impl FnOnce() -> R) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|payload| match Caught::of(&*payload) {
        Caught::Refusal(why) => Error(why),
        Caught::Panic(_) => resume_unwind(payload),
    })
}

/// Keeps the panics that we catch from the panic hook, which still gets all others. Shrinking a panic
/// raises it thousands of times, and libFuzzer's hook would abort at the first.
pub(crate) fn silence_caught_panics() {
    static WRAPPED: Once = Once::new();
    if !cfg!(panic = "unwind") || std::thread::panicking() {
        return;
    }
    WRAPPED.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            let is_refusal = || matches!(Caught::of(info.payload()), Caught::Refusal(_));
            if CATCHING.get() {
                PLACE.set(info.location().map(ToString::to_string));
            } else if !(REFUSALS_ARE_REPORTED.load(Ordering::Relaxed) && is_refusal()) {
                report(info);
            }
        }));
    });
}

/// Silences refusals too, for a caller that will [`attempt`] everything and report them itself.
pub(crate) fn silence_refusals() {
    REFUSALS_ARE_REPORTED.store(true, Ordering::Relaxed);
    silence_caught_panics();
}
