//! The points of each construct, since most passes over a program concern only one or two.

use super::{Expr, Point, Program};
use crate::engine::toolkit::{Buffer, reused};

/// Which form of [`Expr`] a point has.
#[derive(Clone, Copy)]
pub enum Tag {
    Const,
    Var,
    Abs,
    App,
    Op,
    Let,
    LetRec,
    Case,
    Ref,
    Read,
    Write,
}

/// For 64 points in a row, a word of bits for each tag.
type Block = [u64; Tag::Write as usize + 1];

reused!(Block);

#[derive(Default)]
pub(super) struct Tagged(Buffer<Block>);

impl Tagged {
    /// Adds the next point.
    #[inline]
    pub(super) fn push(&mut self, point: Point, expr: Expr) {
        let tag = match expr {
            Expr::Const(_) => Tag::Const,
            Expr::Var(..) => Tag::Var,
            Expr::Abs(..) => Tag::Abs,
            Expr::App(..) => Tag::App,
            Expr::Op(..) => Tag::Op,
            Expr::Let(..) => Tag::Let,
            Expr::LetRec(..) => Tag::LetRec,
            Expr::Case(..) => Tag::Case,
            Expr::Ref(..) => Tag::Ref,
            Expr::Read(_) => Tag::Read,
            Expr::Write(..) => Tag::Write,
        };
        if point.is_multiple_of(64) {
            self.0.push(Block::default());
        }
        self.0[point / 64][tag as usize] |= 1 << (point % 64);
    }
}

impl Program<'_> {
    /// Those of [all the points](Program::exprs) that have one of these tags.
    #[inline]
    pub fn exprs_of<const N: usize>(&self, tags: [Tag; N]) -> impl Iterator<Item = (Point, Expr)> {
        let (mut blocks, mut start, mut bits) = (self.tagged.0.iter().enumerate(), 0, 0_u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                let (at, block) = blocks.next()?;
                start = 64 * at;
                bits = tags.iter().fold(0, |bits, tag| bits | block[*tag as usize]);
            }
            let point = start + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some((point, self[point]))
        })
    }

    #[inline]
    pub fn has_any<const N: usize>(&self, tags: [Tag; N]) -> bool {
        self.exprs_of(tags).next().is_some()
    }
}
