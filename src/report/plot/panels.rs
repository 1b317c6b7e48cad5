//! The panels that the figures of one run and of several have in common.

use super::axis::Scale;
use super::figure::{Figure, Panel, Point, Series};
use super::pen::Pen;
use crate::experiment::comparison::{self, Group, Record, Sample};

const MOST_OPPONENTS: usize = 8;
/// About one for every two pixels of a panel.
const MOST_POINTS: usize = 250;

/// The opponents to draw, and a note if there are none or too many.
pub(super) fn opponents<'a>(groups: &[&'a Group]) -> (Vec<&'a str>, Option<String>) {
    let mut names = comparison::opponents(groups.iter().copied());
    let note = match names.len() {
        0 => Some("No evaluations: name some in evaluation.opponents to see win rates.".to_owned()),
        1..=MOST_OPPONENTS => None,
        _ => Some(format!("Only the first {MOST_OPPONENTS} opponents are drawn.")),
    };
    names.truncate(MOST_OPPONENTS);
    (names, note)
}

/// A curve for each group.
pub(super) fn series(groups: &[(&Group, Pen)], samples: impl Fn(&Record) -> &[Sample]) -> Vec<Series> {
    let points = |group: &Group| group.curve(&samples).into_iter().map(|(at, value)| Point::new(at, value)).collect();
    groups.iter().map(|&(group, pen)| Series { pen, points: points(group) }).collect()
}

/// Adds the true error if any run was graded, then ε, and thins the curves that have more points than can be seen.
pub(super) fn finish(mut figure: Figure, groups: &[(&Group, Pen)]) -> Figure {
    let errors = series(groups, |run| &run.errors);
    figure.panels.extend(errors.iter().any(|series| !series.points.is_empty()).then(|| Panel {
        title: "Moves that give away a win or a draw".into(),
        quantity: "Share of positions",
        scale: Scale::Plain,
        series: errors,
    }));
    if figure.panels.iter().flat_map(|panel| &panel.series).any(|series| series.points.len() > MOST_POINTS) {
        figure.notes.push("Long curves show the means of neighbouring points and of their intervals.".into());
    }
    let epsilon = groups.iter().map(|&(group, pen)| {
        let points = group.runs[0].epsilon.iter().map(|&(episode, value)| Point::exact(episode, value));
        Series { pen, points: points.collect() }
    });
    figure.panels.push(Panel {
        title: "Exploration in self-play".into(),
        quantity: "Epsilon (ε)",
        scale: Scale::Plain,
        series: epsilon.collect(),
    });
    for series in figure.panels.iter_mut().flat_map(|panel| &mut panel.series) {
        if series.points.len() > MOST_POINTS {
            series.points = thin(&series.points);
        }
    }
    figure
}

/// Keeps both ends, which are what a reader quotes, and averages neighbours between them.
fn thin(points: &[Point]) -> Vec<Point> {
    let [first, between @ .., last] = points else { return points.to_vec() };
    let means = between.chunks(between.len().div_ceil(MOST_POINTS - 2).max(1)).map(|group| {
        let mean = |part: fn(&Point) -> f64| group.iter().map(part).sum::<f64>() / group.len() as f64;
        Point { episode: mean(|p| p.episode), value: mean(|p| p.value), low: mean(|p| p.low), high: mean(|p| p.high) }
    });
    [*first].into_iter().chain(means).chain([*last]).collect()
}
