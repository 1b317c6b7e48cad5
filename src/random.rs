//! Random streams. Each purpose has its own, so that evaluating never changes what is learned.

use rand::{RngCore, SeedableRng};

/// A seeded stream of random numbers, which is the same on every machine and in every release.
// The algorithm is named, because the one behind `StdRng` may change between versions.
#[derive(Clone, Debug)]
pub struct Random(rand_chacha::ChaCha8Rng);

impl Random {
    /// The stream of a seed.
    pub fn new(seed: u64) -> Self {
        stream(seed, Purpose::Play, [0; 2])
    }

    /// The next 32 random bits.
    #[inline(always)]
    pub fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// How many words have been drawn.
    pub(crate) fn get_word_pos(&self) -> u128 {
        self.0.get_word_pos()
    }

    pub(crate) fn set_word_pos(&mut self, position: u128) {
        self.0.set_word_pos(position);
    }
}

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
    Random(SeedableRng::from_seed(bytemuck::cast(words)))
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
        Self(seeder.0.next_u64())
    }

    /// A number below `limit`, each about equally likely.
    #[inline(always)]
    pub(crate) fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        ((u64::from(product as u32 ^ (product >> 64) as u32) * u64::from(limit)) >> 32) as u32
    }
}
