//! What the path problems share: choosing an algorithm, watching it, and telling its path.

use std::path::Path as File;

use serde_json::json;

use super::{Answer, Options, Status};
use crate::Result;
use crate::cli::console;
use crate::problems::Shown;
use crate::report::diagram::Explored;
use crate::report::table::{Format, wrapped};
use crate::report::trace::Trace;
use crate::search::{Algorithm, Observer, Path, SearchResult};

/// A path problem, with what the command line needs to know of it.
pub(super) trait Presented: Shown + Sized {
    /// What watches the search for `--draw`.
    type Watcher: Observer<Self>;

    fn watcher(&self) -> Self::Watcher;

    fn draw(&self, watcher: &Self::Watcher, path: &[Self::State], title: String, file: &File) -> Result<()>;

    /// A quicker way than A* to a cheapest path, for when the user names no algorithm and watches nothing.
    fn shortcut(&self, _budget: crate::search::Budget) -> Option<(&'static str, Outcome<Self>)> {
        None
    }

    /// How many states there are, if they are all in memory already.
    fn size(&self) -> usize {
        0
    }

    /// A path for people, ending with a line break.
    fn describe(&self, path: &[Self::State]) -> String {
        let step = |(index, state)| format!("{}{}", if index > 0 { "→ " } else { "" }, self.name(state));
        wrapped("", path.iter().enumerate().map(step), console::width())
    }
}

/// Draws the tree that a search has grown, for problems with no picture of their own.
pub(super) fn draw_tree<P: Shown>(
    problem: &P,
    explored: &Explored<P>,
    path: &[P::State],
    title: String,
    file: &File,
) -> Result<()> {
    explored.diagram(problem, path, title).save(file, "lower --max-nodes")
}

pub(super) type Outcome<P> =
    SearchResult<Path<<P as crate::search::Problem>::State, <P as crate::search::Problem>::Cost>>;

impl Options {
    /// Searches, or compares the algorithms, and tells the result.
    pub(super) fn solve<P: Presented>(&self, problem: &P, default: Algorithm) -> Status {
        if self.compare {
            return self.tell_all(Algorithm::ALL, |algorithm| self.quietly(problem, algorithm));
        }
        self.tell(&self.answer(problem, default)?)
    }

    /// The counts and the cost alone.
    pub(super) fn quietly<P: Presented>(&self, problem: &P, algorithm: Algorithm) -> Answer {
        self.unwatched(problem, algorithm).0
    }

    fn unwatched<P: Presented>(&self, problem: &P, algorithm: Algorithm) -> (Answer, Outcome<P>) {
        let is_free = self.algorithm.is_none() && !self.compare;
        if let Some((name, result)) = is_free.then(|| problem.shortcut(self.budget(false, problem.size()))).flatten() {
            return (counts(problem, name, &result), result);
        }
        let result = self.search(problem, algorithm, &mut ());
        (counts(problem, algorithm, &result), result)
    }

    fn search<P: Presented>(&self, problem: &P, algorithm: Algorithm, observer: &mut impl Observer<P>) -> Outcome<P> {
        if problem.obstacle().is_some() {
            return SearchResult { generated: 0, ..SearchResult::new() };
        }
        algorithm.observe(problem, self.budget(algorithm.is_frugal(problem), problem.size()), observer)
    }

    pub(super) fn answer<P: Presented>(&self, problem: &P, default: Algorithm) -> Result<Answer> {
        let algorithm = self.algorithm(default)?;
        let mut observers =
            (self.trace.then(|| Trace::new(problem, algorithm)), self.draw.as_ref().map(|_| problem.watcher()));
        let (mut answer, result) = if matches!(observers, (None, None)) {
            self.unwatched(problem, algorithm)
        } else {
            let result = self.search(problem, algorithm, &mut observers);
            (counts(problem, algorithm, &result), result)
        };
        let path = result.solution.map(|path| path.states).unwrap_or_default();
        if let (Some(file), Some(watcher)) = (&self.draw, &observers.1) {
            answer.undrawn = problem.draw(watcher, &path, answer.headline(), file).err();
        }
        if !path.is_empty() && self.as_json {
            answer.fields.push(("path", path.iter().map(|state| problem.json(state)).collect()));
        } else if !path.is_empty() {
            answer.text = problem.describe(&path);
        } else if answer.status == crate::search::Status::Unsolvable {
            let reason = problem.obstacle().unwrap_or_else(|| problem.why_unsolvable());
            answer.text = wrapped("", reason.split(' '), console::width());
            answer.fields.push(("reason", reason.into()));
        }
        if let Some(mut trace) = observers.0 {
            let is_cut = trace.is_cut;
            trace.end_row();
            trace.is_cut = is_cut;
            if self.format == Format::Csv {
                trace.drop_labels();
            }
            answer.trace = trace.table(self.format, console::width());
            answer.fields.extend([("trace", json!(trace.rows)), ("trace_is_whole", (!is_cut).into())]);
        }
        Ok(answer)
    }
}

fn counts<P: Shown>(problem: &P, algorithm: impl std::fmt::Display, result: &Outcome<P>) -> Answer {
    Answer {
        cost: result.solution.as_ref().map(|path| problem.length(&path.states, path.cost)),
        ..Answer::new(algorithm, result)
    }
}
