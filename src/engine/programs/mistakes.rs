//! Mistakes in the tables of a calculus. For one that is a Rust type they are found while compiling,
//! which is why all this is `const` and has no iterators.

use super::handle::Facts;
use crate::engine::support::panics::PANIC;

/// A sentence in three parts, with the id at fault in the middle.
pub(crate) type Mistake = [&'static str; 3];

const MALFORMED: &str = "` must be one word for a command line: letters, digits and `-_+`, and in an \
                         id `.:/=@`, with no `-` first";

#[derive(Clone, Copy)]
enum Table {
    Claims,
    Switches,
    Rules,
}

const fn are_equal(one: &str, other: &str) -> bool {
    let (one, other, mut at) = (one.as_bytes(), other.as_bytes(), 0);
    while at < one.len() && at < other.len() && one[at] == other[at] {
        at += 1;
    }
    at == one.len() && at == other.len()
}

/// Ids stand unquoted in commands and saved files, and a name is also an extension.
const fn is_word(text: &str, is_id: bool) -> bool {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() {
        match bytes[at] {
            b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'+' | 0x80.. => {}
            b'-' if at > 0 => {}
            b'.' | b':' | b'/' | b'=' | b'@' if is_id => {}
            _ => return false,
        }
        at += 1;
    }
    at > 0
}

/// Comparing these first keeps a table of a thousand entries within what the compiler will evaluate.
const fn digest(text: &str) -> usize {
    let (bytes, mut at, mut digest) = (text.as_bytes(), 0, 0usize);
    while at < bytes.len() {
        digest = digest.wrapping_mul(31).wrapping_add(bytes[at] as usize);
        at += 1;
    }
    digest
}

impl Facts {
    const fn id(&self, table: Table, at: usize) -> Option<&'static str> {
        match table {
            Table::Claims if at < self.claims.len() => Some(self.claims[at].id),
            Table::Switches if at < self.switches.len() => Some(self.switches[at].id),
            Table::Rules if at < self.rules.len() => Some(self.rules[at].name),
            _ => None,
        }
    }

    const fn place(&self, table: Table, wanted: &str) -> Option<usize> {
        let mut at = 0;
        while let Some(id) = self.id(table, at) {
            if are_equal(id, wanted) {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    const fn bad_id(&self, table: Table, kind: &'static str) -> Option<Mistake> {
        const DIGESTS: usize = 1 << 16;
        let (mut seen, mut at) = ([false; DIGESTS], 0);
        while let Some(id) = self.id(table, at) {
            if !matches!(table, Table::Rules) && !is_word(id, true) {
                return Some([kind, id, MALFORMED]);
            }
            let digest = digest(id) % DIGESTS;
            if seen[digest] && matches!(self.place(table, id), Some(first) if first < at) {
                return Some([kind, id, "` is declared twice"]);
            }
            seen[digest] = true;
            at += 1;
        }
        None
    }

    const fn bad_record(&self) -> Option<Mistake> {
        let mut at = 0;
        while at < self.claims.len() {
            let claim = &self.claims[at];
            if are_equal(claim.id, PANIC) {
                return Some(["the claim `", PANIC, "` has the id that stands for a panic"]);
            }
            if claim.has_no_repair && claim.vacuous_when_repaired {
                return Some([
                    "the claim `",
                    claim.id,
                    "` is both refuted and vacuous when repaired",
                ]);
            }
            at += 1;
        }
        at = 0;
        while at < self.switches.len() {
            let mut restored = self.switches[at].restores;
            while let [claim, rest @ ..] = restored {
                if self.place(Table::Claims, claim).is_none() {
                    return Some(["a repair restores `", claim, "`, which is no claim"]);
                }
                restored = rest;
            }
            if let Some(better) = self.switches[at].replacement {
                match self.place(Table::Switches, better) {
                    Some(place) if self.switches[place].is_in_repaired() => {}
                    _ => {
                        return Some([
                            "a repair is replaced by `",
                            better,
                            "`, which is not in `repaired`",
                        ]);
                    }
                }
            }
            at += 1;
        }
        None
    }

    /// The first mistake, if there is one.
    pub const fn mistake(&self) -> Option<Mistake> {
        let of_whole = if !is_word(self.name, false) {
            MALFORMED
        } else if self.claims.is_empty() {
            "` has no claim"
        } else if self.claims.len() > Facts::MAX_CLAIMS {
            "` has more than 64 claims"
        } else if self.audit_programs == 0 {
            "` audits no program"
        } else if self.tested_percent[0] > 100 || self.tested_percent[1] > 100 {
            "` expects to test more than 100% of its programs"
        } else {
            ""
        };
        if !of_whole.is_empty() {
            Some(["the calculus `", self.name, of_whole])
        } else if let Some(mistake) = self.bad_id(Table::Claims, "the claim `") {
            Some(mistake)
        } else if let Some(mistake) = self.bad_id(Table::Switches, "the switch `") {
            Some(mistake)
        } else if let Some(mistake) = self.bad_id(Table::Rules, "the rule `") {
            Some(mistake)
        } else {
            self.bad_record()
        }
    }

    /// Itself, or a panic that names its mistake.
    pub const fn checked(self) -> Facts {
        let Some(parts) = self.mistake() else { return self };
        let (mut text, mut length, mut part) = ([0; 1024], 0, 0);
        while part < parts.len() {
            let (bytes, mut at) = (parts[part].as_bytes(), 0);
            while at < bytes.len() && length < text.len() {
                text[length] = bytes[at];
                (length, at) = (length + 1, at + 1);
            }
            part += 1;
        }
        match str::from_utf8(text.split_at(length).0) {
            Ok(sentence) => panic!("{}", sentence),
            Err(_) => panic!("{}", parts[1]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::calculus::{Claim, Grade, Rule, Switch};
    use crate::engine::programs::Program;
    use crate::engine::programs::enumerate::Enumeration;
    use crate::engine::programs::handle::{Aim, Maker};
    use crate::engine::support::Choices;
    use crate::engine::support::panics::{Caught, catch};
    use crate::engine::syntax::SyntaxError;

    struct Unused;

    impl Maker for Unused {
        fn generate(&self, _: Aim, _: &mut Choices<'_>) -> Program {
            unreachable!()
        }

        fn parse(&self, _: &str) -> Result<Program, SyntaxError> {
            unreachable!()
        }

        fn enumerate(&self, _: Aim, _: usize, _: u64) -> Enumeration {
            unreachable!()
        }
    }

    #[test]
    fn each_mistake_is_named() {
        let sound = || Facts {
            name: "sound",
            source: "",
            claims: const { &[Claim::new("a", "", "")] },
            switches: &[],
            rules: &[],
            enumerated: "",
            audit_programs: 1,
            tested_percent: [0, 0],
            file: None,
            maker: &Unused,
        };
        let claims = |ids: &[&'static str]| {
            let claims = Vec::from_iter(ids.iter().map(|id| Claim::new(id, "", "")));
            Facts { claims: claims.leak(), ..sound() }
        };
        let switches = |table: &[Switch]| Facts { switches: table.to_vec().leak(), ..sound() };
        let torn = Claim::new("a", "", "").without_repair().vacuous_when_repaired();
        let repair = Switch::repair("r", Grade::Slip, "");
        for (facts, expected) in [
            (claims(&["a", "b", "a"]), "the claim `a` is declared twice"),
            (claims(&["two words"]), "the claim `two words` must be one word"),
            (claims(&["a,b"]), "the claim `a,b` must be one word"),
            (claims(&["-a"]), "the claim `-a` must be one word"),
            (claims(&[""]), "the claim `` must be one word"),
            (claims(&["panic"]), "the claim `panic` has the id that stands for a panic"),
            (claims(&[]), "has no claim"),
            (claims(&["a"; 65]), "has more than 64 claims"),
            (Facts { claims: vec![torn].leak(), ..sound() }, "both refuted and vacuous"),
            (switches(&[repair, Switch::mutant("r", "")]), "the switch `r` is declared twice"),
            (switches(&[Switch::mutant("$(x)", "")]), "the switch `$(x)` must be one word"),
            (switches(&[repair.restores(&["typo"])]), "restores `typo`, which is no claim"),
            (switches(&[repair.replaced_by("r")]), "replaced by `r`, which is not in `repaired`"),
            (Facts { rules: vec![Rule::new("T"); 2].leak(), ..sound() }, "`T` is declared twice"),
            (Facts { name: "my.calc", ..sound() }, "the calculus `my.calc` must be one word"),
            (Facts { audit_programs: 0, ..sound() }, "audits no program"),
            (Facts { tested_percent: [0, 101], ..sound() }, "more than 100%"),
        ] {
            let Err(Caught::Panic(message)) = catch(|| facts.checked()) else {
                panic!("{expected}")
            };
            assert!(message.contains(expected), "{message}");
        }
        // "Aa" and "BB" have one digest.
        assert_eq!(claims(&["Aa", "BB", "lemma-4.2", "β"]).mistake(), None);
    }
}
