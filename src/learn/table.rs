//! The Q-table: a row of values for each position met, and a hash index over the rows.
//!
//! Rows never move, so a move is updated without a second look-up. They lie in the order of their first visit, which
//! depends on the seed alone, so equal runs save equal bytes with no sorting.

use std::io;

use hashbrown::HashTable;
use wide::{CmpEq, f32x4};

use super::container::{Reader, Writer};
use super::values::{Lesson, Look, Values};
use crate::Result;
use crate::game::{Game, Move, MoveSet, Spread};
use crate::memory::{HugePages, HugeVec};

/// Illegal moves hold this, so that the maximum of a whole row is the maximum over the legal moves.
const ILLEGAL: f32 = f32::NEG_INFINITY;
/// The most that a state takes in the index: five bytes a slot, with seven slots of sixteen in use after growing.
const INDEX_BYTES: usize = 12;

/// Q(s, c) for every position that self-play has met. Any other position is worth 0.
pub(crate) struct Table<G: Game> {
    index: HashTable<u32, HugePages>,
    keys: HugeVec<G::Key>,
    /// The rows, each padded to whole vectors.
    values: HugeVec<f32x4>,
    /// Whether a position and its mirrored and rotated images share a row.
    symmetry: bool,
    /// The most rows that the memory limit allows.
    limit: usize,
    full: bool,
}

/// Where the values of a position are.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    /// `None` if the table had no room for it.
    row: Option<u32>,
    /// A bit for each symmetry that turns the position into the one that the row is for.
    symmetries: u32,
}

/// How many vectors a row has.
#[inline]
fn vectors<G: Game>(game: &G) -> usize {
    game.move_count().div_ceil(4)
}

impl<G: Game> Table<G> {
    /// An empty table that will take at most `memory` bytes.
    pub(super) fn new(game: &G, symmetry: bool, memory: usize) -> Self {
        let state_bytes = size_of::<G::Key>() + vectors(game) * size_of::<f32x4>() + INDEX_BYTES;
        Self {
            index: HashTable::new_in(HugePages),
            keys: HugeVec::new_in(HugePages),
            values: HugeVec::new_in(HugePages),
            symmetry,
            limit: (memory / state_bytes).min(u32::MAX as usize),
            full: false,
        }
    }

    /// Sets addresses aside for up to `states` rows. Untouched pages cost nothing, and growing later would hold the
    /// old and the new rows at once. If the system refuses, the table grows as it goes.
    pub(super) fn reserve(&mut self, game: &G, states: usize) {
        let more = states.min(self.limit).saturating_sub(self.len());
        let _ = self.values.try_reserve_exact(more * vectors(game)).and_then(|()| self.keys.try_reserve_exact(more));
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether a position has been left out for lack of memory.
    pub(super) fn is_full(&self) -> bool {
        self.full
    }

    /// The positions that have a row, in the order of their first visit.
    pub(crate) fn states<'a>(&'a self, game: &'a G) -> impl Iterator<Item = G::State> + 'a {
        self.keys.iter().map(|&key| game.state(key))
    }

    /// Q(s, c) for each legal move of an unfinished position.
    pub(crate) fn values<'a>(&'a self, game: &'a G, state: G::State) -> impl Iterator<Item = (Move, f32)> + 'a {
        let (image, symmetries) = self.representative(game, state);
        let row = self.find(game.key(image)).map(|row| bytemuck::cast_slice::<_, f32>(self.row(game, row)));
        game.moves(state).into_iter().map(move |choice| {
            let stored = game.reflect_move(choice, symmetries.trailing_zeros() as usize);
            (choice, row.map_or(0.0, |row| row[stored.index()]))
        })
    }

    /// The position whose row stands for `state`, and a bit for each symmetry that leads to it.
    #[inline]
    fn representative(&self, game: &G, state: G::State) -> (G::State, u32) {
        let (mut least, mut symmetries) = (state, 1);
        for symmetry in (1..game.symmetries()).take_while(|_| self.symmetry) {
            let image = game.reflect(state, symmetry);
            if game.key(image) < game.key(least) {
                (least, symmetries) = (image, 0);
            }
            symmetries |= u32::from(image == least) << symmetry;
        }
        (least, symmetries)
    }

    #[inline]
    fn find(&self, key: G::Key) -> Option<u32> {
        self.index.find(key.spread(), |&row| self.keys[row as usize] == key).copied()
    }

    #[inline]
    fn row(&self, game: &G, row: u32) -> &[f32x4] {
        &self.values[row as usize * vectors(game)..][..vectors(game)]
    }

    /// Adds a row of zeros, unless the table is full.
    #[inline]
    fn add(&mut self, game: &G, state: G::State) -> Option<u32> {
        self.full = self.full || self.len() >= self.limit || !self.make_room(game);
        if self.full {
            return None;
        }
        let legal = game.moves(state);
        let start = |index| if legal.contains(Move::new(index)) { 0.0 } else { ILLEGAL };
        for vector in 0..vectors(game) {
            self.values.push(f32x4::new([0, 1, 2, 3].map(|lane| start(4 * vector + lane))));
        }
        let row = self.len() as u32;
        self.keys.push(game.key(state));
        self.enter(row);
        Some(row)
    }

    #[inline]
    fn enter(&mut self, row: u32) {
        let hash = |&row: &u32| self.keys[row as usize].spread();
        self.index.insert_unique(hash(&row), row, hash);
    }

    /// Makes room for one more row. Returns false if the system has none.
    #[inline]
    fn make_room(&mut self, game: &G) -> bool {
        self.keys.try_reserve(1).is_ok()
            && self.values.try_reserve(vectors(game)).is_ok()
            && (self.len() < self.index.capacity() || self.reindex(2 * self.len().max(512)))
    }

    /// Builds a new index from the keys in order, which is far quicker than rehashing with a cache miss for each key.
    #[cold]
    fn reindex(&mut self, capacity: usize) -> bool {
        let mut index = HashTable::new_in(HugePages);
        let reserved = index.try_reserve(capacity, |_| 0).is_ok();
        if reserved {
            self.index = index;
            (0..self.len() as u32).for_each(|row| self.enter(row));
        }
        reserved
    }

    pub(super) fn write(&self, writer: &mut Writer) -> io::Result<()> {
        writer.value(&self.symmetry)?;
        writer.array(&self.keys)?;
        writer.array(bytemuck::cast_slice::<_, f32>(&self.values))
    }

    /// Reads what [`write`](Self::write) wrote, with room for `states` rows in all.
    pub(super) fn read(game: &G, reader: &mut Reader, memory: usize, states: usize) -> Result<Self> {
        let mut table = Self::new(game, reader.value()?, memory);
        table.reserve(game, states);
        reader.array::<G::Key, _>(&mut table.keys)?;
        reader.array::<f32, _>(&mut table.values)?;
        let fits_its_position = |(row, state): (usize, G::State)| {
            let (values, legal) = (bytemuck::cast_slice::<_, f32>(table.row(game, row as u32)), game.moves(state));
            let fits = |(index, value): (usize, &f32)| {
                if legal.contains(Move::new(index)) { value.is_finite() } else { value.to_bits() == ILLEGAL.to_bits() }
            };
            values.iter().enumerate().all(fits)
        };
        if table.values.len() != table.len() * vectors(game) || !table.states(game).enumerate().all(fits_its_position) {
            return Err(reader.damaged("its values do not match its positions"));
        }
        if !table.reindex(table.len()) {
            return Err(reader.too_large());
        }
        Ok(table)
    }
}

impl<G: Game> Values<G> for Table<G> {
    type Handle = Handle;

    #[inline]
    fn look(&mut self, game: &G, state: G::State) -> Look<Handle> {
        let (image, symmetries) = self.representative(game, state);
        let Some(row) = self.find(game.key(image)) else {
            let handle = Handle { row: self.add(game, image), symmetries };
            return Look { handle, best: 0.0, greedy: game.moves(state) };
        };
        let (best, mut greedy) = maximum(self.row(game, row));
        if symmetries & 1 == 0 {
            let symmetry = symmetries.trailing_zeros() as usize;
            greedy =
                game.moves(state).into_iter().filter(|&m| greedy.contains(game.reflect_move(m, symmetry))).collect();
        }
        Look { handle: Handle { row: Some(row), symmetries }, best, greedy }
    }

    #[inline]
    fn update(&mut self, game: &G, Handle { row, symmetries }: Handle, choice: Move, lesson: Lesson) {
        let Some(row) = row else { return };
        let values = &mut bytemuck::cast_slice_mut::<_, f32>(&mut self.values)[row as usize * 4 * vectors(game)..];
        let stored = |symmetry| game.reflect_move(choice, symmetry).index();
        let value = values[if symmetries == 1 { choice.index() } else { stored(symmetries.trailing_zeros() as usize) }];
        if !lesson.applies_to(value) {
            return;
        }
        let updated = (1.0 - lesson.alpha) * value + lesson.alpha * lesson.target;
        // Arithmetic on subnormal numbers is slow, and values that decay towards 0 would end up there.
        let updated = if updated.abs() < 1e-30 { 0.0 } else { updated };
        if symmetries == 1 {
            values[choice.index()] = updated;
        } else {
            // In a position that is its own image, several moves are the same move.
            (0..8).filter(|symmetry| symmetries >> symmetry & 1 == 1).for_each(|s| values[stored(s)] = updated);
        }
    }
}

/// The largest value of a row, and the moves that have it.
#[inline]
fn maximum(row: &[f32x4]) -> (f32, MoveSet) {
    let [a, b, c, d] = row.iter().fold(f32x4::splat(ILLEGAL), |most, &vector| most.fast_max(vector)).to_array();
    let larger = |x: f32, y: f32| if x > y { x } else { y };
    let best = larger(larger(a, b), larger(c, d));
    let bits =
        row.iter().rfold(0, |bits, vector| bits << 4 | u64::from(vector.simd_eq(f32x4::splat(best)).to_bitmask()));
    (best, MoveSet::from_bits(bits))
}
