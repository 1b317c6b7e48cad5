//! Runs that are interrupted, killed, or unable to write.
#![cfg(unix)]

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::sandbox::Sandbox;

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

/// Starts a run in the folder `stopped`, and returns once it has reported an evaluation.
fn start(sandbox: &Sandbox, train: &str) -> Child {
    let log = std::fs::File::create(sandbox.path("log")).unwrap();
    let child = sandbox.command(&format!("{train} --out stopped")).stdout(Stdio::null()).stderr(log).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(120);
    while sandbox.text("log").lines().filter(|line| line.contains('%')).count() < 2 {
        assert!(Instant::now() < deadline, "{}", sandbox.text("log"));
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

/// `train` must take a second or so, in many evaluations.
pub fn resumes_to_the_same_bytes(train: &str) {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{train} --out whole"));

    let mut child = start(&sandbox, train);
    signal(&child, "STOP");
    sandbox.refuses(&format!("{train} --out stopped --force"), "another run is using this folder");
    signal(&child, "INT");
    signal(&child, "CONT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(sandbox.json("inspect stopped/checkpoint.spar")["episodes"].as_u64().unwrap() > 0);

    let mut child = start(&sandbox, train);
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None);

    assert!(sandbox.ok(&format!("{train} --out stopped")).err.contains("Resuming from episode"));
    for file in ["model.spar", "metrics.csv"] {
        assert!(sandbox.bytes(&format!("whole/{file}")) == sandbox.bytes(&format!("stopped/{file}")), "{file}");
    }
    assert!(!sandbox.path("stopped/checkpoint.spar").exists());
}

#[test]
fn a_table_resumes_after_ctrl_c_and_kill() {
    resumes_to_the_same_bytes(
        "train connect4-4x4 --set episodes=1500000 --set evaluation.every=30000 --set evaluation.games=10",
    );
}

#[test]
fn a_failed_write_leaves_the_last_model_whole() {
    let sandbox = Sandbox::new();
    sandbox.ok("train tictactoe --out run --set episodes=5000");
    let model = sandbox.bytes("run/model.spar");
    let script = "trap '' XFSZ; ulimit -f 32; exec \"$0\" train tictactoe --out run --force --set episodes=6000";
    let mut limited = Command::new("sh");
    let output =
        limited.args(["-c", script, env!("CARGO_BIN_EXE_spar")]).current_dir(sandbox.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("model.spar: cannot write it"));
    assert!(sandbox.bytes("run/model.spar") == model);
}
