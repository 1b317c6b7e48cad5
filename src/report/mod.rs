//! What people look at: plots, tables and pictures of boards.

pub(crate) mod board;
#[cfg(feature = "plot")]
mod plot;
pub(crate) mod table;

#[cfg(feature = "plot")]
pub use plot::{Curves, plot};
