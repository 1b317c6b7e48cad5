//! Agents, and ways to judge them: matches, tournaments, audits and grades.

mod agent;
mod audit;
mod auditor;
mod checked;
mod contestant;
mod grade;
mod matches;
mod openings;
mod perfect;
mod players;
mod proof;
mod questions;
mod rating;
mod spec;
mod tournament;
mod walk;

pub use crate::random::Random;
pub use agent::{Agent, Position};
pub(crate) use audit::Findings;
pub use audit::{Audit, audit};
pub(crate) use auditor::{Auditor, Worst};
pub(crate) use contestant::Advice;
pub use contestant::Contestant;
pub use grade::{Grade, grade};
pub(crate) use matches::Match;
pub use matches::{MatchResult, Tally, play_match};
pub(crate) use openings::Openings;
pub(crate) use perfect::Mistake;
pub(crate) use proof::Prover;
pub(crate) use questions::{ILLEGAL, Question, read_questions};
pub(crate) use spec::{AgentSpec, ModelSource};
pub(crate) use tournament::Tournament;
pub use tournament::{Rating, play_tournament};
