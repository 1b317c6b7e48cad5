//! The solver and its book, against Pascal Pons' positions and John Tromp's results.

use std::collections::HashMap;

use sparring::game::{Connect4, Game, Move, position};

use crate::rows;

/// What `spar solve` prints after each position.
fn solve(options: &str, positions: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let input: String = positions.flat_map(|moves| [moves.as_ref().to_owned(), "\n".to_owned()]).collect();
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_spar"));
    let output = command.arg("solve").args(options.split_whitespace()).write_stdin(input).assert().success();
    String::from_utf8_lossy(&output.get_output().stdout)
        .lines()
        .map(|line| line.split_once(' ').unwrap().1.to_owned())
        .collect()
}

fn matches(file: &str, options: &str, every: usize) {
    let rows: Vec<_> = rows(&format!("connect4/{file}")).into_iter().step_by(every).collect();
    let expected: Vec<String> = rows.iter().map(|row| row[1..].join(" ")).collect();
    assert_eq!(solve(options, rows.iter().map(|row| &row[0])), expected, "{file}");
}

/// Set `SPARRING_ALL` for every hard position, and not just a sample.
#[test]
#[ignore = "needs the reference data"]
fn pons_positions_have_their_scores() {
    let all = std::env::var_os("SPARRING_ALL").is_some();
    for (set, every) in [
        ("end-easy", 1),
        ("middle-easy", 1),
        ("middle-medium", 1),
        ("beginning-easy", 1),
        ("beginning-medium", 5),
        ("beginning-hard", 101),
    ] {
        matches(&format!("{set}.txt"), "--no-book --threads 2", if all { 1 } else { every });
    }
    for set in ["end-easy", "middle-easy", "middle-medium"] {
        matches(&format!("{set}.moves.txt"), "--analyze", 5);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn boards_have_their_values_up_to_thirty_cells() {
    let mut checked = 0;
    for row in rows("counts/connect4-value-by-size.txt") {
        let [width, height] = [0, 1].map(|column| row[column].parse::<usize>().unwrap());
        if width * height <= 30 {
            let score: i32 =
                solve(&format!("--weak --game connect4:{width}x{height}"), [""].iter())[0].parse().unwrap();
            assert_eq!(["-", "=", "+"][(score + 1) as usize], row[2], "{row:?}");
            checked += 1;
        }
    }
    assert_eq!(checked, 10);
}

/// Backs Tromp's results up from eight stones. It leaves out forced positions, so some get only a range.
fn tromp(state: <Connect4 as Game>::State, stones: usize, known: &mut HashMap<u64, (i32, i32)>) -> (i32, i32) {
    let game = Connect4::default();
    if let Some(outcome) = game.outcome(state) {
        return (outcome.verdict(game.player(state)) as i32, outcome.verdict(game.player(state)) as i32);
    }
    if let Some(&range) = known.get(&game.key(state)) {
        return range;
    }
    let children = game.moves(state).into_iter().map(|choice| game.play(state, choice));
    let ranges = children
        .filter(|&child| stones < 8 || game.outcome(child).is_some())
        .map(|child| tromp(child, stones + 1, known));
    let range = ranges
        .fold((-1, if stones < 8 { -1 } else { 1 }), |(low, high), (least, most)| (low.max(-most), high.max(-least)));
    known.insert(game.key(state), range);
    range
}

#[test]
#[ignore = "needs the reference data"]
fn the_book_agrees_with_tromps_eight_ply_results() {
    let (game, mut known) = (Connect4::default(), HashMap::new());
    for row in rows("connect4/eight-ply.txt") {
        let (state, value) = (position(&game, &row[0]).unwrap(), row[1].parse().unwrap());
        known.extend([0, 1].map(|symmetry| (game.key(game.reflect(state, symmetry)), (value, value))));
    }
    let longer = |level: &Vec<String>| {
        Some(
            level
                .iter()
                .flat_map(|moves| (0..7).map(move |column| moves.clone() + &game.move_name(Move::new(column))))
                .collect(),
        )
    };
    let positions: Vec<String> = std::iter::successors(Some(vec![String::new()]), longer).take(6).flatten().collect();
    let mut settled = 0;
    for (moves, score) in positions.iter().zip(solve("--weak", positions.iter())) {
        let (least, most) = tromp(position(&game, moves).unwrap(), moves.len(), &mut known);
        assert!((least..=most).contains(&score.parse().unwrap()), "{moves}");
        settled += usize::from(least == most);
    }
    assert!(settled > positions.len() / 2, "{settled}");
    matches("eight-ply.txt", "--weak", 1000);
}
