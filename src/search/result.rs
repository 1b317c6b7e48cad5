//! What a search may spend, and what it returns.

use serde::Serialize;

/// The most expansions that a search may make. The default is five million.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(pub(crate) u64);

impl Budget {
    /// A budget of so many expansions.
    pub const fn expansions(most: u64) -> Self {
        Self(most)
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self(5_000_000)
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It found a solution.
    Solved,
    /// It proved that there is none.
    Unsolvable,
    /// It ran out of budget.
    Budget,
}

/// The end of a search, with its counts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchResult<Solution> {
    /// How it ended.
    pub status: Status,
    /// What it found.
    pub solution: Option<Solution>,
    /// How often the successors of a state were asked for. Reaching the goal is not an expansion.
    pub expanded: u64,
    /// The start, and every successor that an expansion produced, new or not.
    pub generated: u64,
}

impl<Solution> SearchResult<Solution> {
    /// The counts of a search that has only its start. Its status is what it will be if it runs out of states.
    pub(crate) fn new() -> Self {
        Self { status: Status::Unsolvable, solution: None, expanded: 0, generated: 1 }
    }

    pub(crate) fn solved(self, solution: Solution) -> Self {
        Self { status: Status::Solved, solution: Some(solution), ..self }
    }

    pub(crate) fn map<Other>(self, convert: impl FnOnce(Solution) -> Other) -> SearchResult<Other> {
        let Self { status, solution, expanded, generated } = self;
        SearchResult { status, solution: solution.map(convert), expanded, generated }
    }

    pub(crate) fn out_of_budget(self) -> Self {
        Self { status: Status::Budget, ..self }
    }
}

/// A way from the start to a goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path<State, Cost> {
    /// Every state on it, with both ends.
    pub states: Vec<State>,
    /// The sum of its steps.
    pub cost: Cost,
}

/// What a path search returns for a problem.
pub(super) type PathResult<P> = SearchResult<Path<<P as super::Problem>::State, <P as super::Problem>::Cost>>;
