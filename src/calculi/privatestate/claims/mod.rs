//! The claims, checked on one program or judgment.

mod common_context;
mod judgments;
mod lemma;
mod monitor;
mod narrowing;
mod reach;
mod runs;
mod stores;

use super::catalog::Claims;
use super::syntax::{Program, Term};
use super::typing::{self, Failure, OVER_LIMIT, TYPING_STEPS};
use crate::{Budget, Context};

const ABOUT_RUNS: [Claims; 5] = [
    Claims::TypeSoundness,
    Claims::NoEscape,
    Claims::SingleCopy,
    Claims::DomainsPreserved,
    Claims::ValueRestriction,
];

pub(super) fn check(term: &Term, cx: &Context) {
    let (program, budget) = (Program::new(term), Budget::new(TYPING_STEPS));
    if cx.wants(Claims::StoreExtension) {
        stores::store_extension(&program, cx);
    }
    cx.section("Typing");
    let derivation = match typing::infer(&program, &budget, cx) {
        Ok(derivation) => derivation,
        Err(Failure::Rejected(rejection)) => return cx.reject(rejection),
        Err(Failure::OverLimit) => return cx.give_up(OVER_LIMIT),
    };
    cx.skip(Claims::StoreExtension, "no function of a group is closed");
    if program.stated.is_some() {
        ABOUT_RUNS.into_iter().for_each(|claim| cx.skip(claim, "a judgment has no run"));
    } else if ABOUT_RUNS.into_iter().any(|claim| cx.wants(claim)) {
        cx.section("Evaluation");
        runs::check(&program, &derivation, cx);
    }
    judgments::check(&program, &derivation, cx);
}
