//! Positions as users write them: the moves from the start, with or without spaces, or a board, or a line of JSON.

use super::{Game, Move, Outcome, Player, diagram, filled_cell, question, write_board};
use crate::error::excerpt;
use crate::{Error, Result};

/// Other ways in which transcripts write a pass.
const PASSES: [&str; 3] = ["pa", "ps", "--"];

/// The position after the moves in `text`, such as `4453` or `4 4 5 3`, or that of a board such as `XX./OO./...`.
///
/// # Errors
/// If a move is unknown, is illegal, or comes after the end of the game, or if the board cannot occur.
pub fn position<G: Game>(game: &G, text: &str) -> Result<G::State> {
    Notation::new(game).read(text).map(|setup| setup.state)
}

/// The moves in `text`, each checked against the rules. A forced pass may be left out.
///
/// A word that is the name of a move is that move, so `11` is one move on a board with 11 columns.
///
/// # Errors
/// If a move is unknown, is illegal, or comes after the end of the game.
pub fn parse_moves<G: Game>(game: &G, text: &str) -> Result<Vec<Move>> {
    Notation::new(game).played(None, text).map(|setup| setup.played)
}

/// A position as a user gave it: some moves, from the start or from a board.
#[derive(Clone)]
pub(crate) struct Setup<G: Game> {
    pub board: Option<G::State>,
    pub played: Vec<Move>,
    /// After those moves.
    pub state: G::State,
}

impl<G: Game> Setup<G> {
    pub(crate) fn read(game: &G, text: &str) -> Result<Self> {
        Notation::new(game).read(text)
    }

    /// For commands that need a move to be left.
    pub(crate) fn unfinished(game: &G, text: &str) -> Result<Self> {
        Notation::new(game).unfinished(text)
    }

    /// The moves from the start, if they are known.
    pub(crate) fn moves(&self) -> Option<&[Move]> {
        self.board.is_none().then_some(&self.played)
    }

    /// As it stood after so many of its moves.
    pub(crate) fn after(&self, game: &G, plies: usize) -> Self {
        let (board, played) = (self.board, self.played[..plies].to_vec());
        let state = played.iter().fold(board.unwrap_or(game.start()), |state, &choice| game.play(state, choice));
        Self { board, played, state }
    }

    /// Adds a legal move.
    pub(crate) fn play(&mut self, game: &G, choice: Move) {
        self.played.push(choice);
        self.state = game.play(self.state, choice);
    }

    /// In the shortest form that reads back.
    pub(crate) fn write(&self, game: &G) -> String {
        let moves = write_moves(game, self.played.iter().copied());
        self.board.map_or(moves.clone(), |board| format!("{} {moves}", write_board(game, board)).trim_end().to_owned())
    }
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
            for (index, name) in names.iter().enumerate() {
                by_byte[usize::from(name.as_bytes()[0])] = Some(Move::new(index));
            }
        }
        Self { game, names, by_byte }
    }

    pub(crate) fn read(&self, text: &str) -> Result<Setup<G>> {
        if let Some(setup) = self.plain_moves(text) {
            return Ok(setup);
        }
        if text.trim_start().starts_with('{') {
            return question::read(self.game, self, text);
        }
        let Some((board, player, rest)) = diagram::split(text) else { return self.played(None, text) };
        // In OBF, scores such as `G8:+18` and remarks follow a semicolon.
        let mut parts = rest.split(';');
        let first = parts.next();
        let moves: Vec<_> =
            first.into_iter().chain(parts.filter(|part| !part.contains([':', '+', '-', '%']))).collect();
        self.played(Some(diagram::read(self.game, board, player)?), &moves.join(" "))
    }

    /// For commands that need a move to be left.
    pub(crate) fn unfinished(&self, text: &str) -> Result<Setup<G>> {
        let setup = self.read(text)?;
        match self.game.outcome(setup.state) {
            Some(outcome) => Err(game_over(outcome).at(format_args!("`{}`", excerpt(text.trim())))),
            None => Ok(setup),
        }
    }

    /// Legal moves of one byte each and nothing else, as programs send by the million.
    fn plain_moves(&self, text: &str) -> Option<Setup<G>> {
        let game = self.game;
        let mut setup = Setup { board: None, played: Vec::with_capacity(text.len().min(64)), state: game.start() };
        for byte in text.bytes() {
            let is_legal =
                |&choice: &Move| game.outcome(setup.state).is_none() && game.moves(setup.state).contains(choice);
            setup.play(game, self.by_byte[usize::from(byte)].filter(is_legal)?);
        }
        Some(setup)
    }

    /// The moves in `text`, played from a board or else from the start.
    pub(super) fn played(&self, board: Option<G::State>, text: &str) -> Result<Setup<G>> {
        let (&Self { game, ref names, .. }, mut count) = (self, 0);
        let mut setup = Setup { board, played: Vec::new(), state: board.unwrap_or(game.start()) };
        let passes = if names.iter().any(|name| name == "pass") { &PASSES[..] } else { &[] };
        let spellings = || names.iter().map(String::as_str).chain(passes.iter().copied());
        for word in text.to_lowercase().split(|c: char| c.is_whitespace() || c == ',' || c == ';') {
            let mut rest = word;
            while !rest.is_empty() {
                let whole = spellings().find(|&name| name == word);
                let written = whole.or_else(|| spellings().find(|name| rest.starts_with(name))).unwrap_or(rest);
                let name = if passes.contains(&written) { "pass" } else { written };
                if let Some(pass) = forced_pass(game, setup.state).filter(|pass| names[pass.index()] != name) {
                    setup.play(game, pass);
                }
                count += 1;
                let choice = legal_move(game, names, setup.state, name)
                    .map_err(|error| error.at(format_args!("move {count} of `{}`", excerpt(text.trim()))))?;
                setup.play(game, choice);
                rest = &rest[written.len()..];
            }
        }
        Ok(setup)
    }
}

/// The only legal move, if it puts no stone on the game's board.
fn forced_pass<G: Game>(game: &G, state: G::State) -> Option<Move> {
    let legal = game.board().and(game.outcome(state).is_none().then(|| game.moves(state)))?;
    legal.into_iter().next().filter(|&only| legal.len() == 1 && filled_cell(game, state, only).is_none())
}

/// The position at the start of a line that may go on with something else, such as a score.
///
/// A first word of several moves is the whole position. Otherwise the position is every word that is one move, so
/// `4 4 5` has three moves. In Connect 4, two words are a position and its score, as `7 2` is in Pons' files.
pub(crate) fn leading_position<'a, G: Game>(game: &G, line: &'a str) -> &'a str {
    let (names, line) = (move_names(game), line.split('#').next().unwrap_or(line));
    if line.trim_start().starts_with('{') {
        return line.trim();
    }
    if let Some((.., rest)) = diagram::split(line) {
        return line[..line.len() - rest.len()].trim();
    }
    let is_move = |word: &&str| names.contains(&word.to_lowercase()) || PASSES.contains(&&*word.to_lowercase());
    let mut words = line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty());
    let Some(first) = words.next() else { return "" };
    let is_scored = game.board().is_some_and(|board| board.gravity && board.width < 10) && words.clone().count() == 1;
    // A word between two moves is a slip in the position, and not the start of something else.
    let is_slip = |word: &&str| word.len() == 1 && word.as_bytes()[0].is_ascii_digit();
    let run: Vec<&str> = words.take_while(|word| is_move(word) || is_slip(word)).collect();
    let last = run.into_iter().rfind(is_move).filter(|_| is_move(&first) && !is_scored).unwrap_or(first);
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
        None if name.starts_with('0') => format!("is not a move of {}, whose moves count from 1", game.name()),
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
    use crate::game::{Connect4, Othello, TicTacToe};

    #[test]
    fn separators_make_no_difference() {
        for text in ["5 1 9", " 51 9\t", "5,1,9"] {
            assert_eq!(describe(&TicTacToe, position(&TicTacToe, text).unwrap()), "O../.X./..X");
        }
    }

    #[test]
    fn moves_after_a_semicolon_are_played_and_scores_are_not() {
        let game = crate::game::TicTacToe;
        assert_eq!(position(&game, "X........ O; 5").unwrap(), position(&game, "15").unwrap());
        assert_eq!(position(&game, "X........ O; 5:+0; 2:-1;").unwrap(), position(&game, "1").unwrap());
    }

    fn every_form_is_the_same_position<G: Game>(game: &G) {
        let board = game.board().unwrap();
        for state in crate::game::conformance::random_games(game, 10) {
            let written = write_board(game, state);
            let owner = |index| board.owner(game.stones(state), index % board.width, index / board.width);
            let cells: Vec<u8> =
                (0..board.width * board.height).map(|index| owner(index).map_or(0, |p| p as u8 + 1)).collect();
            let kaggle = serde_json::json!({ "board": cells, "mark": game.player(state) as u8 + 1 }).to_string();
            let obf = written.replace('/', "").replace('.', "-") + "; A1:+2";
            for text in [written.to_lowercase(), kaggle, obf, question::write_question(game, state, None)] {
                assert_eq!(position(game, leading_position(game, &text)).unwrap(), state, "{text}");
            }
        }
    }

    #[test]
    fn boards_and_json_are_positions_in_every_game_with_a_board() {
        every_form_is_the_same_position(&TicTacToe);
        every_form_is_the_same_position(&Othello);
        crate::game::conformance::every_connect4().for_each(|game| every_form_is_the_same_position(&game));
    }

    #[test]
    fn exactly_the_boards_that_can_occur_are_read() {
        let cell = |code: usize, place: u32| ['.', 'X', 'O'][code / 3_usize.pow(place) % 3];
        let is_read =
            |&code: &usize| position(&TicTacToe, &(0..9).map(|place| cell(code, place)).collect::<String>()).is_ok();
        assert_eq!((0..3_usize.pow(9)).filter(is_read).count(), 5478);
        for (board, cause) in [
            ("..../X.../..../O...", "floats"),
            ("..../..../..../XX..", "counts are wrong"),
            ("XO../XO../XO../XO..", "two winners"),
            ("..../..../X.../O...", "no order of moves"),
            ("..../O.../OOO./XXXX", "after X had won"),
            ("..../..../..../X... X", "not X's turn"),
            ("..../.../..../....", "row 2 has 3 cells"),
        ] {
            let error = position(&Connect4::new(4, 4).unwrap(), board).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_forced_pass_may_be_left_out_or_written_in_other_ways() {
        let whole = position(&Othello, "d3c3b3b2f5a3a1c1 pass e3").unwrap();
        for pass in ["", "PA", " ps ", "--"] {
            assert_eq!(position(&Othello, &format!("d3c3b3b2f5a3a1c1{pass}e3")).unwrap(), whole);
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
