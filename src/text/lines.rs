//! Reads a line at a time from a person or a program that waits for the answer.
//!
//! Nothing here asks for input beyond the end of the current line, or both sides would wait for ever.

use std::collections::VecDeque;
use std::io::{self, BufRead};

use super::encoding::Encoding;
use super::{normalise, size};
use crate::{Error, Result};

const LONGEST_LINE: usize = 64 << 10;
/// A line that is still going after so many bytes is taken to have no end.
const ENDLESS_LINE: usize = 8 << 20;
const CR: u32 = b'\r' as u32;
const LF: u32 = b'\n' as u32;

/// The lines of a stream, without their ends. A line that is too long is an error, and the rest go on.
///
/// They stop early if the stream fails or a line never ends, which [`Lines::finish`] then reports.
pub(crate) struct Lines<R: BufRead> {
    reader: R,
    /// Bytes that have arrived and are not yet part of a line.
    arrived: VecDeque<u8>,
    encoding: Option<Encoding>,
    /// A CR ends its line at once, so the LF that may follow is dropped later.
    after_cr: bool,
    /// The bytes of the current line so far, if it has been refused as too long.
    skipped: Option<usize>,
    ended: bool,
    failure: Option<Error>,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            arrived: VecDeque::new(),
            encoding: None,
            after_cr: false,
            skipped: None,
            ended: false,
            failure: None,
        }
    }

    /// The cause, if the lines stopped before the end of the input.
    pub(crate) fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Whether the next line can be had without waiting. It may say no although it can.
    pub(crate) fn is_ready(&self) -> bool {
        self.encoding == Some(Encoding::Bytes)
            && !self.after_cr
            && self.skipped.is_none()
            && self.arrived.contains(&b'\n')
    }

    /// Waits for more bytes, or for the end of the input.
    fn receive(&mut self) -> io::Result<()> {
        match self.reader.fill_buf() {
            Ok(bytes) => {
                let taken = bytes.len().min(4096);
                self.arrived.extend(&bytes[..taken]);
                self.reader.consume(taken);
                self.ended = taken == 0;
                Ok(())
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(cause) => Err(cause),
        }
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        // Four bytes hold any byte-order mark, but a shorter line may be all that is coming.
        while !self.ended && self.arrived.len() < 4 && !self.arrived.iter().any(|byte| b"\r\n".contains(byte)) {
            self.receive()?;
        }
        Ok(*self.encoding.insert(Encoding::detect(self.arrived.make_contiguous())))
    }

    fn next_line(&mut self) -> io::Result<Option<Result<String>>> {
        let encoding = self.encoding()?;
        if encoding == Encoding::Bytes && !self.after_cr && self.skipped.is_none() {
            // A whole line that has already arrived needs none of the care below.
            let front = self.arrived.as_slices().0;
            if let Some(end) = front.iter().position(|byte| b"\r\n".contains(byte)).filter(|&end| front[end] == b'\n') {
                let line = normalise(encoding.decode(front[..end].to_vec()));
                self.arrived.drain(..=end);
                return Ok(Some(Ok(line)));
            }
        }
        let width = encoding.width();
        let mut line = Vec::new();
        loop {
            while !self.ended && self.arrived.len() < width {
                self.receive()?;
            }
            if self.arrived.len() < width {
                let last = normalise(encoding.decode(line));
                return Ok((!last.is_empty()).then_some(Ok(last)));
            }
            let start = line.len();
            line.extend(self.arrived.drain(..width));
            let unit = encoding.unit(&line[start..]);
            let ends_line = unit == CR || (unit == LF && !self.after_cr);
            self.after_cr = unit == CR;
            if self.skipped.is_some() || unit == CR || unit == LF {
                line.truncate(start);
            }
            if ends_line && self.skipped.take().is_none() {
                return Ok(Some(Ok(normalise(encoding.decode(line)))));
            }
            self.skipped = self.skipped.map(|bytes| bytes + width);
            if self.skipped > Some(ENDLESS_LINE) {
                return Err(io::Error::other(format!("a line has no end after {}", size(ENDLESS_LINE as u64))));
            }
            if line.len() > LONGEST_LINE {
                self.skipped = Some(line.len());
                return Ok(Some(Err(Error::input(format!("the line is longer than {}", size(LONGEST_LINE as u64))))));
            }
        }
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_line().unwrap_or_else(|cause| {
            self.ended = true;
            self.arrived.clear();
            self.failure = Some(Error::input(format!("cannot read the input: {cause}")));
            None
        })
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufReader, Read};

    use super::*;
    use crate::text::tests::encodings;

    /// Stands for a peer that has nothing more to say until it gets an answer.
    struct Silent;

    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("would wait"))
        }
    }

    fn lines(reader: impl BufRead) -> Vec<String> {
        let mut lines = Lines::new(reader);
        let mut all: Vec<_> = lines.by_ref().collect();
        all.extend(lines.finish().err().map(Err));
        all.into_iter().map(|line| line.unwrap_or_else(|error| error.to_string())).collect()
    }

    #[test]
    fn a_line_is_given_before_more_is_asked_for_and_a_failure_ends_the_input() {
        for (sent, line) in [("\n", ""), ("\r", ""), ("\r\n", ""), ("5\n", "5"), ("519\r", "519")] {
            for bytes in encodings(sent) {
                let got = lines(BufReader::new(bytes.chain(Silent)));
                assert_eq!(got, [line, "cannot read the input: would wait"], "{bytes:?}");
            }
        }
    }

    #[test]
    fn bytes_may_arrive_one_at_a_time() {
        for bytes in encodings("51\r\n\r\n9 🎲\rx\n\u{1a}") {
            assert_eq!(lines(BufReader::with_capacity(1, &bytes[..])), ["51", "", "9 🎲", "x"]);
        }
    }

    #[test]
    fn a_long_line_is_one_error() {
        let input = b"1\n".chain(io::repeat(b'7').take(300_000)).chain(&b"\r\n2"[..]);
        assert_eq!(lines(BufReader::new(input)), ["1", "the line is longer than 64 KiB", "2"]);
        assert_eq!(lines(BufReader::new(io::repeat(b'7').take(65_536)))[0].len(), 65_536);
    }
}
