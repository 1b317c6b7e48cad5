//! Positions as users write them: the moves from the start, with or without spaces.

use super::{Game, Move, Outcome, Player};
use crate::error::excerpt;
use crate::{Error, Result};

/// The position after the moves in `text`, such as `4453` or `4 4 5 3`.
///
/// # Errors
/// If a move is unknown, is illegal, or comes after the end of the game.
pub fn position<G: Game>(game: &G, text: &str) -> Result<G::State> {
    Ok(parse_moves(game, text)?.into_iter().fold(game.start(), |state, choice| game.play(state, choice)))
}

/// The moves in `text`, each checked against the rules.
///
/// A word that is the name of a move is that move, so `11` is one move on a board with 11 columns.
///
/// # Errors
/// As [`position`].
pub fn parse_moves<G: Game>(game: &G, text: &str) -> Result<Vec<Move>> {
    Notation::new(game).moves(text).map(|(moves, _)| moves)
}

/// Reads the positions of one game. It is quicker than the functions here if there are many.
pub(crate) struct Notation<'a, G> {
    game: &'a G,
    names: Vec<String>,
    /// For each byte, the move of that name, if every name is one byte.
    by_byte: [Option<Move>; 256],
}

impl<'a, G: Game> Notation<'a, G> {
    pub(crate) fn new(game: &'a G) -> Self {
        let (names, mut by_byte) = (move_names(game), [None; 256]);
        if names.iter().all(|name| name.len() == 1) {
            names
                .iter()
                .enumerate()
                .for_each(|(index, name)| by_byte[usize::from(name.as_bytes()[0])] = Some(Move::new(index)));
        }
        Self { game, names, by_byte }
    }

    /// For commands that need a move to be left.
    pub(crate) fn unfinished(&self, text: &str) -> Result<Setup<G>> {
        let (moves, state) = self.moves(text)?;
        match self.game.outcome(state) {
            Some(outcome) => Err(game_over(outcome).at(format_args!("`{}`", excerpt(text.trim())))),
            None => Ok(Setup { state, moves: Some(moves) }),
        }
    }

    /// The moves in `text`, and the position after them.
    fn moves(&self, text: &str) -> Result<(Vec<Move>, G::State)> {
        self.plain_moves(text).map_or_else(|| self.any_moves(text), Ok)
    }

    /// Legal moves of one byte each and nothing else, as programs send by the million.
    fn plain_moves(&self, text: &str) -> Option<(Vec<Move>, G::State)> {
        let (game, mut state, mut moves) = (self.game, self.game.start(), Vec::with_capacity(text.len().min(64)));
        for byte in text.bytes() {
            let is_legal = |&choice: &Move| game.outcome(state).is_none() && game.moves(state).contains(choice);
            let choice = self.by_byte[usize::from(byte)].filter(is_legal)?;
            moves.push(choice);
            state = game.play(state, choice);
        }
        Some((moves, state))
    }

    fn any_moves(&self, text: &str) -> Result<(Vec<Move>, G::State)> {
        let (Self { game, names, .. }, mut state, mut moves) = (self, self.game.start(), Vec::new());
        for word in text.to_lowercase().split(|c: char| c.is_whitespace() || c == ',' || c == ';') {
            let mut rest = word;
            while !rest.is_empty() {
                let whole = names.iter().find(|name| *name == word);
                let name =
                    whole.or_else(|| names.iter().find(|name| rest.starts_with(*name))).map_or(rest, String::as_str);
                let choice = legal_move(*game, names, state, name).map_err(|error| {
                    error.at(format_args!("move {} of `{}`", moves.len() + 1, excerpt(text.trim())))
                })?;
                state = game.play(state, choice);
                moves.push(choice);
                rest = &rest[name.len()..];
            }
        }
        Ok((moves, state))
    }
}

/// A position as a user gave it.
#[derive(Clone)]
pub(crate) struct Setup<G: Game> {
    pub state: G::State,
    /// The moves from the start, if it was given so.
    pub moves: Option<Vec<Move>>,
}

impl<G: Game> Setup<G> {
    /// For commands that need a move to be left.
    pub(crate) fn unfinished(game: &G, text: &str) -> Result<Self> {
        Notation::new(game).unfinished(text)
    }
}

/// The position at the start of a line that may go on with something else, such as a score.
///
/// A first word of several moves is the whole position. Otherwise the position is every word that is one move, so
/// `4 4 5` has three moves. In Connect 4, two words are a position and its score, as `7 2` is in Pons' files.
pub(crate) fn leading_position<'a, G: Game>(game: &G, line: &'a str) -> &'a str {
    let (names, line) = (move_names(game), line.split('#').next().unwrap_or(line));
    let is_move = |word: &&str| names.contains(&word.to_lowercase());
    let mut words = line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty());
    let Some(first) = words.next() else { return "" };
    let is_scored = game.board().is_some_and(|board| board.gravity && board.width < 10) && words.clone().count() == 1;
    let last = if is_move(&first) && !is_scored { words.take_while(is_move).last().unwrap_or(first) } else { first };
    line[..last.as_ptr().addr() - line.as_ptr().addr() + last.len()].trim_start()
}

/// One legal move in `state`.
pub(crate) fn parse_move<G: Game>(game: &G, state: G::State, text: &str) -> Result<Move> {
    legal_move(game, &move_names(game), state, &text.trim().to_lowercase())
}

/// Moves in the shortest form that [`parse_moves`] reads back.
pub(crate) fn write_moves<G: Game>(game: &G, moves: impl IntoIterator<Item = Move>) -> String {
    let compact = game.board().is_some() && move_names(game).iter().all(|name| name.len() == 1);
    moves.into_iter().map(|choice| game.move_name(choice)).collect::<Vec<_>>().join(if compact { "" } else { " " })
}

/// A position on one line: `X.O/.X./...` for a board, row by row from the top.
pub(crate) fn describe<G: Game>(game: &G, state: G::State) -> String {
    let Some(board) = game.board() else { return game.caption(state) };
    let stones = game.stones(state);
    let row = |row| (0..board.width).map(|column| board.owner(stones, column, row).map_or('.', Player::mark)).collect();
    (0..board.height).map(row).collect::<Vec<String>>().join("/")
}

/// The name of every move of the game, in lower case.
pub(crate) fn move_names<G: Game>(game: &G) -> Vec<String> {
    (0..game.move_count()).map(|index| game.move_name(Move::new(index)).to_lowercase()).collect()
}

/// Refuses any move but a legal one, with the cause.
pub(crate) fn check_move<G: Game>(game: &G, state: G::State, choice: Move) -> Result<()> {
    if choice.index() >= game.move_count() {
        return Err(Error::input(format!("the index {} is not a move of {}", choice.index(), game.name())));
    }
    if game.outcome(state).is_none() && game.moves(state).contains(choice) {
        return Ok(());
    }
    parse_move(game, state, &game.move_name(choice)).map(drop)
}

fn legal_move<G: Game>(game: &G, names: &[String], state: G::State, name: &str) -> Result<Move> {
    if let Some(outcome) = game.outcome(state) {
        return Err(game_over(outcome));
    }
    let legal = game.moves(state);
    let fault = match names.iter().position(|known| known == name).map(Move::new) {
        Some(choice) if legal.contains(choice) => return Ok(choice),
        Some(choice) => game.why_illegal(state, choice),
        None => format!("is not a move of {}", game.name()),
    };
    let choices: Vec<&str> = legal.into_iter().map(|choice| names[choice.index()].as_str()).collect();
    Err(Error::input(format!("`{}` {fault}; the legal moves are {}", excerpt(name), choices.join(" "))))
}

pub(crate) fn game_over(outcome: Outcome) -> Error {
    Error::input(match outcome {
        Outcome::Win(winner) => format!("the game is already over: the {winner} player has won"),
        Outcome::Draw => "the game is already over: it is a draw".to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Connect4, TicTacToe};

    #[test]
    fn separators_make_no_difference() {
        for text in ["5 1 9", " 51 9\t", "5,1,9"] {
            assert_eq!(describe(&TicTacToe, position(&TicTacToe, text).unwrap()), "O../.X./..X");
        }
    }

    #[test]
    fn a_wide_board_reads_a_whole_word_as_one_column() {
        let game = Connect4::new(12, 4).unwrap();
        assert_eq!(parse_moves(&game, "11 1 12 34").unwrap(), [10, 0, 11, 2, 3].map(Move::new));
    }

    #[test]
    fn errors_name_the_move_and_the_fix() {
        let error = |text| position(&TicTacToe, text).unwrap_err().to_string();
        assert_eq!(error("515"), "move 3 of `515`: `5` is illegal here; the legal moves are 2 3 4 6 7 8 9");
        assert!(error("5é").starts_with("move 2 of `5é`: `é` is not a move of tictactoe"));
        assert!(error("142536").ends_with("the game is already over: the first player has won"));
    }
}
