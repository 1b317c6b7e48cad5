//! Agents, and ways to judge them: matches, tournaments, audits and grades.

mod agent;
mod audit;
mod checked;
mod contestant;
mod grade;
mod matches;
mod openings;
mod perfect;
mod players;
mod questions;
mod rating;
mod spec;
mod tournament;

pub use crate::random::Random;
pub use agent::{Agent, Position};
pub(crate) use audit::is_cheap_to_audit;
pub use audit::{Audit, audit};
pub use contestant::Contestant;
pub use grade::{Grade, grade};
pub(crate) use matches::Match;
pub use matches::{MatchResult, Tally, play_match};
pub(crate) use openings::Openings;
pub(crate) use perfect::Mistake;
pub(crate) use questions::{ILLEGAL, Question, read_questions};
pub(crate) use spec::{AgentSpec, ModelSource};
pub(crate) use tournament::Tournament;
pub use tournament::{Rating, play_tournament};
