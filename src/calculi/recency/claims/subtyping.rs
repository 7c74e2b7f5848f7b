//! Lemmas 3 and 6, on the types of a program and their upper bounds.

use smallvec::SmallVec;

use crate::calculi::recency::catalog::{Claims, InForce, Rules};
use crate::calculi::recency::syntax::Program;
use crate::calculi::recency::typing::{Locs, Type, Typed};
use crate::{Context, Evidence};

/// At most this many types come from the program, and as many again are joins of those.
const MAX_OWN_TYPES: usize = 31;

type Sample = SmallVec<[Type; 16]>;

pub(super) fn check(program: &Program, source: &Typed, cx: &Context) {
    if !cx.wants(Claims::SubtypingPreorder) && !cx.wants(Claims::DemoteValue) {
        return;
    }
    let (names, rules) = (&program.locations, InForce::Of(cx));
    let types = sample(source, cx);
    let supertypes = |t: &Type| {
        (types.iter().enumerate())
            .fold(0u64, |set, (at, u)| set | u64::from(t.is_subtype(u, rules)) << at)
    };
    let above: SmallVec<[u64; 16]> = types.iter().map(supertypes).collect();

    for (i, t) in types.iter().enumerate() {
        cx.ensure(Claims::SubtypingPreorder, "reflexive", above[i] >> i & 1 == 1, || {
            Evidence::new(format!("{} is not a subtype of itself", names.show(t)))
        });
        for (j, u) in types.iter().enumerate().filter(|(j, _)| *j != i && above[i] >> j & 1 == 1) {
            if above[j].count_ones() > 1 {
                cx.reach(Rules::SubtypingChain);
            }
            let lost = above[j] & !above[i];
            cx.ensure(Claims::SubtypingPreorder, "transitive", lost == 0, || {
                let [t, u, v] = [t, u, &types[lost.ilog2() as usize]].map(|ty| names.show(ty));
                Evidence::new(format!("{t} <: {u} <: {v}, but not {t} <: {v}"))
            });
            check_demotion(program, t, u, cx);
        }
    }
    cx.holds(Claims::DemoteValue);
}

/// Demotes each of the two types' locations alone, and all of either's together.
fn check_demotion(program: &Program, t: &Type, u: &Type, cx: &Context) {
    let (names, rules) = (&program.locations, InForce::Of(cx));
    for set in [t, u].into_iter().filter_map(Type::singleton_locs) {
        for demoted in set.iter().map(Locs::of).chain([set.clone()]) {
            let (t_after, u_after) = (t.demoted(&demoted, rules), u.demoted(&demoted, rules));
            cx.ensure(
                Claims::DemoteValue,
                "♮ is monotone",
                t_after.is_subtype(&u_after, rules),
                || {
                    let [t, u, t_after, u_after] =
                        [t, u, &t_after, &u_after].map(|ty| names.show(ty));
                    let demoted = names.show(&demoted);
                    Evidence::new(format!(
                        "{t} <: {u}, but after ♮{demoted} not {t_after} <: {u_after}"
                    ))
                },
            );
        }
    }
}

/// ⊤, the object and function types of the program's lets, and joins of neighbours among those.
fn sample(source: &Typed, cx: &Context) -> Sample {
    let mut types = Sample::new();
    let add = |types: &mut Sample, ty: &Type| {
        if matches!(ty, Type::Object(..) | Type::Function(_)) && !types.contains(ty) {
            types.push(ty.clone());
        }
    };
    let of_lets =
        source.annotations.iter().flat_map(|found| found.target.iter().chain([&found.ty]));
    for ty in of_lets.chain([&source.typing.ty]) {
        add(&mut types, ty);
        if types.len() > MAX_OWN_TYPES {
            types.pop();
            for claim in [Claims::SubtypingPreorder, Claims::DemoteValue] {
                cx.leave_out(claim, "only 31 of the program's types are tested");
            }
            break;
        }
    }
    for at in 1..types.len() {
        let joined = types[at - 1].join(&types[at]);
        add(&mut types, &joined);
    }
    types.push(Type::Top);
    types
}
