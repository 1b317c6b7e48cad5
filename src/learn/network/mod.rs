//! An n-tuple network: Q(s, c) is the value of the position after c, as tanh of a sum of weights.
//!
//! A tuple is a few cells of the board. What stands in them picks one of its weights. Each player has weights of their
//! own, and the mirror image of a tuple shares them. `layout.rs` finds the weights, `cursor.rs` adds them up, and
//! `coherence.rs` changes them.

mod coherence;
mod cursor;
mod layout;
mod tuples;

use std::io;
use std::sync::atomic::{AtomicI16, Ordering::Relaxed};

use crate::container::{Reader, Writer};
use crate::game::{Game, Player};
use crate::memory::{HugePages, HugeVec};
use crate::{Error, Result};

pub(crate) use coherence::StepRule;
pub(super) use coherence::{Coherence, Learner};
pub(crate) use cursor::Cursor;
use layout::Layout;
pub(super) use tuples::Tuples;

/// Weights are whole numbers of this many parts of 1. Whole numbers add up to the same in any order, so sums can be
/// updated instead of recomputed, and they take half the cache.
const UNIT: f32 = 4096.0;

/// The tuples and their weights. The weights are atomic only so that they can change while cursors are open.
pub(crate) struct Network {
    tuples: Tuples,
    layout: Layout,
    /// The first player's, then the second's.
    weights: HugeVec<AtomicI16>,
}

impl Network {
    /// A network with every weight at 0.
    pub(super) fn new(tuples: Tuples) -> Result<Self> {
        let layout = Layout::new(&tuples);
        let weights = zeros(2 * layout.weights)?;
        Ok(Self { tuples, layout, weights })
    }

    pub(super) fn copy(&self) -> Result<Self> {
        let copy = Self::new(self.tuples.clone())?;
        copy.weights.iter().zip(&self.weights).for_each(|(copy, weight)| copy.store(weight.load(Relaxed), Relaxed));
        Ok(copy)
    }

    pub(crate) fn tuples(&self) -> usize {
        self.tuples.list.len()
    }

    pub(crate) fn weights(&self) -> usize {
        self.weights.len()
    }

    /// The value that a sum of weights stands for.
    ///
    /// This is Lambert's continued fraction for tanh, within 10⁻⁴. The system's own `tanh` is slower, and differs
    /// between systems, which would make seeded runs differ too.
    #[inline]
    pub(crate) fn value(sum: i32) -> f32 {
        let x = (sum as f32 / UNIT).clamp(-4.9, 4.9);
        let square = x * x;
        x * (135_135.0 + square * (17_325.0 + square * (378.0 + square)))
            / (135_135.0 + square * (62_370.0 + square * (3150.0 + square * 28.0)))
    }

    /// Where the weights for the positions that `mover` has just made are.
    #[inline]
    fn side(&self, mover: Player) -> std::ops::Range<usize> {
        mover as usize * self.layout.weights..(mover as usize + 1) * self.layout.weights
    }

    pub(super) fn has_shape_of(&self, tuples: &Tuples) -> bool {
        self.tuples.shape() == tuples.shape()
    }

    pub(super) fn write(&self, writer: &mut Writer) -> io::Result<()> {
        self.tuples.write(writer)?;
        writer.numbers(self.weights.iter().map(|weight| weight.load(Relaxed)))
    }

    pub(super) fn read<G: Game>(game: &G, reader: &mut Reader) -> Result<Self> {
        let (tuples, mut weights) = (Tuples::read(game, reader)?, HugeVec::new_in(HugePages));
        reader.array::<i16, i16>(&mut weights)?;
        if weights.len() as u64 != tuples.weights() || tuples.weights() > Tuples::MOST_WEIGHTS {
            return Err(reader.damaged("its weights do not match its tuples"));
        }
        let network = Self::new(tuples)?;
        network.weights.iter().zip(weights).for_each(|(weight, stored)| weight.store(stored, Relaxed));
        Ok(network)
    }
}

fn zeros<T: Default>(count: usize) -> Result<HugeVec<T>> {
    let mut items = HugeVec::new_in(HugePages);
    items.try_reserve_exact(count).map_err(|_| Error::failed("there is not enough memory for the network"))?;
    items.resize_with(count, T::default);
    Ok(items)
}

#[cfg(test)]
mod tests;
