//! The ranked table of a comparison, for a terminal, a spreadsheet or a script.

use serde_json::{Value, json};

use super::table::{aligned, grouped};
use crate::experiment::comparison::{Ranking, Standing};
use crate::experiment::text_cell;

const COLUMNS: [&str; 10] = [
    "rank",
    "setting",
    "seeds",
    "final_score",
    "low",
    "high",
    "threshold",
    "seeds_reaching_threshold",
    "episodes_to_threshold",
    "seeds_optimal",
];

/// The cells under [`COLUMNS`], with `null` for what is not known.
fn rows(ranking: &Ranking) -> impl Iterator<Item = [Value; COLUMNS.len()]> {
    let rounded = |score: Option<f64>| json!(score.map(|score| (score * 1e5).round() / 1e5));
    (1_usize..).zip(&ranking.standings).map(move |(rank, standing)| {
        let Standing { label, seeds, score, interval, reached, episodes, optimal, .. } = standing;
        let [low, high] = [interval.map(|interval| interval.low), interval.map(|interval| interval.high)].map(rounded);
        let threshold = json!(score.map(|_| ranking.threshold));
        let (rank, label, seeds) = (json!(rank), json!(label), json!(seeds));
        [rank, label, seeds, rounded(*score), low, high, threshold, json!(reached), json!(episodes), json!(optimal)]
    })
}

pub(crate) fn to_json(ranking: &Ranking) -> Value {
    rows(ranking).map(|row| COLUMNS.into_iter().zip(row).collect::<Value>()).collect()
}

pub(crate) fn to_csv(ranking: &Ranking) -> String {
    let cell = |value| match value {
        Value::Null => String::new(),
        Value::String(text) => text_cell(&text),
        number => number.to_string(),
    };
    let lines = rows(ranking).map(|row| row.map(cell).join(",") + "\n");
    [COLUMNS.join(",") + "\n"].into_iter().chain(lines).collect()
}

pub(crate) fn describe(ranking: &Ranking) -> String {
    let Ranking { opponents, threshold, standings, unfinished } = ranking;
    let (scored, audited) =
        (standings.iter().any(|s| s.score.is_some()), standings.iter().any(|s| s.optimal.is_some()));
    let reach = format!("episodes to {threshold}");
    let mut rows =
        vec![["", "setting", "seeds", "final score", "95% interval", &reach, "reached", "optimal"].map(String::from)];
    rows.extend((1..).zip(standings).map(|(rank, standing)| {
        let Standing { label, seeds, score, interval, reached, episodes, optimal, .. } = standing;
        let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".to_owned());
        [
            format!("{rank}"),
            label.replace(char::is_control, " "),
            seeds.to_string(),
            or_dash(score.map(|score| format!("{score:.3}"))),
            or_dash(interval.map(|interval| format!("{:.3} to {:.3}", interval.low, interval.high))),
            or_dash(episodes.map(grouped)),
            format!("{reached}/{seeds}"),
            or_dash(optimal.map(|optimal| format!("{optimal}/{seeds}"))),
        ]
    }));
    let shown = [true, true, true, scored, scored, scored, scored, audited];
    let keep =
        |row: [String; 8]| row.into_iter().zip(shown).filter_map(|(cell, shown)| shown.then_some(cell)).collect();
    let mut parts = vec![aligned(&rows.into_iter().map(keep).collect::<Vec<_>>(), 2)];
    let against = if opponents.is_empty() { "each run's own opponents".to_owned() } else { opponents.join(", ") };
    parts.extend(scored.then(|| format!("Scores are against {against}. Episodes are the median across seeds.\n")));
    parts.extend(
        (*unfinished > 0)
            .then(|| format!("Unfinished runs, which are in the curves but not the table: {unfinished}\n")),
    );
    parts.concat()
}
