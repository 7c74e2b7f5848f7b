//! The source of bounded choices that every generator draws from.

use arbitrary::Unstructured;

/// One program in this many is [`ENLARGEMENT`] times the usual size. Claims about every state take
/// quadratic time, so even these few are a noticeable part of a search.
const ENLARGED_ODDS: usize = 256;
const ENLARGEMENT: usize = 10;
/// The last of a fuzzer's bytes, if its program is one of those.
const LARGE: u8 = u8::MAX;
/// Above this, programs would pass the limit on nodes.
pub(crate) const MAX_SCALE: usize = 100;

const TAIL_ODDS: usize = 16;
/// Every tail is shorter than this, and so is their sum in a program of the usual size.
const TAIL_BOUND: usize = 128;

/// Bounded choices from a seeded RNG, a fuzzer's bytes or quickcheck.
///
/// Choice 0 must be the simplest: once a fuzzer's bytes run out, every choice is 0, and the
/// generator must still end.
///
/// ```
/// use lemmafuzz::Choices;
/// let mut choices = Choices::from_bytes(&[]);
/// assert_eq!(choices.weighted(&[(0, "guarded off"), (1, "leaf"), (9, "node")]), "leaf");
/// assert!(!choices.chance(9, 10));
/// ```
pub struct Choices<'a> {
    source: Source<'a>,
    /// The scale that was asked for, and that of the current program.
    least_scale: usize,
    scale: usize,
    /// What the tails of the current program may still add.
    tails_left: usize,
    /// The seed and the index, if it has them.
    number: (u64, u64),
}

enum Source<'a> {
    Seeded(fastrand::Rng),
    Bytes(Unstructured<'a>),
    Recorded(Box<Choices<'static>>, Vec<u8>),
}

/// The SplitMix64 finaliser: neighbouring seeds must give unrelated streams.
fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl<'a> Choices<'a> {
    #[inline]
    fn new(source: Source<'a>) -> Self {
        Choices { source, least_scale: 1, scale: 1, tails_left: TAIL_BOUND - 1, number: (0, 0) }
    }

    /// The choices behind program `index` of `seed`.
    #[inline]
    pub fn seeded(seed: u64, index: u64) -> Self {
        let state = scramble(scramble(seed ^ 0x9e37_79b9_7f4a_7c15).wrapping_add(index));
        Choices {
            number: (seed, index),
            ..Choices::new(Source::Seeded(fastrand::Rng::with_seed(state)))
        }
    }

    /// Choices decoded from bytes.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Choices::new(Source::Bytes(Unstructured::new(bytes)))
    }

    /// The choices of a search with this `--scale`.
    #[inline]
    pub(crate) fn scaled(mut self, scale: usize) -> Self {
        self.least_scale = scale;
        self.set_scale(scale);
        self
    }

    /// Starts a program, and decides whether it is one of the few large ones.
    #[inline]
    pub(crate) fn begin_program(&mut self) {
        let factor = if self.draws_large() { ENLARGEMENT } else { 1 };
        self.set_scale(MAX_SCALE.min(factor * self.least_scale));
    }

    /// It takes no byte, so a fuzzer's stored inputs mean the same to a generator that ignores the scale.
    fn draws_large(&mut self) -> bool {
        match &mut self.source {
            Source::Seeded(_) => self.chance(1, ENLARGED_ODDS),
            Source::Bytes(bytes) => {
                bytes.peek_bytes(bytes.len()).and_then(<[u8]>::last) == Some(&LARGE)
            }
            Source::Recorded(seeded, _) => seeded.draws_large(),
        }
    }

    #[inline]
    pub(crate) fn set_scale(&mut self, scale: usize) {
        (self.scale, self.tails_left) = (scale, scale * (TAIL_BOUND - 1));
    }

    /// How many times the usual size this program should be. Multiply its size by this.
    ///
    /// It is the K of `--scale K`, which is 1 unless given. For one program in 256 it is ten times
    /// that, up to 100.
    #[inline]
    pub fn scale(&self) -> usize {
        self.scale
    }

    /// How early in its search this program comes: 3 for the first few, and 0 from program 256 on.
    /// A generator that starts small finds shallow bugs sooner.
    pub(crate) fn earliness(&mut self) -> usize {
        match &mut self.source {
            Source::Seeded(_) => {
                [8, 40, 256].into_iter().filter(|end| self.number.1 < *end).count()
            }
            Source::Bytes(_) => self.below(4),
            Source::Recorded(seeded, bytes) => {
                let earliness = seeded.earliness();
                bytes.push(earliness as u8);
                earliness
            }
        }
    }

    /// A seed that each `size` programs in a row share, for a costly part that they can have in common.
    pub(crate) fn seed_of_group(&mut self, size: u64) -> u64 {
        let (seed, index) = self.number;
        match &mut self.source {
            Source::Seeded(_) => scramble(scramble(seed).wrapping_add(index / size)) >> 40,
            Source::Bytes(_) => self.below(1 << 24) as u64,
            Source::Recorded(seeded, bytes) => {
                let shared = seeded.seed_of_group(size);
                bytes.extend(&shared.to_be_bytes()[5..]);
                shared
            }
        }
    }

    /// What to add to a length, an arity, a depth or a pool of names or constants, so that it has no
    /// hard cap behind which a bug could hide.
    ///
    /// It is 0 fifteen times in 16. It is at least 8 once in 250 draws, and at least 64 once in 4,000.
    /// The tails of one program add up to less than 128 times its [`scale`](Choices::scale), so a
    /// recursion that only they prolong ends. Spend them along one path: a full tree of that depth would not.
    ///
    /// ```
    /// let arms = |index| {
    ///     let mut choices = lemmafuzz::Choices::seeded(0, index);
    ///     choices.between(1, 3) + choices.tail()
    /// };
    /// assert!((0..1000).map(arms).filter(|arms| *arms <= 3).count() > 900);
    /// assert!((0..1000).map(arms).any(|arms| arms > 8));
    /// ```
    #[inline]
    pub fn tail(&mut self) -> usize {
        if self.chance(1, TAIL_ODDS) { self.long_tail() } else { 0 }
    }

    #[inline(never)]
    fn long_tail(&mut self) -> usize {
        let mut least = 1;
        while 2 * least < TAIL_BOUND && self.chance(2, 5) {
            least *= 2;
        }
        let tail = (least + self.below(least)).min(self.tails_left);
        self.tails_left -= tail;
        tail
    }

    pub(crate) fn bytes_left(&self) -> usize {
        match &self.source {
            Source::Bytes(bytes) => bytes.len(),
            Source::Seeded(_) | Source::Recorded(..) => 0,
        }
    }

    /// Runs `generate` on seeded choices, and gives the bytes from which it would make the same ones.
    pub(crate) fn record(
        seed: u64,
        index: u64,
        generate: impl FnOnce(&mut Choices<'_>),
    ) -> Vec<u8> {
        let seeded = Box::new(Choices::seeded(seed, index));
        let mut choices = Choices::new(Source::Recorded(seeded, Vec::new()));
        generate(&mut choices);
        match choices.source {
            Source::Recorded(_, mut bytes) => {
                bytes.push(if choices.scale > 1 { LARGE } else { 0 });
                bytes
            }
            Source::Seeded(_) | Source::Bytes(_) => Vec::new(),
        }
    }

    /// A number below `bound`, or 0 if there is none.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        if bound <= 1 {
            return 0;
        }
        match &mut self.source {
            Source::Seeded(rng) => ((u128::from(rng.u64(..)) * bound as u128) >> 64) as usize,
            _ => self.below_slowly(bound),
        }
    }

    /// Kept out of line, since `below` is inlined all over every generator.
    #[inline(never)]
    fn below_slowly(&mut self, bound: usize) -> usize {
        match &mut self.source {
            Source::Seeded(_) => self.below(bound),
            Source::Bytes(bytes) => bytes.int_in_range(0..=bound - 1).unwrap_or(0),
            Source::Recorded(seeded, bytes) => {
                let choice = seeded.below(bound);
                // `int_in_range` reads, most significant first, just the bytes that its range needs.
                let unneeded = (bound - 1).leading_zeros() as usize / 8;
                bytes.extend(&choice.to_be_bytes()[unneeded..]);
                choice
            }
        }
    }

    /// A number from `low` to `high`, both included.
    #[inline]
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high.saturating_sub(low) + 1)
    }

    /// True `times` in `out_of`. False is the simple choice.
    #[inline]
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.below(out_of) + times >= out_of
    }

    /// One of the options.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub fn pick<'o, T>(&mut self, options: &'o [T]) -> &'o T {
        &options[self.below(options.len())]
    }

    /// One of the options, in proportion to its weight. A guard is a weight of 0, as in
    /// `3 * usize::from(allowed)`.
    ///
    /// # Panics
    /// If every weight is 0.
    #[inline]
    pub fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let mut ticket = self.below(options.iter().map(|(weight, _)| weight).sum());
        for &(weight, option) in options {
            if ticket < weight {
                return option;
            }
            ticket -= weight;
        }
        panic!("a weighted choice needs an option whose weight is not 0")
    }

    /// Shares a size budget among `N` children.
    ///
    /// ```
    /// let [left, right] = lemmafuzz::Choices::seeded(1, 0).split(10);
    /// assert_eq!(left + right, 10);
    /// ```
    #[inline]
    pub fn split<const N: usize>(&mut self, budget: usize) -> [usize; N] {
        let mut cuts: [usize; N] =
            std::array::from_fn(
                |child| if child + 1 == N { budget } else { self.below(budget + 1) },
            );
        cuts.sort_unstable();
        let mut previous = 0;
        cuts.map(|cut| cut - std::mem::replace(&mut previous, cut))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_are_rare_long_and_bounded_in_sum() {
        let tails = Vec::from_iter((0..100_000).map(|index| Choices::seeded(1, index).tail()));
        let at_least = |least| tails.iter().filter(|tail| **tail >= least).count();
        assert!((5900..6600).contains(&at_least(1)));
        assert!((320..480).contains(&at_least(8)));
        assert!((10..45).contains(&at_least(64)));
        assert_eq!(at_least(128), 0);

        let mut choices = Choices::seeded(1, 0).scaled(2);
        assert_eq!((0..100_000).map(|_| choices.tail()).sum::<usize>(), 254);
        assert_eq!(Choices::from_bytes(&[]).tail(), 0);
    }

    #[test]
    fn recorded_bytes_give_the_same_scale_and_choices() {
        let program = |choices: &mut Choices<'_>| {
            choices.begin_program();
            (choices.scale(), choices.below(256), choices.tail())
        };
        for index in 0..2000 {
            let bytes = Choices::record(1, index, |choices| _ = program(choices));
            assert_eq!(
                program(&mut Choices::from_bytes(&bytes)),
                program(&mut Choices::seeded(1, index))
            );
        }
    }

    #[test]
    fn a_few_programs_are_ten_times_as_large() {
        for (asked, large) in [(1, 10), (3, 30), (20, 100)] {
            let mut choices = Choices::seeded(1, 0).scaled(asked);
            let scales = (0..25_600).map(|_| {
                choices.begin_program();
                choices.scale()
            });
            let others = Vec::from_iter(scales.filter(|scale| *scale != asked));
            assert!((70..130).contains(&others.len()) && others.iter().all(|it| *it == large));
        }
    }
}
