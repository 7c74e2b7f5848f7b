//! The claims that `--claim` means: by their ids, or by their names in the paper.

use crate::{Claim, Error};

fn words(text: &str) -> Vec<String> {
    let words = text.split([' ', '\u{a0}', '~', ',']).map(|word| word.trim_end_matches('.'));
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether `Lemma 13` or `Thm. 4.3, third` names what stands in `Lemmas 10 and 13`, and the like.
fn is_stated_in(name: &str, source: &str) -> bool {
    let (name, source) = (words(name), words(source));
    let ([kind, number, more @ ..], [stated_as, rest @ ..]) = (&name[..], &source[..]) else {
        return false;
    };
    let kind = if kind == "thm" { "theorem" } else { kind };
    let is_listed = |word: &&String| word.contains(|c: char| c.is_ascii_digit()) || *word == "and";
    name == source
        || (stated_as.starts_with(kind)
            && number != "and"
            && rest.iter().take_while(is_listed).any(|listed| listed == number)
            && more.iter().all(|word| rest.contains(word)))
}

/// Each value is one name, or several between commas. It gives a group of claims for each name.
pub fn named(
    values: &[String],
    known: &[&'static Claim],
) -> Result<Vec<Vec<&'static Claim>>, Error> {
    let meant = |name: &str| {
        let those = |is_it: &dyn Fn(&Claim) -> bool| {
            let claims: Vec<_> = known.iter().copied().filter(|claim| is_it(claim)).collect();
            Some(claims).filter(|claims| !claims.is_empty())
        };
        those(&|claim| claim.id == name)
            .or_else(|| those(&|claim| is_stated_in(name, claim.source)))
    };
    let unknown = |name: &str| {
        let mut sources: Vec<&str> = known.iter().map(|claim| claim.source).collect();
        sources.retain(|source| !source.is_empty());
        sources.dedup();
        if words(name).len() > 1 && !sources.is_empty() {
            Error(format!("no claim is stated in `{name}` (known: {})", sources.join("; ")))
        } else {
            Error::unknown("claim", name, known.iter().map(|claim| claim.id))
        }
    };
    let mut groups = Vec::new();
    for value in values {
        if let Some(claims) = meant(value) {
            groups.push(claims);
            continue;
        }
        for name in value.split(',').map(str::trim) {
            groups.push(meant(name).ok_or_else(|| unknown(name))?);
        }
    }
    Ok(groups)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_goes_by_its_id_or_its_place_in_the_paper() {
        const KNOWN: &[Claim] = &[
            Claim::new("a", "Lemma 1", ""),
            Claim::new("b", "Lemmas 10 and 13", ""),
            Claim::new("c", "Theorem 4.3, first conclusion", ""),
            Claim::new("d", "Theorem 4.3, third conclusion", ""),
        ];
        let ids = |value: &str| {
            let groups = named(&[value.to_owned()], &Vec::from_iter(KNOWN)).ok()?;
            Some(groups.concat().iter().map(|claim| claim.id).collect::<String>())
        };
        for (value, expected) in [
            ("a,d", "ad"),
            ("Lemma 1", "a"),
            ("lemma 13", "b"),
            ("Thm. 4.3", "cd"),
            ("Theorem 4.3, third conclusion", "d"),
            ("Lemma 1, Lemma 10", "ab"),
        ] {
            assert_eq!(ids(value).as_deref(), Some(expected), "{value}");
        }
        assert_eq!(["Theorem 4", "Lemma 4.3", "Lemma", ""].map(ids), [const { None }; 4]);
    }
}
