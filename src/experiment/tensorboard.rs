//! Event files for TensorBoard.
//!
//! A file is a row of `TFRecord` frames, each with an `Event` of TensorBoard's `event.proto`. So few of its fields are
//! needed that they are encoded here, with the field numbers named in comments.

use std::fs::{DirEntry, File};
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::{Measurement, RunFolder, Settings};
use crate::{Error, Result};

const PREFIX: &str = "events.out.tfevents.";
const SUFFIX: &str = ".sparring";

pub(super) fn is_ours(file_name: &str) -> bool {
    file_name.starts_with(PREFIX) && file_name.ends_with(SUFFIX)
}

/// The event file of a run. It is appended to and not replaced, because TensorBoard keeps it open.
pub(super) struct EventFile {
    path: PathBuf,
    file: File,
}

impl EventFile {
    /// Starts a file for a run that has made the `earlier` evaluations.
    ///
    /// TensorBoard's Python loader never moves on from a deleted file, so older files stay. It reads them in the order
    /// of their names, and at a restart forgets every step from there on. Restarting from step 0 also drops what a
    /// killed run wrote past its checkpoint, and is right whichever of the earlier steps the older files have.
    pub(super) fn start(folder: &RunFolder, settings: &Settings, earlier: &[Measurement]) -> Result<Self> {
        let time =
            |file: DirEntry| file.file_name().to_str()?.strip_prefix(PREFIX)?.split('.').next()?.parse::<u64>().ok();
        let latest = folder.event_files().filter_map(time).max();
        let seconds = now().as_secs().max(latest.map_or(0, |latest| latest.saturating_add(1)));
        let path = folder.path().join(format!("{PREFIX}{seconds}.{}{SUFFIX}", std::process::id()));
        let mut events = Self { file: File::create(&path).map_err(|cause| Error::writing(&path, &cause))?, path };
        // Event.file_version
        events.append(0, &field(3, b"brain.Event:2"))?;
        // Event.session_log, with the status START. The first of a run is not taken for a restart.
        for _ in 0..2 {
            events.append(0, &field(7, &[1 << 3, 1]))?;
        }
        events.append(0, &summary([text("settings", &settings.to_toml())]))?;
        earlier.chunk_by(|a, b| a.episode == b.episode).try_for_each(|rows| events.add(rows)).map(|()| events)
    }

    /// Adds one evaluation.
    pub(super) fn add(&mut self, rows: &[Measurement]) -> Result<()> {
        let Some(first) = rows.first() else { return Ok(()) };
        let mut values = Vec::new();
        for seats in rows.chunk_by(|a, b| a.opponent == b.opponent) {
            let (opponent, games) = (&seats[0].opponent, seats.iter().map(|row| row.games as f64).sum::<f64>());
            values
                .push(scalar(&format!("score/{opponent}"), seats.iter().map(Measurement::points).sum::<f64>() / games));
            for row in seats {
                for (result, count) in [("wins", row.wins), ("draws", row.draws), ("losses", row.losses)] {
                    values.push(scalar(&format!("{result}/{opponent}/{}", row.seat), count as f64 / row.games as f64));
                }
            }
        }
        let states = first.states.map(|states| states as f64);
        for (name, value) in [
            ("epsilon", first.epsilon),
            ("states", states),
            ("error_rate", first.error_rate),
            ("td_error", first.td_error),
            ("start_value", first.start_value),
        ] {
            values.extend(value.map(|value| scalar(&format!("learner/{name}"), value)));
        }
        self.append(first.episode, &summary(values))
    }

    fn append(&mut self, step: u64, what: &[u8]) -> Result<()> {
        // Event.wall_time, Event.step
        let event = [&[1 << 3 | 1][..], &now().as_secs_f64().to_le_bytes(), &[2 << 3], &varint(step), what].concat();
        let length = (event.len() as u64).to_le_bytes();
        let frame = [&length[..], &checksum(&length), &event, &checksum(&event)].concat();
        self.file.write_all(&frame).map_err(|cause| Error::writing(&self.path, &cause))
    }
}

fn now() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// `Event.summary`, with a `Summary.value` for each.
fn summary(values: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    field(5, &values.into_iter().flat_map(|value| field(1, &value)).collect::<Vec<_>>())
}

/// `Value.tag` and `Value.simple_value`.
fn scalar(tag: &str, value: f64) -> Vec<u8> {
    [&field(1, tag.as_bytes())[..], &[2 << 3 | 5], &(value as f32).to_le_bytes()].concat()
}

/// `Value.tag`, a `Value.tensor` of one string, and the `Value.metadata` that names the text plugin.
fn text(tag: &str, text: &str) -> Vec<u8> {
    const DT_STRING: u8 = 7;
    // The plugin reads Markdown, in which indented lines stay as they are.
    let indented = format!("    {}", text.replace('\n', "\n    "));
    let tensor = [&[1 << 3, DT_STRING][..], &field(8, indented.as_bytes())].concat();
    [field(1, tag.as_bytes()), field(8, &tensor), field(9, &field(1, &field(1, b"text")))].concat()
}

/// A field that holds text or a message.
fn field(number: u8, content: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2][..], &varint(content.len() as u64), content].concat()
}

fn varint(number: u64) -> Vec<u8> {
    if number < 128 { vec![number as u8] } else { [vec![number as u8 | 128], varint(number >> 7)].concat() }
}

/// CRC-32C, masked as `TFRecord` masks it.
fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8).to_le_bytes()
}
