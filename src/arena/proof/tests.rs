//! Proofs on small boards, checked by a plain search that shares nothing with the walk.

use std::collections::HashMap;

use super::*;
use crate::arena::{Auditor, Contestant, Findings};
use crate::experiment::{Settings, Trainer};
use crate::game::{Connect4, Nim, TicTacToe};

fn proved<G: Game>(game: &G, settings: &str, threads: usize) -> Model<G> {
    let mut model = Trainer::new(game, &Settings::new(game, settings).unwrap()).unwrap().finish().unwrap();
    let prover = Prover { budget: usize::MAX, threads, examined: 0.into(), corrected: 0.into() };
    prover.prove(&mut model).unwrap();
    model
}

type Known<G> = HashMap<(<G as Game>::Key, Player), Verdict>;

fn brute_force<G: Game>(
    model: &Model<G>,
    agent: &mut dyn Agent<G>,
    seat: Player,
    state: G::State,
    known: &mut Known<G>,
) -> Verdict {
    let game = model.game();
    if let Some(outcome) = game.outcome(state) {
        return outcome.verdict(seat);
    }
    let key = (game.key(state), game.player(state));
    if !known.contains_key(&key) {
        let position = Position::known(game, state, None);
        let moves = if key.1 == seat { agent.best_moves(position).unwrap() } else { position.legal() };
        let worst =
            moves.into_iter().map(|choice| brute_force(model, agent, seat, game.play(state, choice), known)).min();
        known.insert(key, worst.unwrap());
    }
    known[&key]
}

fn worst<G: Game>(model: &Model<G>) -> [Verdict; 2] {
    let by_force = Player::BOTH.map(|seat| {
        brute_force(model, &mut *Contestant::greedy(model), seat, model.game().start(), &mut HashMap::new())
    });
    let findings = Findings::of(&Auditor::of_model(model, usize::MAX)).unwrap();
    assert_eq!(findings.seats.map(|seat| seat.proved().unwrap()), by_force);
    by_force
}

#[test]
fn a_proved_model_gets_the_value_of_its_game() {
    let game = Connect4::new(5, 4).unwrap();
    for settings in ["episodes = 3000\nlearner.threats = true", "episodes = 3000\nlearner.kind = 'table'"] {
        assert_eq!(worst(&proved(&game, settings, 2)), [Verdict::Draw; 2]);
    }
    assert_eq!(worst(&proved(&TicTacToe, "episodes = 20\nlearner.symmetry = true", 2)), [Verdict::Draw; 2]);
    assert_eq!(worst(&proved(&Nim::new(20, 3).unwrap(), "episodes = 3", 2)), [Verdict::Loss, Verdict::Win]);
}

#[test]
fn every_correction_is_needed() {
    let mut model = proved(&TicTacToe, "episodes = 2000", 1);
    let states = model.corrections.keys().into_iter().map(|key| TicTacToe.state(key));
    let all: Vec<_> = states.map(|state| (state, model.corrections.get(&TicTacToe, state).unwrap())).collect();
    assert!(all.len() > 10);
    for removed in &all {
        model.corrections = Corrections::new(false);
        for &(state, choice) in all.iter().filter(|&other| other != removed) {
            model.corrections.insert(&TicTacToe, state, choice);
        }
        assert!(worst(&model).contains(&Verdict::Loss));
    }
}

#[test]
fn a_proof_is_the_same_on_any_number_of_threads_and_after_loading() {
    let (game, folder) = (Connect4::new(5, 4).unwrap(), tempfile::tempdir().unwrap());
    let [one, three] = [1, 3].map(|threads| {
        let path = folder.path().join(format!("{threads}.spar"));
        proved(&game, "episodes = 3000", threads).save(&path).unwrap();
        path
    });
    assert_eq!(std::fs::read(&one).unwrap(), std::fs::read(three).unwrap());
    assert_eq!(worst(&Model::load(&game, one).unwrap()), [Verdict::Draw; 2]);
}

#[test]
fn corrections_for_another_network_are_refused() {
    let (game, folder) = (TicTacToe, tempfile::tempdir().unwrap());
    let (path, base) = (folder.path().join("c.spar"), crate::learn::Base { name: "tictactoe".into(), checksum: 7 });
    proved(&game, "episodes = 20", 1).save_corrections(&path, &base).unwrap();
    assert!(Model::load(&game, path).err().unwrap().to_string().contains("belong to another network"));
}
