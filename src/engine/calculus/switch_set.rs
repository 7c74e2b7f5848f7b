//! Which switches are on.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

const INLINE: usize = u128::BITS as usize;

/// The lists that sets share, so that a set of any size can be `Copy`. A run makes one for each
/// mutant that it tries.
static SHARED: Mutex<BTreeSet<&'static [usize]>> = Mutex::new(BTreeSet::new());

/// A set of places in a table of switches. Rules consult it all the time, so the first 128 are bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SwitchSet {
    first: u128,
    /// The others, in order.
    rest: &'static [usize],
}

impl SwitchSet {
    #[inline]
    pub fn contains(self, switch: usize) -> bool {
        if switch < INLINE { self.first >> switch & 1 == 1 } else { self.rest.contains(&switch) }
    }

    pub fn set(self, switch: usize, on: bool) -> SwitchSet {
        if switch < INLINE {
            return SwitchSet {
                first: self.first & !(1 << switch) | u128::from(on) << switch,
                ..self
            };
        }
        let mut rest: Vec<usize> = self.rest.iter().copied().filter(|at| *at != switch).collect();
        rest.extend(on.then_some(switch));
        rest.sort_unstable();
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let rest = shared.get(rest.as_slice()).copied().unwrap_or_else(|| rest.leak());
        shared.insert(rest);
        SwitchSet { rest, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::SwitchSet;

    #[test]
    fn it_holds_hundreds_of_switches() {
        let on = |order: [usize; 4]| {
            order.into_iter().fold(SwitchSet::default(), |set, at| set.set(at, true))
        };
        let set = on([3, 127, 128, 900]);
        assert_eq!(set, on([900, 128, 3, 127]));
        assert_eq!(
            (0..1000).filter(|at| set.contains(*at)).collect::<Vec<_>>(),
            [3, 127, 128, 900]
        );
        assert_eq!(set.set(900, false).set(3, false), on([127, 128, 128, 127]));
    }
}
