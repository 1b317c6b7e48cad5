//! The names of agents: `random`, `alphabeta:4`, `runs/tictactoe/model.spar`.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::adversarial::Depth;
use crate::error::excerpt;
use crate::learn::ModelFile;
use crate::{Error, Result, text};

const DEEPEST: u16 = 10_000;

/// An agent as a user names it, before any game or file is looked at.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum AgentSpec {
    Random,
    Perfect,
    Minimax(Depth),
    AlphaBeta(Depth),
    /// With a depth, the model guides a search.
    Model(ModelSource, Option<Depth>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ModelSource {
    File(PathBuf),
    Shipped(&'static str),
}

impl AgentSpec {
    const NAMES: [&str; 4] = ["random", "perfect", "minimax", "alphabeta"];

    /// The model's file, if the agent is a model.
    pub(crate) fn open(&self) -> Result<Option<ModelFile>> {
        match self {
            Self::Model(ModelSource::File(path), _) if path.is_dir() => {
                ModelFile::open(&path.join("model.spar")).map(Some)
            }
            Self::Model(ModelSource::File(path), _) => ModelFile::open(path).map(Some),
            Self::Model(ModelSource::Shipped(name), _) => ModelFile::shipped(name).map(Some),
            _ => Ok(None),
        }
    }
}

impl FromStr for AgentSpec {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let written = written.trim();
        let (name, argument) =
            written.rsplit_once(':').map_or((written, None), |(name, rest)| (name, Some(rest.trim())));
        let depth = || match argument.map(str::parse) {
            None => Ok(Depth::FULL),
            Some(Ok(plies @ 1..=DEEPEST)) => Ok(Depth(plies)),
            Some(_) => {
                let (written, name) = (excerpt(written), excerpt(name));
                Err(Error::input(format!(
                    "the depth in `{written}` must be from 1 to {DEEPEST} plies, as in `{name}:4`"
                )))
            }
        };
        let folded = text::fold(name);
        let shipped = ModelFile::shipped_names().find(|shipped| text::fold(shipped) == folded);
        match (folded.as_str(), argument, shipped) {
            ("random", None, _) => Ok(Self::Random),
            ("perfect", None, _) => Ok(Self::Perfect),
            ("random" | "perfect", ..) => Err(Error::input(format!("`{folded}` takes no number"))),
            ("minimax", ..) => depth().map(Self::Minimax),
            ("alphabeta", ..) => depth().map(Self::AlphaBeta),
            (.., Some(shipped)) => {
                Ok(Self::Model(ModelSource::Shipped(shipped), argument.map(|_| depth()).transpose()?))
            }
            // A colon can also be part of a path.
            (_, Some(after), _)
                if looks_like_a_path(name) && !looks_like_a_path(after) && !Path::new(written).exists() =>
            {
                Ok(Self::Model(ModelSource::File(name.into()), Some(depth()?)))
            }
            _ if looks_like_a_path(written) => Ok(Self::Model(ModelSource::File(written.into()), None)),
            _ => {
                let known: Vec<&str> =
                    Self::NAMES.into_iter().chain(ModelFile::shipped_names()).chain(["PATH.spar"]).collect();
                Err(Error::unknown("agent", name, &known))
            }
        }
    }
}

fn looks_like_a_path(name: &str) -> bool {
    let path = Path::new(name);
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("spar"))
        || name.contains(['/', '\\'])
        || path.exists()
}

impl fmt::Display for AgentSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, depth) = match self {
            Self::Random => ("random".into(), Depth::FULL),
            Self::Perfect => ("perfect".into(), Depth::FULL),
            Self::Minimax(depth) => ("minimax".into(), *depth),
            Self::AlphaBeta(depth) => ("alphabeta".into(), *depth),
            Self::Model(ModelSource::File(path), depth) => (path.to_string_lossy(), depth.unwrap_or(Depth::FULL)),
            Self::Model(ModelSource::Shipped(name), depth) => ((*name).into(), depth.unwrap_or(Depth::FULL)),
        };
        if depth == Depth::FULL { write!(f, "{name}") } else { write!(f, "{name}:{}", depth.0) }
    }
}

impl serde::Serialize for AgentSpec {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_as_people_write_them() {
        let read =
            |name: &str| name.parse::<AgentSpec>().map_or_else(|error| error.to_string(), |spec| spec.to_string());
        assert_eq!(read("Alpha-Beta: 4"), "alphabeta:4");
        assert_eq!(read("Tic-Tac-Toe"), "tictactoe");
        assert_eq!(read(r"C:\runs\model.spar"), r"C:\runs\model.spar");
        assert_eq!(read("minmax:2"), "unknown agent `minmax`; did you mean `minimax`?");
        assert_eq!(
            "a/b.spar:3".parse::<AgentSpec>().unwrap(),
            AgentSpec::Model(ModelSource::File("a/b.spar".into()), Some(Depth(3)))
        );
        assert_eq!(read("Connect 4:8"), "connect4:8");
        assert!(read("b.spar:x").contains("from 1 to"));
        assert!(read("minimax:0").contains("from 1 to"));
    }
}
