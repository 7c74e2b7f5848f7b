//! Vectors that are used again from one program to the next.
//!
//! A check fills dozens of short tables. An allocator hands out a different block each time, which
//! is seldom in the cache.

use std::cell::{Cell, RefCell};
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

use super::Set;

/// A larger vector is freed, so that one large program leaves no memory behind.
const MAX_KEPT_BYTES: usize = 64 << 10;

/// A type of which each thread keeps the empty vectors. [`reused!`] implements it.
pub(crate) trait Reused: Sized + 'static {
    fn spares() -> &'static LocalKey<RefCell<Vec<Vec<Self>>>>;
}

macro_rules! reused {
    ($($item:ty),+) => {$(
        impl $crate::engine::toolkit::Reused for $item {
            #[inline]
            fn spares() -> &'static std::thread::LocalKey<std::cell::RefCell<Vec<Vec<Self>>>> {
                thread_local! {
                    static SPARES: std::cell::RefCell<Vec<Vec<$item>>> =
                        const { std::cell::RefCell::new(Vec::new()) };
                }
                &SPARES
            }
        }
    )+};
}
pub(crate) use reused;

reused!(u32, u64, usize, (u32, u32), (usize, usize), Cell<u32>, Set);

/// A `Vec` whose memory goes to the next one of its type.
pub(crate) struct Buffer<T: Reused>(Vec<T>);

impl<T: Reused> Buffer<T> {
    pub fn with_capacity(capacity: usize) -> Self {
        let spare = T::spares().try_with(|spares| spares.borrow_mut().pop());
        let mut items = spare.ok().flatten().unwrap_or_default();
        items.reserve(capacity);
        Buffer(items)
    }

    #[inline]
    pub fn filled(length: usize, item: impl FnMut() -> T) -> Self {
        let mut buffer = Buffer::with_capacity(length);
        buffer.resize_with(length, item);
        buffer
    }
}

impl<T: Reused> Drop for Buffer<T> {
    fn drop(&mut self) {
        let mut items = std::mem::take(&mut self.0);
        items.clear();
        if items.capacity() * size_of::<T>() <= MAX_KEPT_BYTES {
            let _ = T::spares().try_with(|spares| spares.borrow_mut().push(items));
        }
    }
}

impl<T: Reused> Default for Buffer<T> {
    fn default() -> Self {
        Buffer::with_capacity(0)
    }
}

impl<T: Reused> Deref for Buffer<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Reused> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T: Reused> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut buffer = Buffer::default();
        buffer.extend(items);
        buffer
    }
}

impl<'a, T: Reused> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_one_comes_back_empty_and_a_large_one_is_freed() {
        drop(Buffer::filled(100, || 7_u32));
        let mut again = Buffer::<u32>::default();
        assert!(again.is_empty() && again.capacity() >= 100);
        again.reserve(MAX_KEPT_BYTES);
        drop(again);
        assert!(Buffer::<u32>::default().capacity() < MAX_KEPT_BYTES);
    }
}
