//! A game of your own, trained, evaluated and plotted through the library: `cargo run --example chomp`.
//!
//! In Chomp a player picks a square of a chocolate bar, and eats it with everything below it and to its right. The
//! top left square is poisoned, so whoever is left with it loses.

use std::sync::atomic::AtomicBool;

use sparring::arena::{Contestant, audit, play_match};
use sparring::experiment::{Run, Settings};
use sparring::game::{Game, Move, MoveSet, Outcome, Player};
use sparring::learn::Model;
use sparring::report::{Curves, plot};

const WIDTH: usize = 5;
const HEIGHT: usize = 3;
const POISON: u32 = 1;

#[derive(Clone)]
struct Chomp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bar {
    /// A bit for each square that is left, row by row.
    squares: u32,
    player: Player,
}

impl Game for Chomp {
    type State = Bar;
    type Key = u32;

    fn name(&self) -> String {
        format!("chomp:{WIDTH}x{HEIGHT}")
    }

    fn start(&self) -> Bar {
        self.state((1 << (WIDTH * HEIGHT)) - 1)
    }

    fn player(&self, bar: Bar) -> Player {
        bar.player
    }

    fn outcome(&self, bar: Bar) -> Option<Outcome> {
        (bar.squares == POISON).then(|| Outcome::Win(bar.player.opponent()))
    }

    fn moves(&self, bar: Bar) -> MoveSet {
        MoveSet::from_bits((bar.squares & !POISON).into())
    }

    fn play(&self, bar: Bar, choice: Move) -> Bar {
        let (column, row) = (choice.index() % WIDTH, choice.index() / WIDTH);
        let eaten: u32 = (row..HEIGHT).map(|row| ((1 << WIDTH) - (1 << column)) << (row * WIDTH)).sum();
        Bar { squares: bar.squares & !eaten, player: bar.player.opponent() }
    }

    /// Both players have the same moves, so they can share what they learn about a bar.
    fn key(&self, bar: Bar) -> u32 {
        bar.squares
    }

    fn state(&self, squares: u32) -> Bar {
        Bar { squares, player: Player::First }
    }

    fn move_count(&self) -> usize {
        WIDTH * HEIGHT
    }

    fn longest_game(&self) -> usize {
        WIDTH * HEIGHT - 1
    }

    fn position_count(&self) -> f64 {
        55.0
    }

    fn move_name(&self, choice: Move) -> String {
        format!("{}{}", char::from(b'a' + (choice.index() % WIDTH) as u8), choice.index() / WIDTH + 1)
    }
}

fn main() -> sparring::Result<()> {
    sparring::game::check_conformance(&Chomp)?;

    // Running it again finds the finished run, and only shows the results.
    let folder = std::path::Path::new("runs/chomp");
    let settings = Settings::new(&Chomp, "episodes = 50_000\nlearner.update = 'two-move-guarded'")?;
    let run = Run::open(&Chomp, &settings, folder)?;
    run.train(&AtomicBool::new(false), |_event| ())?;

    let curves = folder.join("curves.png");
    plot(&[Curves::new("Chomp", run.measurements()?)], &curves)?;
    println!("The learning curves are in {}.", curves.display());

    let model = Model::load(&Chomp, folder.join("model.spar"))?;
    if let Some((choice, value)) = model.values(Chomp.start()).into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
        println!("It opens with {}, which it values at {value:.2}.", Chomp.move_name(choice));
    }
    let learner = Contestant::from(model);
    let result = play_match(&learner, &Contestant::new(&Chomp, "mcts:100")?, 200, 1)?;
    println!(
        "Against mcts:100 it scores {:.2} moving first, and {:.2} second.",
        result.first.score(),
        result.second.score()
    );
    println!("Moving first, its worst result against any opponent is a {}.", audit(&learner)?.first);
    Ok(())
}
