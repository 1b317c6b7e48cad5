//! The keys of an experiment, each with the comment that `spar init` writes above it.

use super::Settings;

pub(super) const KEYS: [(&str, &str); 28] = [
    ("game", "tictactoe, connect4, connect4:WxH, nim, nim:N,K or othello. The values below suit this one."),
    ("seed", "Fixes every random choice"),
    ("episodes", "Games of self-play"),
    ("threads", "For evaluation, and for a network's self-play"),
    ("learner.kind", r#""table", or "ntuple" for a network, which large games need"#),
    ("learner.update", r#""two-move" is the course's rule; the others are "two-move-guarded" and "negamax""#),
    ("learner.alpha", "The step size: a number, or a schedule such as { from = 0.5, to = 0.05 }"),
    ("learner.gamma", "The discount"),
    ("learner.lambda", "How far back a result is carried at once; 0 gives the course's targets"),
    ("learner.epsilon", r#"The chance of a random move: a number, or a schedule, "linear" or "exponential""#),
    ("learner.symmetry", "Whether mirrored and rotated positions share their values"),
    ("learner.random_opening", "An episode starts with 0 to so many random moves"),
    ("learner.opening_share", "The share of episodes that have such an opening"),
    ("learner.memory_mb", "The most memory for the values"),
    ("learner.tuples", "How many groups of cells the network watches; more play better and train more slowly"),
    ("learner.sliding_tuples", "How many more it watches in every column"),
    ("learner.tuple_length", "The cells in a tuple"),
    ("learner.sliding_length", "The cells in a sliding tuple"),
    ("learner.step_rule", r#""coherence" takes larger steps where the errors agree; "plain" does not"#),
    ("learner.tie_margin", "In self-play, moves this close to the best count as tied"),
    ("evaluation.every", "Episodes between evaluations, which change nothing that is learned"),
    ("evaluation.early", "Also evaluate often before that, where most of the learning is"),
    ("evaluation.games", "Against each opponent, half in each seat"),
    ("evaluation.random_opening", "Each pair of games starts from its own 0 to so many random moves"),
    ("evaluation.opponents", "Any of `spar list agents`; [] turns evaluation off"),
    ("evaluation.graded_positions", "Also plot the share of wrong moves in so many solved positions"),
    ("output.snapshots", "Keep so many models along the way, for `spar tournament --snapshots`"),
    ("output.tensorboard", "Write event files for TensorBoard"),
];

const TITLE: &str =
    "# An experiment for `spar train`. Only `game` is required; a key that you remove gets its default.\n";
const SWEEP: &str = "
# For `spar sweep`, which trains every combination over several seeds and compares them:
# [sweep]
# seeds = 10
# learner.gamma = [0.9, 0.99]
";

impl Settings {
    /// [`to_toml`](Self::to_toml), with a comment on each key. It ends with the `[sweep]` table of `source`, if that
    /// has one, or else with an example.
    pub(crate) fn to_commented_toml(&self, source: &str) -> String {
        let mut table = String::new();
        let mut commented = |line: &str| {
            if let Some(name) = line.strip_prefix('[') {
                table = name.replace(']', ".");
            }
            let key = line.split_once(" = ").map(|(name, _)| format!("{table}{name}"));
            let about = KEYS.iter().find(|(known, _)| Some(*known) == key.as_deref());
            about.map_or_else(|| line.to_owned(), |(_, about)| format!("# {about}\n{line}"))
        };
        let lines: Vec<String> = self.to_toml().lines().map(&mut commented).collect();
        let sweep = source.find("\n[sweep]").map_or(SWEEP, |start| &source[start..]);
        format!("{TITLE}\n{}\n{sweep}", lines.join("\n"))
    }
}
