//! A bar on standard error, for a file that takes long to read.

use std::io::{self, IsTerminal, Read};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::color::printable;

/// How long reading must take before the bar appears.
const DELAY: Duration = Duration::from_millis(500);
const TEMPLATE: &str = "{msg} {wide_bar} {bytes}/{total_bytes} {eta}";

/// The bar that is showing.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Hides the bar while `print` writes to standard error.
pub fn suspend(print: impl FnOnce()) {
    match SHOWN.lock().ok().and_then(|bar| bar.clone()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// A reader that shows how much of its input has been read.
pub struct Progress<R> {
    input: R,
    name: String,
    /// When reading began, if a bar may be shown.
    began: Option<Instant>,
    length: u64,
    position: u64,
}

impl<R> Progress<R> {
    /// Without a length there is no bar.
    pub fn new(input: R, name: String, length: Option<u64>) -> Self {
        let length = length.unwrap_or(0);
        let began = (length > 0 && io::stderr().is_terminal()).then(Instant::now);
        Self { input, name, began, length, position: 0 }
    }

    fn bar(&self) -> ProgressBar {
        let style =
            ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(self.length).with_style(style).with_position(self.position);
        // What was read before the bar began must not count as read in no time.
        bar.reset_eta();
        bar.with_message(printable(&self.name))
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(target)?;
        self.position += count as u64;
        if self.began.is_some_and(|began| began.elapsed() > DELAY)
            && let Ok(mut shown) = SHOWN.lock()
        {
            shown.get_or_insert_with(|| self.bar()).set_position(self.position);
        }
        Ok(count)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        if let Some(bar) = SHOWN.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
        }
    }
}
