//! The settings of one case.

use crate::Choices;

/// How one case is to be built. Each is drawn anew, since different bugs need different ones.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// About how many forms have parts.
    pub size: u16,
    /// Whether most of the size goes into a chain of bindings.
    pub is_chained: bool,
    /// In how many of 16 places a shape is planted.
    pub shapes: usize,
    /// In how many of 16 places a variable is put to use, if there is one.
    pub uses: usize,
    /// Whether what a chain binds is in normal form, so that each link makes or uses a value.
    pub is_normal: bool,
    /// Whether a comparison of types that could go several ways waits until both are known.
    pub is_patient: bool,
    /// Whether every number that no rule determines is 0, so that they meet.
    pub has_zeros: bool,
    /// The weight of a rule such as subsumption, where most have 12.
    pub detours: u32,
    /// Whether a side condition on unknown types is solved at once, rather than when it has to be.
    pub hurries_judgments: bool,
    pub hurries_functions: bool,
    /// For a near miss: the clause and the premise that one use of it goes without.
    pub waived: Option<(u32, u8)>,
}

pub fn any_style(choices: &mut Choices<'_>) -> Style {
    let most = choices.weighted(&[(24, 3), (24, 8), (13, 16), (2, 28), (1, 60)]);
    let size = choices.between(0, most).max(choices.between(0, most)) as u16;
    let is_chained = size > 5 && choices.chance(1, 2);
    Style {
        size,
        is_chained,
        is_normal: is_chained && choices.chance(1, 2),
        is_patient: choices.chance(3, 4),
        has_zeros: choices.chance(2, 5),
        shapes: choices.weighted(&[(1, 0), (2, 4), (2, 8), (1, 13)]),
        uses: choices.weighted(&[(1, 0), (2, 6), (2, 12)]),
        detours: choices.weighted(&[(2, 2), (2, 8), (1, 24)]),
        hurries_judgments: choices.chance(1, 5),
        hurries_functions: choices.chance(3, 4),
        waived: None,
    }
}
