//! Trains a network by gradient descent, with temporal coherence learning (Beal and Smith) for the step sizes.
//!
//! Each weight keeps N, the sum of its errors, and A, the sum of their sizes. While its errors agree, |N|/A is near 1
//! and it takes whole steps. Once they cancel out, its step shrinks exponentially, as in Thill's work.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use serde::Serialize;

use super::cursor::{Cursor, pick};
use super::layout::BLOCK;
use super::{Network, UNIT, zeros};
use crate::Result;
use crate::container::{Reader, Writer};
use crate::game::{Game, Move, MoveSet};
use crate::learn::NetworkSettings;
use crate::learn::rules::Target;
use crate::learn::td::{Look, Values};
use crate::memory::{self, HugePages, HugeVec};

/// N and A count errors in this many parts of 1. Both are halved when A fills its bits, so they span the last few
/// hundred updates.
const ERROR_UNIT: f32 = 1024.0;
/// An error that is not worth an update.
const NEGLIGIBLE: f32 = 0.003;

/// How a weight's step follows from α.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StepRule {
    /// Smaller for weights whose errors cancel out.
    Coherence,
    /// The same for every weight.
    Plain,
}

impl StepRule {
    pub(crate) const NAMES: [(&str, Self); 2] = [("coherence", Self::Coherence), ("plain", Self::Plain)];
}

/// What training keeps beside a network.
pub(crate) struct Coherence {
    /// For each weight, from the top bits down: N and A in 16 bits each, and the weight before rounding, as an `f32`.
    /// One word takes one load and one store.
    records: HugeVec<AtomicU64>,
    /// Set once a weight is NaN or infinite.
    diverged: AtomicBool,
}

impl Coherence {
    /// The memory for one weight in training.
    pub(crate) const BYTES_PER_WEIGHT: u64 = 10;

    pub(crate) fn new(network: &Network) -> Result<Self> {
        let records: HugeVec<AtomicU64> = zeros(network.weights())?;
        for (record, weight) in records.iter().zip(&network.weights) {
            record.store((f32::from(weight.load(Relaxed)) / UNIT).to_bits().into(), Relaxed);
        }
        Ok(Self { records, diverged: AtomicBool::new(false) })
    }

    pub(in crate::learn) fn copy(&self) -> Result<Self> {
        let records: HugeVec<AtomicU64> = zeros(self.records.len())?;
        records.iter().zip(&self.records).for_each(|(copy, record)| copy.store(record.load(Relaxed), Relaxed));
        Ok(Self { records, diverged: AtomicBool::new(false) })
    }

    pub(crate) fn has_diverged(&self) -> bool {
        self.diverged.load(Relaxed)
    }

    pub(in crate::learn) fn write(&self, writer: &mut Writer) -> io::Result<()> {
        writer.numbers(self.records.iter().map(|bits| bits.load(Relaxed)))
    }

    pub(in crate::learn) fn read(&mut self, reader: &mut Reader) -> Result<()> {
        let mut stored = HugeVec::new_in(HugePages);
        reader.array::<u64, u64>(&mut stored)?;
        if stored.len() != self.records.len() {
            return Err(reader.damaged("its step sizes do not match its weights"));
        }
        self.records.iter().zip(stored).for_each(|(bits, stored)| bits.store(stored, Relaxed));
        Ok(())
    }

    #[cfg(test)]
    pub(crate) fn spoil(&self) {
        self.records.iter().for_each(|record| record.store(f32::NAN.to_bits().into(), Relaxed));
    }
}

/// One thread's view of a network in training.
pub(crate) struct Learner<'a> {
    network: &'a Network,
    coherence: &'a Coherence,
    cursor: Cursor<'a>,
    /// The sum of the weights moves by α · error · gain · exp(β · (|N|/A − 1)).
    gain: f32,
    beta: f32,
    tie_margin: f32,
    /// Of the position that was looked at last.
    values: [f32; MoveSet::CAPACITY],
}

impl<'a> Learner<'a> {
    pub(crate) fn new(network: &'a Network, coherence: &'a Coherence, settings: &NetworkSettings) -> Self {
        // Once errors cancel out, the two rules take about the same steps.
        let (gain, beta) = if settings.step_rule == StepRule::Coherence { (14.0, 2.2) } else { (1.0, 0.0) };
        Self {
            network,
            coherence,
            cursor: Cursor::new(network),
            gain,
            beta,
            tie_margin: settings.tie_margin as f32,
            values: [0.0; MoveSet::CAPACITY],
        }
    }
}

impl<G: Game> Values<G> for Learner<'_> {
    type Handle = G::State;

    #[inline(always)]
    fn look(&mut self, game: &G, state: G::State) -> Look<G::State> {
        self.cursor.enter(game, state);
        let values = &mut self.values;
        let legal = game.moves(state);
        for choice in legal {
            values[choice.index()] = self.cursor.value(game, state, choice);
        }
        let best = legal.into_iter().map(|choice| values[choice.index()]).fold(-1.0, f32::max);
        // A move that wins on the spot has no rival.
        let least = if best < 1.0 { best - self.tie_margin } else { best };
        let greedy = MoveSet::from_bits(
            legal.into_iter().map(|choice| u64::from(values[choice.index()] >= least) << choice.index()).sum(),
        );
        Look { handle: state, best, greedy }
    }

    #[inline(always)]
    fn value(&self, _game: &G, _state: G::State, choice: Move) -> f32 {
        self.values[choice.index()]
    }

    #[inline(always)]
    fn update(&mut self, game: &G, state: G::State, choice: Move, target: Target, alpha: f32) -> f32 {
        let after = game.play(state, choice);
        if game.outcome(after).is_some() {
            return 0.0;
        }
        self.cursor.go_to(game.stones(after));
        let (side, places) = (self.network.side(game.player(state)), &self.cursor.places[..]);
        let (weights, records) = (&self.network.weights[side.clone()], &self.coherence.records[side]);
        let records = &records[..weights.len()];
        let mut sum = 0;
        for &place in places {
            memory::prefetch(&raw const records[place as usize]);
            sum += pick(weights, place);
        }
        let value = Network::value(sum);
        let td_error = target.value() - value;
        if !target.applies_to(value) {
            return td_error;
        }

        // The error times the slope of tanh, with a floor so that a value that is wrong and near ±1 can still move.
        let error = td_error * (1.0 - 0.9 * value * value);
        if error.abs() < NEGLIGIBLE {
            return td_error;
        }
        let step = self.gain * alpha * error / places.len() as f32;
        let (tally, mut totals) = ((error * ERROR_UNIT) as i32, [0.0; BLOCK]);
        for block in places.as_chunks::<BLOCK>().0 {
            let mut lanes = Lanes::default();
            for lane in 0..BLOCK {
                lanes.records[lane] = records[block[lane] as usize].load(Relaxed);
            }
            lanes.learn(tally, step, self.beta, &mut totals);
            for lane in 0..BLOCK {
                records[block[lane] as usize].store(lanes.records[lane], Relaxed);
                weights[block[lane] as usize].store(lanes.rounded[lane] as i16, Relaxed);
            }
        }
        if !totals.iter().sum::<f32>().is_finite() {
            self.coherence.diverged.store(true, Relaxed);
        }
        td_error
    }
}

/// A block of weights side by side, so that the compiler updates them with vector instructions.
#[derive(Default)]
struct Lanes {
    records: [u64; BLOCK],
    /// The low 16 bits are the weight in whole units.
    rounded: [u32; BLOCK],
}

impl Lanes {
    /// Uses only operations that IEEE 754 fixes exactly, so every processor gives the same bits. The new weights are
    /// added to `totals`, which a single NaN then spoils.
    #[inline(always)]
    fn learn(&mut self, error: i32, step: f32, beta: f32, totals: &mut [f32; BLOCK]) {
        /// Adding this to a small number rounds it to a whole one, in the low bits.
        const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
        const LARGEST: f32 = i16::MAX as f32 / UNIT;
        let mut weights = self.records.map(|record| f32::from_bits(record as u32));
        let mut sums = self.records.map(|record| (record >> 32) as i32);
        for lane in 0..BLOCK {
            let (net, absolute) = (sums[lane] >> 16, sums[lane] & 0xffff);
            let coherence = (net.abs() + 1) as f32 / (absolute + 1) as f32;
            // exp(x) ≈ (1 + x/16)¹⁶
            let mut rate = 1.0 + beta / 16.0 * (coherence - 1.0);
            (0..4).for_each(|_| rate *= rate);
            weights[lane] = (weights[lane] + rate * step).clamp(-LARGEST, LARGEST);
            totals[lane] += weights[lane];
            self.rounded[lane] = (weights[lane] * UNIT + ROUNDER).to_bits();

            let (net, absolute) = (net + error, absolute + error.abs());
            let halve = absolute >> 15;
            sums[lane] = (net >> halve) << 16 | absolute >> halve;
        }
        self.records =
            std::array::from_fn(|lane| u64::from(sums[lane] as u32) << 32 | u64::from(weights[lane].to_bits()));
    }
}
