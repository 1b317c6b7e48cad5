//! The open list of the best-first searches: a priority queue that sorts only what is about to be expanded.
//!
//! Entries past a horizon of f wait unsorted in the buckets of a radix heap, and many are never looked at again. Unlike
//! a radix heap it also takes entries below the horizon, as an inconsistent heuristic makes them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cost::sealed::Priority;

/// A bucket of at most so many entries is sorted whole instead of being split.
const SMALL: usize = 24;

pub(super) struct Open<K> {
    /// The bucket being served, with the best entry last.
    sorted: Vec<K>,
    /// Entries within the horizon that came later and have no quick place in `sorted`.
    late: BinaryHeap<Reverse<K>>,
    horizon: u64,
    /// Bucket n has the entries whose f first differs from the horizon at bit n.
    far: [Vec<K>; 64],
    /// A bit for each bucket that is not empty.
    used: u64,
}

impl<K: Priority> Open<K> {
    pub(super) fn new() -> Self {
        Self { sorted: Vec::new(), late: BinaryHeap::new(), horizon: 0, far: [const { Vec::new() }; 64], used: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, entry: K) {
        if entry.f() > self.horizon {
            let bucket = (entry.f() ^ self.horizon).ilog2();
            self.far[bucket as usize].push(entry);
            self.used |= 1 << bucket;
        } else if self.sorted.last().is_none_or(|&best| entry < best) {
            self.sorted.push(entry);
        } else {
            self.late.push(Reverse(entry));
        }
    }

    /// Takes the least entry. `is_current` lets it drop outdated entries instead of sorting them.
    #[inline(always)]
    pub(super) fn pop(&mut self, is_current: impl Fn(K) -> bool) -> Option<K> {
        loop {
            let entry = match (self.sorted.last(), self.late.peek()) {
                (None, None) if self.used == 0 => return None,
                (None, None) => {
                    self.advance(&is_current);
                    continue;
                }
                (Some(sorted), late) if late.is_none_or(|Reverse(late)| sorted < late) => self.sorted.pop(),
                _ => self.late.pop().map(|Reverse(entry)| entry),
            };
            if entry.is_some_and(&is_current) {
                return entry;
            }
        }
    }

    /// Moves the horizon into the nearest bucket. Later buckets stay right, as the bits that place them do not change.
    fn advance(&mut self, is_current: impl Fn(K) -> bool) {
        let nearest = self.used.trailing_zeros() as usize;
        self.used &= self.used - 1;
        let mut bucket = std::mem::take(&mut self.far[nearest]);
        let values = bucket.iter().map(|entry| entry.f());
        self.horizon = if bucket.len() <= SMALL { values.max() } else { values.min() }.unwrap_or(self.horizon);
        for entry in bucket.drain(..).filter(|&entry| is_current(entry)) {
            if entry.f() > self.horizon { self.push(entry) } else { self.sorted.push(entry) }
        }
        self.sorted.sort_unstable_by(|a, b| b.cmp(a));
        self.far[nearest] = bucket;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::text::tests::seeded())]

        #[test]
        fn pops_in_the_order_of_a_binary_heap(steps in prop::collection::vec((0..300_u64, 0..4_u64, 0..3), 0..600)) {
            let (mut open, mut heap) = (Open::<u128>::new(), BinaryHeap::new());
            for ((f, g, action), tie) in steps.into_iter().zip(0..) {
                if action == 0 {
                    prop_assert_eq!(open.pop(|_| true), heap.pop().map(|Reverse(entry)| entry));
                } else {
                    open.push(Priority::new(f, g, tie));
                    heap.push(Reverse(Priority::new(f, g, tie)));
                }
            }
            prop_assert!(std::iter::from_fn(|| open.pop(|_| true)).eq(std::iter::from_fn(|| heap.pop()).map(|entry| entry.0)));
        }
    }
}
