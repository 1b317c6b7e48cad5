//! Splits a rule file into names and marks.

/// Longer ones first, so that `:-` is not read as `:`.
const MARKS: [&str; 10] = [":-", "<-", "?-", ":", ",", ".", "@", "(", ")", "="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name, or a number.
    Word(&'a str),
    Mark(&'a str),
    End,
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    /// The line of the last token taken.
    pub line: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        self.skip();
        let Some(first) = self.rest.chars().next() else { return Token::End };
        let quoted = ['\'', '"'].contains(&first).then(|| self.rest[1..].split_once(first)).flatten();
        if let Some((name, rest)) = quoted.filter(|(name, _)| !name.contains('\n')) {
            self.rest = rest;
            return Token::Word(name);
        }
        if first.is_alphanumeric() || first == '_' {
            // Accents may be characters of their own.
            return Token::Word(
                self.take_while(|c, _| c.is_alphanumeric() || "_-'".contains(c) || ('\u{300}'..'\u{370}').contains(&c)),
            );
        }
        let length = MARKS.iter().find(|&mark| self.rest.starts_with(mark)).map_or(first.len_utf8(), |mark| mark.len());
        Token::Mark(self.split(length))
    }

    /// Takes what stands where a number should. A full stop is part of it only before a digit.
    pub(super) fn take_number(&mut self) -> &'a str {
        self.skip();
        self.take_while(|c, after| {
            c.is_alphanumeric()
                || "+-−∞".contains(c)
                || (".,".contains(c) && after.starts_with(|c: char| c.is_ascii_digit()))
        })
    }

    fn take_while(&mut self, belongs: impl Fn(char, &str) -> bool) -> &'a str {
        let end = self.rest.char_indices().find(|&(index, c)| !belongs(c, &self.rest[index + c.len_utf8()..]));
        self.split(end.map_or(self.rest.len(), |(index, _)| index))
    }

    fn split(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Skips spaces and comments.
    fn skip(&mut self) {
        loop {
            self.line += self.take_while(|c, _| c.is_whitespace()).matches('\n').count();
            if !self.rest.starts_with(['%', '#']) {
                return;
            }
            self.take_while(|c, _| c != '\n');
        }
    }
}
