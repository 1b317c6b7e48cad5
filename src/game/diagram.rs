//! Positions as boards: rows of `X`, `O` and `.`, a line of OBF, or a Kaggle observation's list of cells.

use super::{Board, Game, Player, describe};
use crate::error::excerpt;
use crate::{Error, Result};

/// The board at the start of some text, with its player to move if it names one, and the text after them.
pub(super) fn split(text: &str) -> Option<(&str, Option<Player>, &str)> {
    let text = text.trim_start();
    let (board, rest) = text.split_at(text.find([' ', '\t', ',', ';']).unwrap_or(text.len()));
    // `--` is a pass, and a column of `O`s and `X`s is no list of moves in any game.
    let is_board = board.contains('/') || (board.len() >= 9 && board.chars().all(|c| owner(c).is_some() || c == '\n'));
    let after = rest.trim_start_matches([' ', '\t', ',']);
    let word = &after[..after.find([' ', '\t', ',', ';']).unwrap_or(after.len())];
    let player = word.chars().next().filter(|_| word.len() == 1).and_then(owner).flatten();
    is_board.then_some((board, player, if player.is_some() { &after[1..] } else { rest }))
}

/// Whose stone a character stands for, if it stands for a cell.
#[expect(clippy::option_option, reason = "an empty cell is a cell")]
fn owner(cell: char) -> Option<Option<Player>> {
    match cell.to_ascii_uppercase() {
        'X' | '*' => Some(Some(Player::First)),
        'O' => Some(Some(Player::Second)),
        '.' | '-' | '_' | '·' => Some(None),
        _ => None,
    }
}

/// The position that some rows show.
pub(super) fn read<G: Game>(game: &G, written: &str, player: Option<Player>) -> Result<G::State> {
    let read = || {
        let Board { width, height, .. } = board_of(game)?;
        // A spreadsheet turns three dots into an ellipsis.
        let text = written.replace('…', "...");
        let rows: Vec<&str> = text.split(['/', '\n']).map(str::trim).filter(|row| !row.is_empty()).collect();
        let lengths: Vec<usize> = rows.iter().map(|row| row.chars().count()).collect();
        if lengths != [width * height] && lengths != vec![width; height] {
            let found = match lengths.iter().position(|&length| length != width) {
                Some(row) if rows.len() > 1 => format!("row {} has {} cells", row + 1, lengths[row]),
                Some(row) => format!("it has {} cells", lengths[row]),
                None => format!("it has {} rows", rows.len()),
            };
            return Err(Error::input(format!(
                "{found}, and a board of {} is {height} rows of {width}, with / between",
                game.name()
            )));
        }
        let unknown =
            |cell| Error::input(format!("`{}` is not X, O or . for an empty cell", excerpt(&String::from(cell))));
        let cells =
            rows.concat().chars().map(|cell| owner(cell).ok_or_else(|| unknown(cell))).collect::<Result<Vec<_>>>()?;
        from_cells(game, &cells, player)
    };
    read().map_err(|error: Error| error.at(format_args!("the board `{}`", excerpt(written))))
}

pub(super) fn board_of<G: Game>(game: &G) -> Result<Board> {
    game.board().ok_or_else(|| Error::input(format!("{} has no board; give the moves from the start", game.name())))
}

/// The position with these cells, row by row from the top.
pub(super) fn from_cells<G: Game>(game: &G, cells: &[Option<Player>], player: Option<Player>) -> Result<G::State> {
    let (board, mut stones) = (board_of(game)?, [0; 2]);
    for (index, owner) in cells.iter().enumerate() {
        if let &Some(owner) = owner {
            stones[owner as usize] |= 1 << board.cell(index % board.width, index / board.width);
        }
    }
    let state = game.with_stones(stones, player)?;
    match player.filter(|&player| player != game.player(state) && game.outcome(state).is_none()) {
        Some(player) => Err(Error::input(format!("by the count of stones it is not {}'s turn", player.mark()))),
        None => Ok(state),
    }
}

/// A position as [`read`] takes it: with the player to move, where the stones do not tell.
pub(crate) fn write_board<G: Game>(game: &G, state: G::State) -> String {
    let needs_player = game.board().is_some() && game.with_stones(game.stones(game.start()), None).is_err();
    if needs_player {
        format!("{} {}", describe(game, state), game.player(state).mark())
    } else {
        describe(game, state)
    }
}

/// Whose turn it is where each move adds one stone, given whether each player has a line that wins.
pub(super) fn turn_by_counts(stones: [u64; 2], has_line: [bool; 2]) -> Result<Player> {
    let [first, second] = stones.map(u64::count_ones);
    if has_line == [true; 2] {
        return Err(Error::input("it has two winners: both players have a line"));
    }
    if !(second..=second + 1).contains(&first) {
        return Err(Error::input(format!(
            "the counts are wrong: it has {first} X and {second} O, but X moves first, and so has as many stones or one more"
        )));
    }
    let player = Player::after(first + second);
    if has_line[player as usize] { Err(played_on(player)) } else { Ok(player) }
}

pub(super) fn played_on(winner: Player) -> Error {
    Error::input(format!("the game went on after {} had won", winner.mark()))
}
