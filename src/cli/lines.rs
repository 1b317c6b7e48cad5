//! Commands that read a question a line and print an answer a line, for a script that waits for each.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::console::{note, say_json, show};
use super::{Exit, Global, Status};
use crate::text::Lines;
use crate::{ErrorKind, Result};

/// While more questions are waiting, answers are written together, but this often at least.
const PATIENCE: Duration = Duration::from_millis(1);

/// `answer` gives a line's answer: text, or with `--json` any value. A bad line prints `on_error`, and the rest go on,
/// unless it never ends.
pub(super) fn answer_each(global: Global, on_error: &str, mut answer: impl FnMut(&str) -> Result<Value>) -> Status {
    let (mut all, mut unwritten, mut status) = (Vec::new(), String::new(), Ok(()));
    let (mut lines, mut number, mut written) = (Lines::new(std::io::stdin().lock()), 0, Instant::now());
    while let Some(line) = lines.next() {
        number += 1;
        let answer = line.and_then(|line| answer(&line)).unwrap_or_else(|error| {
            note(format_args!("error: line {number}: {error}"));
            status = Err(Exit::Reported(ErrorKind::Input));
            if global.json { json!({ "error": error.to_string() }) } else { on_error.into() }
        });
        if global.json {
            all.push(answer);
            continue;
        }
        unwritten.extend([answer.as_str().unwrap_or_default(), "\n"]);
        if !lines.is_ready() || written.elapsed() > PATIENCE {
            show(std::mem::take(&mut unwritten))?;
            written = Instant::now();
        }
    }
    if global.json {
        say_json(&all)?;
    }
    show(unwritten)?;
    lines.finish()?;
    status
}
