//! The integers that stand for positions in tables and files.

use std::fmt::Debug;
use std::hash::Hash;

/// `u32`, `u64` or `u128`.
pub trait Key: sealed::Spread + Copy + Ord + Hash + Debug + Send + Sync {}

mod sealed {
    pub trait Spread: bytemuck::Pod {
        /// A hash whose high and low bits both depend on the whole key. It is the same in every run.
        fn spread(self) -> u64;
    }
}

impl sealed::Spread for u64 {
    #[inline]
    fn spread(self) -> u64 {
        const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15;
        let product = u128::from(self) * GOLDEN_RATIO;
        (product >> 64) as u64 ^ product as u64
    }
}

impl sealed::Spread for u32 {
    #[inline]
    fn spread(self) -> u64 {
        u64::from(self).spread()
    }
}

impl sealed::Spread for u128 {
    #[inline]
    fn spread(self) -> u64 {
        (((self >> 64) as u64).spread() ^ self as u64).spread()
    }
}

impl Key for u32 {}
impl Key for u64 {}
impl Key for u128 {}
