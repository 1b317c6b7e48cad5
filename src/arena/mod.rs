//! Agents, and ways to judge them: matches and audits.

mod agent;
mod audit;
mod contestant;
mod matches;
mod spec;

pub(crate) use agent::Agent;
pub(crate) use audit::is_cheap_to_audit;
pub use audit::{Audit, audit};
pub use contestant::Contestant;
pub(crate) use matches::Match;
pub use matches::{MatchResult, Tally, play_match};
pub(crate) use spec::AgentSpec;
