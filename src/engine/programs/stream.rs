//! The numbered programs that a search goes through.

use std::collections::VecDeque;

use super::enumerate::{Enumeration, MAX_PROGRAMS};
use super::handle::Aim;
use super::{Handle, Program, RuleSet};
use crate::engine::support::panics::{Caught, catch, refuse};
use crate::engine::support::{Choices, Error};

/// Starts the line of an error that gives a command. The command line puts its own name there.
pub(crate) const REPLAY: &str = "\n  replay: lemmafuzz ";

/// A search makes this many programs in a row, which keeps the generator's code in the cache, but
/// only once it has gone so far that those it may not need cost little.
const AHEAD: u64 = 16;
const AHEAD_FROM: u64 = 256;

/// Program `index` of a stream is the same on any thread or machine.
pub(crate) enum Stream {
    /// The corpus as it is; then generated programs, half of them replaced by edits of the corpus.
    Random {
        calculus: Handle,
        aim: Aim,
        seed: u64,
        scale: usize,
        corpus: Vec<Program>,
    },
    Exhaustive(Enumeration),
}

impl Stream {
    /// `is_bounded` says whether a count or a time will end the search if the programs do not run out.
    pub fn exhaustive(
        calculus: Handle,
        aim: Aim,
        size: usize,
        is_bounded: bool,
    ) -> Result<Stream, Error> {
        let programs = calculus.0.maker.enumerate(aim, size, MAX_PROGRAMS);
        if calculus.0.maker.enumerate(aim, usize::MAX, 0).len() == 0 {
            return Err(Error(format!("`{}` has no enumeration of its programs", calculus.name())));
        }
        if programs.len() > MAX_PROGRAMS && !is_bounded {
            return Err(Error(format!(
                "there are more than {MAX_PROGRAMS} programs of up to {size} nodes, which is the limit; \
                 take a size of at most {}, or bound the search by a count or a time",
                programs.size_covered_by(MAX_PROGRAMS)
            )));
        }
        Ok(Stream::Exhaustive(programs))
    }

    pub fn len(&self) -> Option<u64> {
        match self {
            Stream::Random { .. } => None,
            Stream::Exhaustive(programs) => Some(programs.len()),
        }
    }

    /// The size up to which the first `count` programs are all that there are.
    pub fn size_covered_by(&self, count: u64) -> Option<usize> {
        match self {
            Stream::Random { .. } => None,
            Stream::Exhaustive(programs) => Some(programs.size_covered_by(count)),
        }
    }

    /// `None` if the enumeration has a tree there that is not well formed.
    pub fn program(&self, index: u64) -> Option<Program> {
        catch(|| self.make(index)).unwrap_or_else(|caught| self.blame(index, caught))
    }

    /// As [`program`](Stream::program), for a caller who asks for each index in turn, up to `end`.
    pub fn in_turn(&self, end: u64) -> impl FnMut(u64) -> Option<Program> {
        let mut made = VecDeque::new();
        move |index| {
            if made.is_empty() && index >= AHEAD_FROM {
                // A panic is raised again in its turn, so that it hides no earlier counterexample.
                let indices = index..end.min(index.saturating_add(AHEAD));
                made.extend(indices.map_while(|index| catch(|| self.make(index)).ok()));
            }
            made.pop_front().unwrap_or_else(|| self.program(index))
        }
    }

    #[cold]
    fn blame(&self, index: u64, caught: Caught) -> ! {
        match self {
            Stream::Random { calculus, seed, scale, corpus, .. } => {
                let place = (*seed, index, *scale);
                refuse(generator_failure(*calculus, place, caught, corpus.is_empty()))
            }
            Stream::Exhaustive(_) => refuse(format_args!(
                "at index {index} of the enumeration, {}\n  the same command repeats it",
                caught.blaming("the calculus")
            )),
        }
    }

    fn make(&self, index: u64) -> Option<Program> {
        match self {
            Stream::Exhaustive(programs) => programs.program(index),
            Stream::Random { corpus, .. } if index < corpus.len() as u64 => {
                Some(corpus[index as usize].clone())
            }
            Stream::Random { calculus, aim, seed, scale, corpus } => {
                let choices = &mut Choices::seeded(*seed, index).scaled(*scale);
                let edits_corpus = !corpus.is_empty() && choices.chance(1, 2);
                let edited =
                    edits_corpus.then(|| choices.pick(corpus).edited(choices, corpus)).flatten();
                Some(edited.unwrap_or_else(|| calculus.0.maker.generate(*aim, choices)))
            }
        }
    }
}

impl RuleSet {
    /// Program `index` of `seed`, or an error that says how to repeat the generator's panic.
    pub(crate) fn generated(self, seed: u64, index: u64) -> Result<Program, Error> {
        self.generated_at_scale(seed, index, 1)
    }

    pub(crate) fn generated_at_scale(
        self,
        seed: u64,
        index: u64,
        scale: usize,
    ) -> Result<Program, Error> {
        let (calculus, choices) =
            (self.calculus(), &mut Choices::seeded(seed, index).scaled(scale));
        catch(|| calculus.0.maker.generate(self.aim(u64::MAX), choices)).map_err(|caught| {
            Error(generator_failure(calculus, (seed, index, scale), caught, true))
        })
    }
}

/// What a command needs after its seed to give the same programs.
pub(crate) fn scale_flag(scale: usize) -> String {
    if scale == 1 { String::new() } else { format!(" --scale {scale}") }
}

/// `gen` repeats it only if no corpus took part.
fn generator_failure(
    calculus: Handle,
    (seed, index, scale): (u64, u64, usize),
    caught: Caught,
    by_gen: bool,
) -> String {
    let (name, scale) = (calculus.argument(), scale_flag(scale));
    let why = caught.blaming(format_args!("the generator of `{name}`"));
    let repeat = match by_gen {
        true => format!("{REPLAY}gen {name} --seed {seed}{scale} --first {index} --count 1"),
        false => "\n  the same command, with the same corpus, repeats it".to_owned(),
    };
    format!("at seed {seed}, index {index}, {why}{repeat}")
}
