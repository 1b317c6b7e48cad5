//! A self-play trainer for board games.

mod atomic;
mod error;

pub use error::{Error, ErrorKind, Result};
