//! Grades an agent's moves against the true score of every move.

use serde::Serialize;

use super::Agent;
use crate::error::excerpt;
use crate::game::{Game, Move, Verdict, unfinished_position};
use crate::random::{self, Purpose};
use crate::text::{self, Text};
use crate::{Error, Result, parallel};

/// What a file has for a move that is not legal.
const ILLEGAL: i32 = -1000;

/// A position, with the true score of each legal move for the player who makes it.
pub(crate) struct Question<G: Game> {
    pub state: G::State,
    pub scores: Vec<(Move, i32)>,
}

/// How well an agent answered.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Grade {
    pub positions: usize,
    /// Moves with a worse win, draw or loss than the best move has.
    pub errors: usize,
    pub error_rate: f64,
    /// The share of moves with the best score.
    pub best_rate: f64,
}

impl Grade {
    /// Asks every question once. `agent` makes a player for each thread, and `on_answer` is called after each move.
    pub(crate) fn of<'a, G: Game>(
        questions: &[Question<G>],
        agent: &(dyn Fn() -> Box<dyn Agent<G> + 'a> + Sync),
        seed: u64,
        threads: usize,
        on_answer: &(dyn Fn() + Sync),
    ) -> Self {
        let answers = parallel::map(questions.len(), threads, agent, |agent, index| {
            let Question { state, scores } = &questions[index];
            let choice = agent.choose(*state, &mut random::stream(seed, Purpose::Grading, [index as u64, 0]));
            on_answer();
            let own = scores.iter().find(|&&(other, _)| other == choice).map_or(ILLEGAL, |&(_, score)| score);
            Some((own, scores.iter().map(|&(_, score)| score).fold(own, i32::max)))
        });
        let errors = answers.iter().filter(|&&(own, best)| Verdict::of(own) < Verdict::of(best)).count();
        let best = answers.iter().filter(|(own, best)| own == best).count();
        let share = |count| count as f64 / questions.len().max(1) as f64;
        Self { positions: questions.len(), errors, error_rate: share(errors), best_rate: share(best) }
    }
}

/// Reads lines of `moves s1 … sN`, with a score for each move of the game and −1000 for an illegal one.
pub(crate) fn read_questions<G: Game>(game: &G, text: &Text) -> Result<Vec<Question<G>>> {
    let mut questions = Vec::new();
    for (number, line) in text.lines() {
        let line = line.split('#').next().unwrap_or(line).replace('−', "-");
        let words: Vec<&str> =
            line.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).filter(|word| !word.is_empty()).collect();
        let is_header = |word: &&str| questions.is_empty() && ["moves", "position"].contains(&&*text::fold(word));
        if !words.first().is_none_or(is_header) {
            questions.push(question(game, &words).map_err(|error| error.at(text.place(number)))?);
        }
    }
    if questions.is_empty() {
        return Err(Error::input("there are no positions in it").at(&text.name));
    }
    Ok(questions)
}

fn question<G: Game>(game: &G, words: &[&str]) -> Result<Question<G>> {
    let count = game.move_count();
    let Some((position, written)) = words.len().checked_sub(count).map(|split| words.split_at(split)) else {
        let (found, line) = (words.len() - 1, excerpt(&words.join(" ")));
        return Err(Error::input(format!(
            "`{line}` needs a position and {count} scores, and has {found}; start a title with #"
        )));
    };
    let state = unfinished_position(game, &position.join(" "))?;
    let mut scores = Vec::new();
    for (index, word) in written.iter().enumerate() {
        let (choice, name) = (Move::new(index), game.move_name(Move::new(index)));
        let fault = match (word.parse(), game.moves(state).contains(choice)) {
            (Ok(ILLEGAL), false) => continue,
            (Ok(score @ -999..=999), true) => {
                scores.push((choice, score));
                continue;
            }
            (Ok(_), false) => format!("must be {ILLEGAL}, as the move is illegal"),
            _ => "must be a whole number from -999 to 999".to_owned(),
        };
        return Err(Error::input(format!(
            "the score of move {name} {fault}, not `{}`; a line is a position and {count} scores",
            excerpt(word)
        )));
    }
    Ok(Question { state, scores })
}
