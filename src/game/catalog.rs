//! The games that come with the crate: the one place where a name becomes a type.

use std::str::FromStr;

use super::{Connect4, Game, Nim, Othello, TicTacToe};
use crate::error::excerpt;
use crate::{Error, Result, text};

/// A game that users can name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BuiltIn {
    TicTacToe(TicTacToe),
    Connect4(Connect4),
    Nim(Nim),
    Othello(Othello),
}

/// Evaluates `$body` with `$game` bound to the concrete type inside a [`BuiltIn`].
macro_rules! with_game {
    ($built_in:expr, |$game:ident| $body:expr) => {
        match $built_in {
            $crate::game::BuiltIn::TicTacToe($game) => $body,
            $crate::game::BuiltIn::Connect4($game) => $body,
            $crate::game::BuiltIn::Nim($game) => $body,
            $crate::game::BuiltIn::Othello($game) => $body,
        }
    };
}
pub(crate) use with_game;

impl BuiltIn {
    /// Each game's name, title and moves.
    pub(crate) const LIST: [[&str; 3]; 4] = [
        ["tictactoe", "Tic-tac-toe", "A move is a cell from 1 to 9, row by row."],
        ["connect4", "Connect 4", "A move is a column. connect4:WxH is another board than 7x6."],
        ["nim", "Nim", "Take 1 to 3 of 21 matches; the last one wins. nim:N,K takes 1 to K of N."],
        ["othello", "Othello", "A move is a square such as d3, or pass."],
    ];

    pub(crate) fn name(self) -> String {
        with_game!(self, |game| game.name())
    }
}

impl FromStr for BuiltIn {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let folded = text::fold(name);
        let (family, size) = folded.split_once(':').map_or((&*folded, None), |(family, size)| (family, Some(size)));
        // Folding drops minus signs, which must not turn a bad size into a good one.
        let negative = name.split_once(':').is_some_and(|(_, size)| size.contains('-'));
        let numbers: Option<Vec<usize>> =
            size.map_or(Some(Vec::new()), |size| size.split(['x', '×', ',']).map(|n| n.parse().ok()).collect());
        let malformed = |fix| Error::input(format!("cannot read the size in `{}`; write {fix}", excerpt(name)));
        match (family, numbers.as_deref().filter(|_| !negative)) {
            ("tictactoe" | "noughtsandcrosses", Some([])) => Ok(Self::TicTacToe(TicTacToe)),
            ("connect4" | "connectfour", Some([])) => Ok(Self::Connect4(Connect4::default())),
            ("connect4" | "connectfour", Some(&[width, height])) => Connect4::new(width, height).map(Self::Connect4),
            ("connect4" | "connectfour", _) => Err(malformed("`connect4:WxH`, such as `connect4:5x4`")),
            ("nim" | "matches", Some([])) => Ok(Self::Nim(Nim::default())),
            ("nim" | "matches", Some(&[matches])) => Nim::new(matches, 3).map(Self::Nim),
            ("nim" | "matches", Some(&[matches, most])) => Nim::new(matches, most).map(Self::Nim),
            ("nim" | "matches", _) => {
                Err(malformed("`nim:N` or `nim:N,K`, such as `nim:10,2` for 10 matches taken 1 to 2"))
            }
            ("othello" | "reversi", Some([])) => Ok(Self::Othello(Othello)),
            ("tictactoe" | "othello", _) => Err(Error::input(format!("{family} has only one size; write `{family}`"))),
            _ => Err(Error::unknown("game", name, &Self::LIST.map(|[name, ..]| name))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_as_people_write_them() {
        let name = |text: &str| text.parse::<BuiltIn>().map(BuiltIn::name).map_err(|error| error.to_string());
        assert_eq!(name("Tic-Tac-Toe").unwrap(), "tictactoe");
        assert_eq!(name("Connect 4").unwrap(), "connect4");
        assert_eq!(name("connect_four: 7 X 6").unwrap(), "connect4");
        assert_eq!(name("Connect4:5×4").unwrap(), "connect4:5x4");
        assert_eq!(name("conect4").unwrap_err(), "unknown game `conect4`; did you mean `connect4`?");
        assert_eq!(["Nim: 21, 3", "nim:5,3", "nim:4,2"].map(|game| name(game).unwrap()), ["nim", "nim:5", "nim:4,2"]);
        for (bad, cause) in [("0", "from 1 to 1000 matches"), ("5,0", "1 to 64"), ("-5", "nim:N"), ("1,2,3", "nim:N")] {
            assert!(name(&format!("nim:{bad}")).unwrap_err().contains(cause), "{bad}");
        }
        for (bad, cause) in [("3x4", "too small"), ("8x8", "too large"), ("5", "WxH"), ("-5x4", "WxH")] {
            assert!(name(&format!("connect4:{bad}")).unwrap_err().contains(cause), "{bad}");
        }
    }
}
