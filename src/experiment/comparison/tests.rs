use super::*;
use crate::experiment::Experiment;
use crate::text::Text;

/// A run with these scores against `random`, at episodes 0, 10, 20 and so on.
fn run(name: &str, settings: &str, scores: &[f32]) -> Record {
    let samples = (0..).step_by(10).zip(scores).map(|(episode, &share)| Sample { episode, share, trials: 100.0 });
    Record {
        settings: Experiment::parse(name, &Text::new(name, settings)).unwrap().written(),
        scores: vec![("random".to_owned(), samples.collect())],
        ..Record::new(name.to_owned(), &[])
    }
}

fn labels(runs: &[(&str, &str)]) -> Vec<String> {
    let runs = runs.iter().map(|(name, settings)| run(name, settings, &[])).collect();
    Group::by_settings(runs).into_iter().map(|group| group.label).collect()
}

#[test]
fn seeds_are_grouped_and_labelled_by_what_sets_them_apart() {
    let falling = "episodes = 9\nlearner.epsilon = { from = 1.0, to = 0.0, shape = 'linear' }\nseed = ";
    let constant = "episodes = 5\nlearner.epsilon = 0.1\nseed = 1";
    let runs = [("a", &*format!("{falling}1")), ("b", constant), ("c", &format!("{falling}2")), ("bare", "")];
    assert_eq!(labels(&runs), ["epsilon=1 to 0", "b (epsilon=0.1)", "bare"]);
    assert_eq!(labels(&[("a", "seed = 1"), ("b", "seed = 2"), ("copy", "seed = 1")]), ["a, b"]);
    assert_eq!(labels(&[("a", "seed = 1"), ("copy", "seed = 1")]), ["a", "copy"]);
    assert_eq!(labels(&[("a", ""), ("b", "")]), ["a", "b"]);
}

#[test]
fn the_runs_of_a_sweep_have_their_own_labels_when_each_is_drawn() {
    let runs = [(1, 1), (1, 2), (2, 1)]
        .map(|(n, seed)| run(&format!("s/episodes={n}/seed-{seed}"), &format!("episodes = {n}"), &[]));
    let labels: Vec<String> = Group::each(runs.into()).into_iter().map(|group| group.label).collect();
    assert_eq!(labels, ["episodes=1, seed-1", "episodes=1, seed-2", "episodes=2"]);
}

#[test]
fn the_ranking_matches_hand_calculation() {
    let seeded = |alpha, seed, scores: &[f32]| run("x", &format!("learner.alpha = {alpha}\nseed = {seed}"), scores);
    let groups = Group::by_settings(vec![
        seeded(0.1, 1, &[0.1, 0.2, 0.4]),
        seeded(0.1, 2, &[0.1, 0.7, 0.5]),
        seeded(0.1, 3, &[0.1, 0.3, 0.6]),
        seeded(0.2, 1, &[0.1, 0.7, 0.9]),
        seeded(0.2, 2, &[0.1, 0.2, 0.7]),
        Record { finished: false, ..seeded(0.2, 3, &[0.1]) },
    ]);
    let ranking = Ranking::of(&groups, &Yardstick { against: None, threshold: Some(0.7) }).unwrap();
    let row = |s: &Standing| format!("{} {} {:.3} {} {:?}", s.label, s.seeds, s.score.unwrap(), s.reached, s.episodes);
    let rows: Vec<String> = ranking.standings.iter().map(row).collect();
    assert_eq!(rows, ["alpha=0.2 2 0.800 2 Some(10)", "alpha=0.1 3 0.500 1 None"]);
    assert_eq!(ranking.unfinished, 1);
    let (episode, last) = groups[0].curve(|run| run.against("random"))[2];
    assert_eq!(format!("{episode} {:.3} {:.3}", last.low, last.high), "20 0.252 0.748");
    assert_eq!(Ranking::of(&groups, &Yardstick::default()).unwrap().threshold.to_string(), "0.76");
}
