//! Standard output, standard error and the exit status, by the conventions that every command follows.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{Error, ErrorKind};

/// How a command ended.
pub(super) type Status = Result<(), Exit>;

/// Why a command ended without a whole answer.
pub(super) enum Exit {
    Error(Error),
    /// Errors of this kind have already been shown.
    Reported(ErrorKind),
    Interrupted,
    /// Nobody reads the output any more.
    ClosedPipe,
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// A failure to write standard output.
impl From<io::Error> for Exit {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Error(Error::failed(format!("cannot write the output: {cause}"))),
        }
    }
}

pub(super) fn finish(status: Status) -> ExitCode {
    match status {
        Ok(()) | Err(Exit::ClosedPipe) => ExitCode::SUCCESS,
        Err(Exit::Interrupted) => ExitCode::from(130),
        Err(Exit::Reported(ErrorKind::Input)) => ExitCode::from(2),
        Err(Exit::Reported(ErrorKind::Failed)) => ExitCode::FAILURE,
        Err(Exit::Error(error)) => {
            note(format_args!("error: {error}"));
            finish(Err(Exit::Reported(error.kind())))
        }
    }
}

/// Writes a result as it is, and flushes.
pub(super) fn show(text: impl Display) -> Status {
    let mut output = io::stdout().lock();
    Ok(write!(output, "{text}").and_then(|()| output.flush())?)
}

/// Writes one line of a result.
pub(super) fn say(line: impl Display) -> Status {
    show(format_args!("{line}\n"))
}

pub(super) fn say_json(value: &impl Serialize) -> Status {
    say(serde_json::to_string_pretty(value).map_err(io::Error::from)?)
}

/// Writes a line of progress or a warning. Work goes on even if nobody reads it.
pub(super) fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Reads a user's file, with a warning if its names may come out wrong.
pub(super) fn read(path: &std::path::Path, limit_bytes: u64) -> crate::Result<crate::text::Text> {
    let text = crate::text::read(path, limit_bytes)?;
    if text.guessed {
        note(format_args!(
            "warning: {}: this is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8",
            text.name
        ));
    }
    Ok(text)
}

/// Whether results may be in colour.
pub(super) fn colour() -> bool {
    io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// A bar on standard error, which is drawn only on a terminal.
pub(super) fn progress_bar(length: u64, unit: &str) -> ProgressBar {
    let template = format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left  {{wide_msg}}");
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Does some work, and if it takes long, shows a rising count on a terminal.
pub(super) fn counting<T>(unit: &str, count: &(dyn Fn() -> u64 + Sync), work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, finished) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
            while finished.recv_timeout(Duration::from_millis(250)) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                spinner.set_message(format!(
                    "{} {unit} in {} s",
                    crate::report::table::grouped(count()),
                    spinner.elapsed().as_secs()
                ));
                spinner.tick();
            }
        });
        let result = work();
        drop(working);
        result
    })
}

/// A flag that Ctrl-C or SIGTERM sets, for commands that save their work first. A second Ctrl-C ends the program.
pub(super) fn stop_flag() -> &'static AtomicBool {
    static STOP: AtomicBool = AtomicBool::new(false);
    let mut first = None;
    // Without a handler the signal ends the program, and the last checkpoint still stands.
    let _ = ctrlc::set_handler(move || {
        STOP.store(true, Relaxed);
        // A scheduler may signal both the process and its group, which is one request and not two.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(200) {
            std::process::exit(130);
        }
    });
    &STOP
}

/// Makes Ctrl-C end the program at once with status 130, for commands that have nothing to save.
pub(super) fn exit_on_interrupt() {
    // Without a handler the signal still ends the program.
    let _ = ctrlc::set_handler(|| std::process::exit(130));
}

/// The `--threads` option of commands whose results do not depend on it.
#[derive(clap::Args)]
pub(super) struct Threads {
    /// How many threads to use; it changes no result [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

impl Threads {
    pub(super) fn count(&self) -> usize {
        self.threads.map_or_else(crate::parallel::cores, usize::from)
    }
}
