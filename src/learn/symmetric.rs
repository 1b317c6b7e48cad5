//! Shares values between a position and its mirrored and rotated images, by storing only one of them.

use super::Turn;
use super::td::{Look, Values};
use crate::game::{Game, Move, MoveSet};

/// A store that is only ever shown the image of a position with the least key.
pub(super) struct Symmetric<'a, V>(pub &'a mut V);

/// The image of `state` with the least key, and a bit for each symmetry that leads to it.
#[inline(always)]
pub(crate) fn least_image<G: Game>(game: &G, state: G::State) -> (G::State, u8) {
    let (mut least, mut symmetries) = (state, 1);
    for symmetry in 1..game.symmetries() {
        let image = game.reflect(state, symmetry);
        if game.key(image) < game.key(least) {
            (least, symmetries) = (image, 0);
        }
        symmetries |= u8::from(image == least) << symmetry;
    }
    (least, symmetries)
}

impl<G: Game, V: Values<G>> Values<G> for Symmetric<'_, V> {
    type Handle = (V::Handle, u8);

    #[inline(always)]
    fn look(&mut self, game: &G, state: G::State) -> Look<Self::Handle> {
        let (image, symmetries) = least_image(game, state);
        let Look { handle, best, mut greedy } = self.0.look(game, image);
        if let symmetry @ 1.. = symmetries.trailing_zeros() as usize {
            let is_greedy = |&choice: &Move| greedy.contains(game.reflect_move(choice, symmetry));
            greedy = game.moves(state).into_iter().filter(is_greedy).collect();
        }
        Look { handle: (handle, symmetries), best, greedy }
    }

    #[inline(always)]
    fn value(&self, game: &G, (handle, symmetries): Self::Handle, choice: Move) -> f32 {
        self.0.value(game, handle, game.reflect_move(choice, symmetries.trailing_zeros() as usize))
    }

    #[inline(always)]
    fn update(&mut self, game: &G, (handle, symmetries): Self::Handle, turn: &Turn, alpha: f32) -> f32 {
        // In a position that is its own image, several moves are the same move.
        let used = (0..game.symmetries()).filter(|symmetry| symmetries >> symmetry & 1 == 1);
        let mut td_error = 0.0;
        for same in used.map(|symmetry| game.reflect_move(turn.choice, symmetry)).collect::<MoveSet>() {
            td_error = self.0.update(game, handle, &Turn { choice: same, ..*turn }, alpha);
        }
        td_error
    }
}
