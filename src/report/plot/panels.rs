//! Turns measurements into panels: which curves there are, and the statistics behind them.

use std::collections::BTreeMap;

use super::Curves;
use super::axis::Scale;
use super::figure::{Figure, Panel, Point, Series};
use super::pen::Pen;
use crate::experiment::Measurement;
use crate::game::Player;

const MOST_OPPONENTS: usize = 8;
/// About one for every two pixels of a panel.
const MOST_POINTS: usize = 250;

/// How many of a measurement's games count as successes.
type Successes = fn(&Measurement) -> f64;

/// A panel of win, draw and loss rates for each opponent and seat, then ε.
pub(super) fn one_run(run: &Curves) -> Figure {
    let results: [(&str, Pen, Successes); 3] = [
        ("wins", Pen::nth(0), |m| m.wins as f64),
        ("draws", Pen::nth(2), |m| m.draws as f64),
        ("losses", Pen::nth(1), |m| m.losses as f64),
    ];
    let (opponents, mut notes) = opponents(std::slice::from_ref(run));
    let mut figure = Figure { title: run.name.clone(), subtitle: run.subtitle.clone(), ..Figure::default() };
    for opponent in &opponents {
        for seat in [Player::First, Player::Second] {
            let rows = || run.measurements.iter().filter(|m| m.opponent == *opponent && m.seat == seat);
            figure.panels.push(Panel {
                title: format!("As {seat} player against {opponent}"),
                quantity: "Share of games",
                scale: Scale::Percent,
                series: results.map(|(_, pen, successes)| Series { pen, points: rates(rows(), successes) }).into(),
            });
        }
    }
    if !opponents.is_empty() {
        figure.legend = results.map(|(name, pen, _)| (name.to_owned(), pen)).into();
        notes.insert(0, format!("The learner's results in greedy play. Bands are 95% Wilson intervals{}.", games(run)));
    }
    figure.panels.extend(error_panel([(run, Pen::NEUTRAL)]));
    figure.panels.push(epsilon_panel([(run, Pen::NEUTRAL)]));
    finish(figure, notes)
}

/// A panel of scores for each opponent, with a curve for each run that met it, then ε.
pub(super) fn comparison(runs: &[Curves]) -> Figure {
    let (opponents, mut notes) = opponents(runs);
    let with_pens = || runs.iter().zip((0..).map(Pen::nth));
    let mut figure = Figure { title: format!("Comparison of {} runs", runs.len()), ..Figure::default() };
    if runs.iter().all(|run| run.subtitle == runs[0].subtitle) {
        figure.subtitle = runs.first().map(|run| run.subtitle.clone()).unwrap_or_default();
    }
    for (run, pen) in with_pens() {
        let said = run.subtitle.is_empty() || run.subtitle == figure.subtitle;
        figure.legend.push((if said { run.name.clone() } else { format!("{} ({})", run.name, run.subtitle) }, pen));
    }
    for opponent in &opponents {
        let series = with_pens().map(|(run, pen)| {
            let rows = run.measurements.iter().filter(|m| m.opponent == *opponent);
            // Draws only lower the variance, so the Wilson interval of a score errs on the wide side.
            Series { pen, points: rates(rows, |m| m.wins as f64 + m.draws as f64 / 2.0) }
        });
        let title = format!("Against {opponent}");
        figure.panels.push(Panel { title, quantity: "Score", scale: Scale::Percent, series: series.collect() });
    }
    if !opponents.is_empty() {
        notes.insert(0, "Score = (wins + draws / 2) / games, over both seats. Bands are 95% Wilson intervals.".into());
    }
    figure.panels.extend(error_panel(with_pens()));
    figure.panels.push(epsilon_panel(with_pens()));
    finish(figure, notes)
}

/// The opponents to draw, in the order in which they appear, and a note if there are none or too many.
fn opponents(runs: &[Curves]) -> (Vec<&str>, Vec<String>) {
    let mut names = Vec::new();
    for measurement in runs.iter().flat_map(|run| &run.measurements) {
        if !names.contains(&measurement.opponent.as_str()) {
            if names.len() == MOST_OPPONENTS {
                return (names, vec![format!("Only the first {MOST_OPPONENTS} opponents are drawn.")]);
            }
            names.push(&measurement.opponent);
        }
    }
    let note = names.is_empty().then(|| "No evaluations: name some in evaluation.opponents to see win rates.".into());
    (names, note.into_iter().collect())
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

/// The rate of success at each episode, with its interval. Rows of the same episode are pooled.
fn rates<'a>(rows: impl Iterator<Item = &'a Measurement>, successes: Successes) -> Vec<Point> {
    let mut totals = BTreeMap::<u64, (f64, f64)>::new();
    for row in rows.filter(|row| row.games > 0) {
        let total = totals.entry(row.episode).or_default();
        *total = (total.0 + successes(row), total.1 + row.games as f64);
    }
    let point = |(episode, (successes, games)): (u64, (f64, f64))| {
        let value = (successes / games).min(1.0);
        let (low, high) = wilson(value, games);
        Point { episode: episode as f64, value, low, high }
    };
    totals.into_iter().map(point).collect()
}

/// The 95% Wilson interval, which unlike p ± 1.96 σ keeps a width at 0% and 100%.
fn wilson(rate: f64, games: f64) -> (f64, f64) {
    const Z: f64 = 1.959_964;
    let prior = Z * Z / games;
    let centre = (rate + prior / 2.0) / (1.0 + prior);
    let radius = Z * ((rate * (1.0 - rate) + prior / 4.0) / games).sqrt() / (1.0 + prior);
    ((centre - radius).max(0.0), (centre + radius).min(1.0))
}

/// The curve of true error, if any run was graded.
fn error_panel<'a>(runs: impl IntoIterator<Item = (&'a Curves, Pen)>) -> Option<Panel> {
    let series = runs.into_iter().map(|(run, pen)| {
        let grade = |m: &Measurement| Some((m.episode, (m.error_rate?.clamp(0.0, 1.0), m.graded_positions?.max(1))));
        let point = |(episode, (value, positions)): (u64, (f64, u64))| {
            let (low, high) = wilson(value, positions as f64);
            Point { episode: episode as f64, value, low, high }
        };
        Series {
            pen,
            points: run
                .measurements
                .iter()
                .filter_map(grade)
                .collect::<BTreeMap<_, _>>()
                .into_iter()
                .map(point)
                .collect(),
        }
    });
    let series: Vec<Series> = series.collect();
    let title = "Moves that give away a win or a draw".into();
    series.iter().any(|series| !series.points.is_empty()).then_some(Panel {
        title,
        quantity: "Share of positions",
        scale: Scale::Plain,
        series,
    })
}

fn epsilon_panel<'a>(runs: impl IntoIterator<Item = (&'a Curves, Pen)>) -> Panel {
    let series = runs.into_iter().map(|(run, pen)| {
        let schedule: BTreeMap<u64, f64> = if run.epsilon.is_empty() {
            run.measurements.iter().filter_map(|m| Some((m.episode, m.epsilon?))).collect()
        } else {
            run.epsilon.iter().copied().collect()
        };
        let known = schedule.into_iter().filter(|(_, epsilon)| (0.0..=1.0).contains(epsilon));
        let points = known.map(|(episode, value)| Point { episode: episode as f64, value, low: value, high: value });
        Series { pen, points: points.collect() }
    });
    Panel {
        title: "Exploration in self-play".into(),
        quantity: "Epsilon (ε)",
        scale: Scale::Plain,
        series: series.collect(),
    }
}

/// Thins the curves that have more points than can be seen, and adds the notes.
fn finish(mut figure: Figure, mut notes: Vec<String>) -> Figure {
    let mut thinned = false;
    for panel in &mut figure.panels {
        for series in panel.series.iter_mut().filter(|series| series.points.len() > MOST_POINTS) {
            series.points = thin(&series.points);
            thinned |= panel.scale == Scale::Percent;
        }
    }
    notes.extend(thinned.then(|| "Long curves show the means of neighbouring points and of their intervals.".into()));
    Figure { notes, ..figure }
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

#[cfg(test)]
mod tests {
    use super::super::tests::measurement;
    use super::*;

    fn values(series: &Series) -> Vec<f64> {
        series.points.iter().map(|point| point.value).collect()
    }

    #[test]
    fn wilson_intervals_match_hand_calculation() {
        for (rate, games, expected) in [(0.5, 100.0, "0.4038 0.5962"), (0.0, 10.0, "0.0000 0.2775")] {
            let (low, high) = wilson(rate, games);
            assert_eq!(format!("{low:.4} {high:.4}"), expected);
        }
    }

    #[test]
    fn one_run_keeps_the_seats_apart_and_a_comparison_pools_them() {
        let rows = vec![measurement(0, "a", Player::First, [6, 3, 1]), measurement(0, "a", Player::Second, [2, 1, 7])];
        let run = Curves::new("x", rows);
        let figure = one_run(&run);
        assert_eq!(figure.panels[1].title, "As second player against a");
        assert_eq!(figure.panels[1].series.iter().flat_map(values).collect::<Vec<_>>(), [0.2, 0.1, 0.7]);
        assert_eq!(values(&figure.panels[2].series[0]), [0.5]);

        let figure = comparison(&[run, Curves::new("y", vec![]).with_epsilon(vec![(9, 0.0), (0, 1.0), (5, f64::NAN)])]);
        assert_eq!(figure.panels[0].series.iter().map(values).collect::<Vec<_>>(), [vec![0.5], vec![]]);
        assert_eq!(values(&figure.panels[1].series[1]), [1.0, 0.0]);
    }

    #[test]
    fn a_long_curve_is_thinned_and_keeps_its_ends() {
        let rows = (0..100_000).map(|n| measurement(n, "a", Player::First, [n % 2, 1 - n % 2, 0]));
        let figure = one_run(&Curves::new("x", rows.collect()));
        let wins = values(&figure.panels[0].series[0]);
        assert_eq!((wins.len(), wins[0], wins[1], wins[249]), (250, 0.0, 0.5, 1.0));
        assert!(figure.notes[1].contains("means of neighbouring points"));
    }
}
