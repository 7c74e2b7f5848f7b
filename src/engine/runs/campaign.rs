//! A search that goes on past findings, can stop after any block of programs, and splits into shards.
//!
//! What a block yields depends on nothing but the plan, and adding blocks up is commutative. So
//! neither threads, shards nor interruptions change the result.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use super::findings::Findings;
use crate::engine::checking::Tally;
use crate::engine::checking::tally::Tester;
use crate::engine::programs::stream::Stream;
use crate::engine::searching::Search;
use crate::engine::shrinking::Effort;
use crate::engine::support::parallel::in_order;
use crate::engine::support::stop;

/// Stored folders count their progress in blocks, so these two are part of the folder format.
const LARGEST_BLOCK: u64 = 4096;
const FEWEST_BLOCKS: u64 = 64;

/// Part `index` of `count`: every `count`th block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// How many of this shard's blocks are done. They are done in order.
    pub blocks: u64,
    pub tally: Tally,
    pub findings: Findings,
}

pub(crate) struct Campaign<'a> {
    pub search: &'a Search,
    pub stream: &'a Stream,
    pub shard: Shard,
}

impl Campaign<'_> {
    /// How many programs all the shards go through, unless there is no end.
    pub fn length(&self) -> Option<u64> {
        self.search.bound(self.stream)
    }

    /// This shard's block of that number, if it has so many.
    fn block(&self, number: u64) -> Option<Range<u64>> {
        let end = self.length().unwrap_or(u64::MAX);
        let size = (end / FEWEST_BLOCKS).clamp(1, LARGEST_BLOCK);
        let start = number
            .checked_mul(self.shard.count.into())?
            .checked_add(self.shard.index.into())?
            .checked_mul(size)?;
        (start < end).then(|| start..end.min(start.saturating_add(size)))
    }

    pub fn is_finished(&self, progress: &Progress) -> bool {
        self.block(progress.blocks).is_none()
    }

    /// Goes on from `progress`. After each block, `pause` hears whether a finding is new or smaller.
    pub fn resume(
        &self,
        progress: &mut Progress,
        mut pause: impl FnMut(&Progress, bool) -> ControlFlow<()>,
    ) {
        let blocks = (progress.blocks..).map_while(|number| self.block(number));
        in_order(
            blocks,
            self.search.threads(),
            |block| self.test(block),
            |(tally, findings)| {
                // A block that was cut short would differ from the same block of another run.
                if stop::is_requested() {
                    return ControlFlow::Break(());
                }
                progress.blocks += 1;
                progress.tally.add(tally);
                let has_news = progress.findings.add_all(findings);
                pause(progress, has_news)
            },
        );
    }

    /// Only the smallest program of each fault in a block is shrunk, since a fault may be very common.
    fn test(&self, block: Range<u64>) -> (Tally, Findings) {
        // Coverage may be asked for only when the campaign is resumed or merged.
        let mut tester = Tester::starting_at(block.start, self.search.property).measuring(true);
        let mut findings = Findings::default();
        for index in block.take_while(|_| !stop::is_requested()) {
            let program = self.stream.program(index);
            let faults = tester.test(program.as_ref());
            if let Some(program) = &program {
                findings.add_program(faults, program);
            }
        }
        findings.shrink(self.search.property, Effort::GREEDY, 1);
        (tester.finish(), findings)
    }
}
