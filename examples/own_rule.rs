//! An update rule of your own, trained in memory beside the course's: `cargo run --example own_rule`.

use sparring::arena::{Contestant, audit, play_match};
use sparring::experiment::{Settings, Trainer};
use sparring::game::TicTacToe;
use sparring::learn::{Sequel, Target, TwoMove, UpdateRule};

/// Every move learns from the result of its game, discounted once for each later turn of its player.
struct MonteCarlo;

impl UpdateRule for MonteCarlo {
    fn name(&self) -> &'static str {
        "monte-carlo"
    }

    fn target(&self, sequel: Sequel, gamma: f32) -> Target {
        let later_turns = sequel.moves_left() / 2;
        Target::discounted(gamma.powi(later_turns as i32), sequel.reward())
    }
}

fn judge(rule: impl UpdateRule) -> sparring::Result<()> {
    let name = rule.name();
    let settings = Settings::new(&TicTacToe, "learner.alpha = 0.1")?.with_rule(rule);
    // `model.save("mine.spar")` would keep it for `spar play`.
    let model = Trainer::new(&TicTacToe, &settings)?.finish()?;

    let learner = Contestant::from(model);
    let result = play_match(&learner, &Contestant::new(&TicTacToe, "random")?, 2000, 1)?;
    let worst = audit(&learner)?.second;
    println!(
        "{name}: moving second it scores {:.2} against random, and its worst result is a {worst}.",
        result.second.score()
    );
    Ok(())
}

fn main() -> sparring::Result<()> {
    judge(TwoMove)?;
    judge(MonteCarlo)
}
