//! JSON Lines with the bad lines reported and left out.

use std::io::{self, BufRead, BufReader, Read};

use crate::Error;

pub(crate) struct ValidLines<R, F> {
    input: BufReader<R>,
    report: F,
    line: Vec<u8>,
    /// How much of `line` has been passed on.
    taken: usize,
    lines_before: u64,
}

impl<R: Read, F: FnMut(Error)> ValidLines<R, F> {
    pub fn new(input: R, report: F) -> Self {
        let input = BufReader::with_capacity(1 << 16, input);
        Self { input, report, line: Vec::new(), taken: 0, lines_before: 0 }
    }

    /// Reads a line, and empties it if it is bad. Returns whether there was one.
    fn next_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.taken = 0;
        let found = self.input.read_until(b'\n', &mut self.line)? > 0;
        if let Err(error) = super::validate(&self.line, true) {
            (self.report)(error.after_lines(self.lines_before));
            self.line.clear();
        }
        self.lines_before += 1;
        Ok(found)
    }
}

impl<R: Read, F: FnMut(Error)> Read for ValidLines<R, F> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let mut length = 0;
        while length < target.len() {
            if self.taken == self.line.len() {
                // With something to hand over, never wait for a line that has not arrived.
                let would_wait = length > 0 && !self.input.buffer().contains(&b'\n');
                if would_wait || !self.next_line()? {
                    break;
                }
            }
            let count = (&self.line[self.taken..]).read(&mut target[length..])?;
            self.taken += count;
            length += count;
        }
        Ok(length)
    }
}
