//! What one program may use, and how much of it. Leaving features out lets the others meet more often.

use crate::Choices;

/// The numbers are weights, and 0 turns a feature off.
pub(super) struct Style {
    pub(super) size: usize,
    pub(super) operators: usize,
    pub(super) cases: usize,
    pub(super) references: usize,
    pub(super) functions: usize,
    pub(super) recursion: usize,
    /// Of nested expressions, as opposed to variables and constants, among small operands.
    pub(super) nesting: usize,
    /// Whether the program is a sequence of statements rather than one expression.
    pub(super) is_sequence: bool,
    /// How deep arrows nest in a new type. At 1, no function takes or returns a function.
    pub(super) order: usize,
    /// Whether most parameters are themselves functions, down to that order.
    pub(super) has_towers: bool,
    /// How many in eight of a tower's arrows nest on the right.
    pub(super) currying: usize,
    /// Whether each function starts by using its parameter to the end, so that a run gets to every
    /// part of a tower.
    pub(super) is_thorough: bool,
    /// Whether a `case` often has many arms, so that many cells, writes or functions meet.
    pub(super) is_wide: bool,
    /// The greatest number that is written.
    pub(super) greatest: usize,
    pub(super) annotates: bool,
    /// Whether an operand now and then gets another type than it should.
    pub(super) strays: bool,
    /// Whether a variable is now and then free.
    pub(super) is_open: bool,
    /// Whether some cells hold functions.
    pub(super) stores_functions: bool,
    /// Whether a function that returns its argument's type is used at other base types too.
    pub(super) is_generic: bool,
}

impl Style {
    pub(super) fn draw(choices: &mut Choices<'_>) -> Style {
        let functions = *choices.pick(&[0, 2, 4, 6]);
        let largest = *choices.pick(&[16, 28, 40, 56]);
        let has_towers = functions > 0 && choices.chance(1, 12);
        Style {
            size: choices.between(largest / 3, largest) * choices.scale(),
            operators: *choices.pick(&[0, 1, 1, 3]),
            cases: *choices.pick(&[0, 1, 2, 5]),
            references: *choices.pick(&[0, 2, 4, 4, 6, 6]),
            functions,
            recursion: if functions > 0 { *choices.pick(&[0, 0, 0, 1, 2]) } else { 0 },
            nesting: *choices.pick(&[1, 2, 4]),
            is_sequence: choices.chance(2, 3),
            order: match has_towers {
                true => choices.between(3, 4) + choices.tail(),
                false => *choices.pick(&[1, 3]),
            },
            has_towers,
            currying: if has_towers { *choices.pick(&[0, 0, 2, 7]) } else { 0 },
            is_thorough: has_towers && choices.chance(2, 3),
            is_wide: choices.chance(1, 12),
            greatest: 2 + choices.tail(),
            annotates: functions > 0 && choices.chance(if has_towers { 3 } else { 1 }, 4),
            strays: choices.chance(1, 12),
            is_open: choices.chance(1, 50),
            stores_functions: functions > 0 && choices.chance(1, 5),
            is_generic: functions > 0 && choices.chance(1, 12),
        }
    }
}
