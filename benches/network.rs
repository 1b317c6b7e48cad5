//! The n-tuple network: self-play beside OpenSpiel's tabular learner, two threads, and memory.

mod harness;

use harness::{medians, peer_seconds, train, wanted};

const NETWORK: &str = "game=connect4 learner.kind=ntuple learner.epsilon=0.1 learner.random_opening=0";

fn main() {
    if wanted("speed") {
        let [one, two, theirs] = medians(3, || {
            let seconds = |threads| train(&format!("{NETWORK} episodes=50000 threads={threads}")).seconds;
            [seconds(1), seconds(2), peer_seconds(&["q-learning", "connect_four", "50000"])]
                .map(|seconds| 50_000.0 / seconds)
        });
        println!("one thread: {one:.0} games a second, {:.2} times OpenSpiel's table at {theirs:.0}", one / theirs);
        println!("two threads: {two:.0} games a second, {:.2} times one thread", two / one);
    }
    if wanted("memory") {
        for episodes in [30_000, 300_000] {
            let peak = train(&format!("{NETWORK} episodes={episodes} threads=2")).peak_bytes;
            println!("{episodes} episodes: {:.0} MB at the peak", peak / 1e6);
        }
    }
}
