//! What a player is: something that is shown a position, and says which moves it likes best.

use super::Random;
use crate::game::{Game, Move, MoveSet, Setup, check_move, game_over, write_board, write_moves};
use crate::{Error, Result};

/// A player at work. [`Contestant::from_agent`](super::Contestant::from_agent) enters yours in matches, tournaments,
/// audits, grades and training, and [`Contestant::agent`](super::Contestant::agent) gives one of ours.
///
/// ```
/// use sparring::arena::{Contestant, Position};
/// use sparring::game::{Game, TicTacToe, parse_moves};
///
/// let moves = parse_moves(&TicTacToe, "1")?;
/// let best = Contestant::new(&TicTacToe, "alphabeta")?.agent().best_moves(Position::new(&TicTacToe, &moves)?)?;
/// assert!(best.into_iter().map(|choice| TicTacToe.move_name(choice)).eq(["5"]));
/// # Ok::<(), sparring::Error>(())
/// ```
#[expect(clippy::missing_errors_doc, reason = "an agent fails for reasons of its own")]
pub trait Agent<G: Game> {
    /// Every move that it might play. There is at least one, and all are legal.
    fn best_moves(&mut self, position: Position<G>) -> Result<MoveSet>;

    /// What it thinks each legal move is worth, on a scale of its own. By default its best moves have 1, and the rest 0.
    fn values(&mut self, position: Position<G>) -> Result<Vec<(Move, f32)>> {
        let best = self.best_moves(position)?;
        Ok(position.legal().into_iter().map(|choice| (choice, f32::from(best.contains(choice)))).collect())
    }

    /// The move that it plays. By default this is any of its best moves.
    fn choose(&mut self, position: Position<G>, rng: &mut Random) -> Result<Move> {
        let best = self.best_moves(position)?;
        if best.is_empty() { Err(no_move()) } else { Ok(best.choose(rng)) }
    }
}

pub(super) fn no_move() -> Error {
    Error::failed("it named no move")
}

/// An unfinished position, with the moves that led to it.
pub struct Position<'a, G: Game> {
    game: &'a G,
    state: G::State,
    moves: Option<&'a [Move]>,
}

impl<'a, G: Game> Position<'a, G> {
    /// The position after these moves from the start.
    ///
    /// # Errors
    /// If a move is illegal, or the game is over.
    pub fn new(game: &'a G, moves: &'a [Move]) -> Result<Self> {
        let play = |state, &choice| check_move(game, state, choice).map(|()| game.play(state, choice));
        let state = moves.iter().try_fold(game.start(), play)?;
        game.outcome(state).map_or(Ok(Self::known(game, state, Some(moves))), |outcome| Err(game_over(outcome)))
    }

    /// For a caller who knows that `state` is unfinished, and follows from `moves`.
    pub(crate) fn known(game: &'a G, state: G::State, moves: Option<&'a [Move]>) -> Self {
        Self { game, state, moves }
    }

    /// `setup` must be unfinished.
    pub(crate) fn of(game: &'a G, setup: &'a Setup<G>) -> Self {
        Self::known(game, setup.state, setup.moves())
    }

    /// The rules.
    pub fn game(self) -> &'a G {
        self.game
    }

    /// The position as the rules take it.
    pub fn state(self) -> G::State {
        self.state
    }

    /// The moves from the start, unless the position was given without them.
    pub fn moves(self) -> Option<&'a [Move]> {
        self.moves
    }

    /// For a message: `at the start`, ``after `15` ``.
    pub(super) fn place(self) -> String {
        match self.moves {
            Some([]) => "at the start".to_owned(),
            Some(moves) => format!("after `{}`", write_moves(self.game, moves.iter().copied())),
            None => format!("in `{}`", write_board(self.game, self.state)),
        }
    }

    /// The legal moves.
    pub fn legal(self) -> MoveSet {
        self.game.moves(self.state)
    }
}

#[expect(clippy::expl_impl_clone_on_copy, reason = "deriving it would need the game to be `Copy`")]
impl<G: Game> Clone for Position<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Game> Copy for Position<'_, G> {}
