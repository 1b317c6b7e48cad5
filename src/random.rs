//! Random streams. Each purpose has its own, so that evaluating never changes what is learned.

use rand::{RngCore, SeedableRng};

/// Named, because the algorithm behind `StdRng` may change between versions.
pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// What a stream is for. Seeded results depend on these numbers.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    SelfPlay = 0,
    Play = 1,
    Evaluation = 2,
    Estimate = 3,
    Tuples = 4,
    Grading = 5,
    Opening = 6,
}

/// The stream for a seed and a purpose. `branch` tells apart streams of the same purpose.
pub(crate) fn stream(seed: u64, purpose: Purpose, branch: [u64; 2]) -> Random {
    let words = [seed, purpose as u64, branch[0], branch[1]].map(u64::to_le_bytes);
    Random::from_seed(bytemuck::cast(words))
}

/// Another number at every call.
pub(crate) fn fresh_seed() -> u64 {
    use std::hash::{BuildHasher, RandomState};
    RandomState::new().hash_one(0)
}

/// A number below `limit`, each about equally likely. Scaling by hand keeps seeded runs the same whatever `rand` does
/// to its distributions.
#[inline(always)]
pub(crate) fn below(rng: &mut Random, limit: u32) -> u32 {
    ((u64::from(rng.next_u32()) * u64::from(limit)) >> 32) as u32
}

/// Wang Yi's wyrand, for playouts, where a number from the streams above would cost as much as the move.
pub(crate) struct Quick(u64);

impl Quick {
    pub(crate) fn new(seeder: &mut Random) -> Self {
        Self(seeder.next_u64())
    }

    /// A number below `limit`, each about equally likely.
    #[inline(always)]
    pub(crate) fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        ((u64::from(product as u32 ^ (product >> 64) as u32) * u64::from(limit)) >> 32) as u32
    }
}
