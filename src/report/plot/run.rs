//! The figure of one run: win, draw and loss rates for each opponent and seat.

use std::collections::BTreeMap;

use super::axis::Scale;
use super::figure::{Figure, Panel, Point, Series};
use super::pen::Pen;
use super::{Curves, panels};
use crate::experiment::Measurement;
use crate::experiment::comparison::Group;
use crate::game::Player;
use crate::statistics::Estimate;

/// How many of a measurement's games had some result.
type Count = fn(&Measurement) -> u64;

pub(super) fn figure(run: &Curves) -> Figure {
    let results: [(&str, Pen, Count); 3] =
        [("wins", Pen::nth(0), |m| m.wins), ("draws", Pen::nth(2), |m| m.draws), ("losses", Pen::nth(1), |m| m.losses)];
    let group = Group { label: String::new(), runs: vec![run.record()] };
    let (opponents, note) = panels::opponents(&[&group]);
    let mut figure = Figure { title: run.name.clone(), ..Figure::default() };
    figure.subtitle = run.settings.as_ref().map(crate::experiment::Settings::headline).unwrap_or_default();
    for opponent in &opponents {
        for seat in Player::BOTH {
            let rows = || run.measurements.iter().filter(|m| m.opponent == *opponent && m.seat == seat);
            figure.panels.push(Panel {
                title: format!("As {seat} player against {opponent}"),
                quantity: "Share of games",
                scale: Scale::Percent,
                series: results.map(|(_, pen, count)| Series { pen, points: rates(rows(), count) }).into(),
            });
        }
    }
    if !opponents.is_empty() {
        figure.legend = results.map(|(name, pen, _)| (name.to_owned(), pen)).into();
        figure
            .notes
            .push(format!("The learner's results in greedy play. Bands are 95% Wilson intervals{}.", games(run)));
    }
    figure.notes.extend(note);
    panels::finish(figure, &[(&group, Pen::NEUTRAL)])
}

/// The size of the samples, if they all have the same.
fn games(run: &Curves) -> String {
    match run.measurements.split_first() {
        Some((first, rest)) if rest.iter().all(|m| m.games == first.games) => {
            format!(", from {} games a point", first.games)
        }
        _ => String::new(),
    }
}

/// The rate of a result at each episode, with its interval. Rows of the same episode are pooled.
fn rates<'a>(rows: impl Iterator<Item = &'a Measurement>, count: Count) -> Vec<Point> {
    let mut totals = BTreeMap::<u64, (f64, f64)>::new();
    for row in rows.filter(|row| row.games > 0) {
        let total = totals.entry(row.episode).or_default();
        *total = (total.0 + count(row) as f64, total.1 + row.games as f64);
    }
    let point = |(episode, (count, games)): (u64, (f64, f64))| {
        Point::new(episode, Estimate::of_rate((count / games).min(1.0), games))
    };
    totals.into_iter().map(point).collect()
}
