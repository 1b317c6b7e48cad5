//! The n-tuple network: self-play beside another `spar`, on two threads, and its memory; audits and proofs.

mod harness;

use std::process::Command;

use harness::{SPAR, medians, timed, train_with, wanted, watch};

/// Games a second of an experiment of version 1.
fn speed(spar: &str, experiment: &str, episodes: u32, threads: u32) -> f64 {
    let file = format!("{}/experiments/v1/{experiment}.toml", env!("CARGO_MANIFEST_DIR"));
    f64::from(episodes) / train_with(spar, &file, &format!("episodes={episodes} threads={threads}")).seconds
}

fn main() {
    if wanted("speed") {
        let other = std::env::var("SPARRING_OTHER").ok();
        for (experiment, episodes) in [("connect4", 150_000), ("othello", 60_000)] {
            let [one, two, gain, ratio] = medians(3, || {
                let [one, two] = [1, 2].map(|threads| speed(SPAR, experiment, episodes, threads));
                [
                    one,
                    two,
                    two / one,
                    other.as_ref().map_or(f64::NAN, |other| one / speed(other, experiment, episodes, 1)),
                ]
            });
            println!("{experiment}: {one:.0} games a second, {ratio:.2} times SPARRING_OTHER");
            println!("{experiment}: {two:.0} on two threads, {gain:.2} times one");
        }
    }
    if wanted("memory") {
        for episodes in [20_000, 200_000] {
            let peak = train_with(SPAR, "connect4-strong", &format!("episodes={episodes}")).peak_bytes;
            println!("{episodes} episodes: {:.0} MB at the peak", peak / 1e6);
        }
    }
    if wanted("proofs") {
        let folder = tempfile::tempdir().expect("a temporary folder");
        for command in ["audit connect4", "prove connect4 --out proved.spar", "audit connect4-proved"] {
            let ((output, peak), seconds) =
                timed(|| watch(Command::new(SPAR).args(command.split(' ')).current_dir(&folder)));
            println!("spar {command}: {seconds:.1} s, {:.0} MB\n{output}", peak / 1e6);
        }
    }
}
