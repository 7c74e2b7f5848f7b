//! The source of bounded choices that every generator draws from.

use arbitrary::Unstructured;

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
    /// The choices behind program `index` of `seed`.
    pub fn seeded(seed: u64, index: u64) -> Self {
        let state = scramble(scramble(seed ^ 0x9e37_79b9_7f4a_7c15).wrapping_add(index));
        Choices { source: Source::Seeded(fastrand::Rng::with_seed(state)) }
    }

    /// Choices decoded from bytes.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Choices { source: Source::Bytes(Unstructured::new(bytes)) }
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
        let mut choices = Choices {
            source: Source::Recorded(Box::new(Choices::seeded(seed, index)), Vec::new()),
        };
        generate(&mut choices);
        match choices.source {
            Source::Recorded(_, bytes) => bytes,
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
