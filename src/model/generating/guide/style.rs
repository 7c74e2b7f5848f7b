//! The settings of one case.

use crate::Choices;
use crate::model::compiling::{LemmaCode, Wish};

/// How one case is to be built. Each is drawn anew, since different bugs need different ones.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// About how many forms have parts.
    pub size: u16,
    pub wish: Wish,
    /// Whether it is one of the first few cases of a search.
    pub is_among_first: bool,
    /// In how many of 16 places a shape is planted.
    pub shapes: usize,
    /// In how many of 16 places a variable is put to use, if there is one.
    pub uses: usize,
    /// How much more each binding may take, so that what it binds in turn is used.
    pub spare: u16,
    /// Whether a chain keeps coming back to its first binding.
    pub has_focus: bool,
    /// In how many of 4 places the parts are built last to first.
    pub reverses: usize,
    /// Two bits for each rule, which make it rare or common in this case.
    pub taste: u64,
    /// Whether a comparison of types that could go several ways waits until both are known.
    pub is_patient: bool,
    /// Whether every number that no rule determines is 0, so that they meet.
    pub has_zeros: bool,
    /// The weight of a rule such as subsumption, where most have 12.
    pub detours: u32,
    /// In how many of 8 places a side condition on unknown types is solved at once, rather than when it has to be.
    pub hurries_judgments: usize,
    /// The weight of making two types the same to compare them, where other ways have 4.
    pub reflexivity: u32,
    /// Whether the declarations are fixed, and only terms are still to be built.
    pub has_table: bool,
    /// Whether the arguments of a function are guessed at once.
    pub hurries_functions: bool,
    /// For a near miss: the clause and the premise that one use of it goes without.
    pub waived: Option<(u32, u8)>,
    /// What the smallest part may cost, which is more beside a large table.
    pub least_fuel: i64,
}

/// As a taste: each rule has its usual weight.
const PLAIN: u64 = 0x5555_5555_5555_5555;

impl Style {
    #[inline]
    pub fn taste_for(&self, clause: u32) -> u32 {
        [1, 4, 4, 16][(self.taste >> (clause % 32 * 2)) as usize % 4]
    }

    pub fn fuel_for(&self, size: u16, wish: Wish) -> i64 {
        let more = match wish {
            Wish::Chain(links) => 4 * i64::from(links),
            Wish::Under(binders) => i64::from(binders),
            Wish::Exercise => 6,
            _ => 0,
        };
        self.least_fuel + (40 + self.least_fuel / 2) * (i64::from(size + self.spare / 2) + more)
    }

    /// For a part whose type must be known as soon as it is built.
    pub fn eager(self) -> Style {
        Style {
            is_patient: false,
            hurries_judgments: 8,
            reflexivity: 2,
            detours: 8,
            size: 0,
            ..self
        }
    }

    /// For a case that failed to be built in this style.
    pub fn retried(self, choices: &mut Choices<'_>) -> Style {
        let size = self.size * 3 / 4 + u16::from(self.size < 2);
        let wish = if choices.chance(1, 3) { Wish::Any } else { self.wish };
        Style { size, wish, spare: self.spare, waived: self.waived, ..any_style(choices) }
    }

    /// The first cases of a search are small.
    pub fn for_lemma(mut self, lemma: &LemmaCode, choices: &mut Choices<'_>) -> Style {
        // What only a run shows takes several steps: one to make a value, and some to use it.
        let (plain, chains, exercises, redexes) = match lemma {
            LemmaCode { has_sharing: true, .. } => (4, 5, 7, 1),
            LemmaCode { has_run: true, .. } => (4, 1, 11, 1),
            _ => (9, 1, 2, 6),
        };
        let earliness = choices.earliness();
        self.is_among_first = earliness == 3;
        let (most, most_links) = [(u16::MAX, 8), (10, 3), (5, 2), (3, 1)][earliness];
        if lemma.has_run && earliness < 2 && choices.chance(3, 5) {
            self.spare = 6;
            self.hurries_judgments = self.hurries_judgments.max(6 * choices.below(2));
        }
        self.wish = choices.weighted(&[
            (plain, Wish::Any),
            (chains, Wish::Chain(0)),
            (exercises, Wish::Exercise),
            (redexes, Wish::Redex),
            (14 * usize::from(lemma.goes_under_binders), Wish::Under(0)),
        ]);
        match &mut self.wish {
            Wish::Chain(links) => {
                let most = if lemma.has_run { most_links } else { most_links.min(2) };
                let drawn = choices.weighted(&[(3, 1), (3, 2), (3, 3), (2, 4), (1, 6)]);
                let drawn = (drawn + usize::from(self.has_focus)).min(most);
                *links = (drawn * choices.scale()).min(255) as u8;
            }
            Wish::Under(binders) => {
                *binders = choices.weighted(&[(3, 1), (3, 2), (1, 3)]);
                self.size += choices.between(1, 2) as u16;
                self.hurries_judgments = self.hurries_judgments.max(6 * choices.below(2));
            }
            Wish::Exercise => self.size = self.size.min(4) + choices.below(4) as u16,
            _ => {}
        }
        Style { size: self.size.min(most) * choices.scale() as u16, ..self }
    }
}

/// Sizes get about equal shares of the time, so small ones are the most common.
pub fn any_style(choices: &mut Choices<'_>) -> Style {
    let (least, most) =
        choices.weighted(&[(12, (1, 2)), (22, (3, 4)), (14, (5, 8)), (5, (9, 16)), (1, (17, 48))]);
    let size = choices.between(least, most) as u16;
    let bits = |choices: &mut Choices<'_>| {
        (0..4).fold(0, |all, _| all << 16 | choices.below(1 << 16) as u64)
    };
    Style {
        size,
        wish: Wish::Any,
        is_among_first: false,
        spare: 1,
        has_focus: choices.chance(3, 5),
        is_patient: choices.chance(4, 5),
        has_zeros: choices.chance(2, 5),
        shapes: choices.weighted(&[(1, 0), (2, 4), (2, 8), (1, 13)]),
        uses: choices.weighted(&[(1, 0), (2, 6), (3, 12)]),
        reverses: choices.weighted(&[(2, 0), (1, 2), (1, 4)]),
        taste: if choices.chance(1, 2) { bits(choices) } else { PLAIN },
        detours: choices.weighted(&[(2, 2), (2, 8), (1, 24)]),
        hurries_judgments: choices.weighted(&[(5, 0), (2, 5), (2, 8)]),
        reflexivity: choices.weighted(&[(1, 1), (1, 4), (1, 40)]),
        has_table: false,
        hurries_functions: choices.chance(1, 2),
        waived: None,
        least_fuel: 250,
    }
}
