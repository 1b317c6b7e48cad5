//! Learning curves as SVG and PNG.
//!
//! Measurements become a figure of panels ([`panels`]), and the figure is laid out as a picture ([`figure`]).

mod axis;
mod figure;
mod panels;
mod pen;

use std::path::Path;

use crate::experiment::Measurement;
use crate::{Error, Result};

/// More curves than this in one panel cannot be told apart.
const MOST_RUNS: usize = 20;

/// What there is to draw of one run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curves {
    name: String,
    subtitle: String,
    measurements: Vec<Measurement>,
    epsilon: Vec<(u64, f64)>,
}

impl Curves {
    /// A run's name and its evaluations, in any order.
    pub fn new(name: impl Into<String>, measurements: Vec<Measurement>) -> Self {
        Self { name: name.into(), subtitle: String::new(), measurements, epsilon: Vec::new() }
    }

    /// Adds a line about the settings, which goes under the title or in the legend.
    #[must_use]
    pub fn with_subtitle(self, subtitle: String) -> Self {
        Self { subtitle, ..self }
    }

    /// Gives points `(episode, ε)` of the schedule. Without them, ε is taken from the measurements.
    #[must_use]
    pub fn with_epsilon(self, epsilon: Vec<(u64, f64)>) -> Self {
        Self { epsilon, ..self }
    }
}

/// Draws the win, draw and loss rates of one run, or compares the scores of several, as SVG or PNG.
///
/// The first 8 opponents are drawn. A curve of more than 250 points is drawn from the means of neighbours.
///
/// # Errors
///
/// If `path` ends in neither `.svg` nor `.png`, there are no runs or more than 20, or the file cannot be written.
pub fn plot(runs: &[Curves], path: &Path) -> Result<()> {
    let figure = match runs {
        [] => return Err(Error::input("there is no run to draw")),
        [run] => panels::one_run(run),
        _ if runs.len() <= MOST_RUNS => panels::comparison(runs),
        _ => {
            return Err(Error::input(format!(
                "{} runs are too many for one plot; choose up to {MOST_RUNS}",
                runs.len()
            )));
        }
    };
    figure.draw().save(path)
}

#[cfg(test)]
mod tests;
