//! A sweep on one core and on two, and a plot of a thousand runs.

mod harness;

use std::fs;
use std::path::Path;
use std::process::Command;

use harness::{SPAR, medians, timed, wanted, watch};

/// The seconds and the peak bytes of `spar` in a folder.
fn spar(folder: &Path, arguments: &str) -> [f64; 2] {
    let ((_, bytes), seconds) = timed(|| watch(Command::new(SPAR).args(arguments.split(' ')).current_dir(folder)));
    [seconds, bytes]
}

fn main() {
    if wanted("cores") {
        let sweep = |jobs| {
            let arguments =
                format!("sweep tictactoe --vary learner.alpha=0.1,0.3,0.5 --seeds 20 --jobs {jobs} --quiet");
            spar(tempfile::tempdir().expect("a temporary folder").path(), &arguments)[0]
        };
        let [one, two] = medians(3, || [sweep(1), sweep(2)]);
        println!(
            "60 runs of tictactoe: {one:.1} s on one core and {two:.1} s on two, which is {:.2} times as fast",
            one / two
        );
    }
    if wanted("plot") {
        plot(10_000);
        plot(1000);
    }
}

/// Ten real runs are copied under a hundred seeds each, which is as much to read as a thousand real ones.
fn plot(every: u64) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let varied = "--vary learner.alpha=0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1";
    spar(folder.path(), &format!("sweep tictactoe {varied} --set evaluation.every={every} --seeds 1 --out s --quiet"));
    let settings = fs::read_dir(folder.path().join("s")).expect("the sweep").map(|entry| entry.expect("a file").path());
    for setting in settings.filter(|path| path.is_dir()) {
        let (real, copy) = (setting.join("seed-1"), |seed| setting.join(format!("seed-{seed}")));
        let config = fs::read_to_string(real.join("config.toml")).expect("the settings");
        for seed in 2..=100 {
            fs::create_dir(copy(seed)).expect("a folder");
            fs::write(copy(seed).join("config.toml"), config.replace("seed = 1", &format!("seed = {seed}")))
                .expect("a file");
            for file in ["metrics.csv", "summary.json"] {
                fs::hard_link(real.join(file), copy(seed).join(file)).expect("a link");
            }
        }
    }
    let [seconds, bytes] = medians(3, || spar(folder.path(), "plot s"));
    println!("1,000 runs of {} evaluations: {seconds:.2} s and {:.0} MB", 300_000 / every + 1, bytes / 1e6);
}
