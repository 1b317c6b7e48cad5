//! Checks against right answers that other people computed. The data is not part of the project, so these tests are
//! ignored unless asked for: `SPARRING_DATA=path/to/data cargo test --test reference -- --ignored`.

mod counts;
mod search;
mod solver;

fn path(name: &str) -> String {
    std::env::var("SPARRING_DATA").expect("SPARRING_DATA names the folder of reference data") + "/" + name
}

/// What a `spar` command that succeeds prints with `--json`.
fn spar(arguments: &[&str]) -> serde_json::Value {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_spar"));
    command.args(arguments).arg("--json").env("SPAR_CACHE", env!("CARGO_TARGET_TMPDIR"));
    serde_json::from_slice(&command.assert().success().get_output().stdout).unwrap()
}

/// The words of each line of a file, without the comments.
fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path(name)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}
