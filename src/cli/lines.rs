//! Commands that read a question a line and print an answer a line, for a script that waits for each.

use serde_json::{Value, json};

use super::console::{note, say, say_json};
use super::{Exit, Global, Status};
use crate::text::Lines;
use crate::{ErrorKind, Result};

/// `answer` gives a line and its JSON form. A bad line prints `on_error`, and the rest go on, unless it never ends.
pub(super) fn answer_each(
    global: Global,
    on_error: &str,
    mut answer: impl FnMut(&str) -> Result<(String, Value)>,
) -> Status {
    let (mut all, mut status) = (Vec::new(), Ok(()));
    let mut lines = Lines::new(std::io::stdin().lock());
    for (index, line) in lines.by_ref().enumerate() {
        let (text, json) = line.and_then(|line| answer(&line)).unwrap_or_else(|error| {
            note(format_args!("error: line {}: {error}", index + 1));
            status = Err(Exit::Reported(ErrorKind::Input));
            (on_error.to_owned(), json!({ "error": error.to_string() }))
        });
        if global.json {
            all.push(json);
        } else {
            say(text)?;
        }
    }
    if global.json {
        say_json(&all)?;
    }
    lines.finish()?;
    status
}
