//! The input of a scanner: a whole text, or one block of a text that is shared among threads.

use std::io::{self, Read};
use std::{error, fmt};

pub(crate) struct ScanInput<'r> {
    /// The first bytes of the input, if they are in memory already.
    pub loaded: Option<LoadedBytes<'r>>,
    /// The input after `loaded`. It may end with the error [`Cut`].
    pub rest: Box<dyn Read + 'r>,
    pub context: InputContext<'r>,
}

/// A buffer that the scanner works in, so that nothing is copied. Unless the buffer holds all of the
/// input, the scanner changes its content.
pub(crate) struct LoadedBytes<'r> {
    pub buffer: &'r mut Vec<u8>,
    /// How much of the buffer is input.
    pub length: usize,
    /// Whether the input has no further bytes.
    pub is_all: bool,
    /// Their tokens, if an earlier scanner has left them.
    pub tokens: Option<TokenList>,
}

/// The tokens of a valid text, which spare a second scanner the work of finding them.
pub(crate) struct TokenList {
    pub(super) starts: Vec<u32>,
    pub(super) count: usize,
}

/// What a scanner must know about the text before its input.
#[derive(Clone, Copy, Default)]
pub(crate) struct InputContext<'r> {
    pub follows_documents: bool,
    /// A block that starts inside a document is given a prefix, which opens the containers around it
    /// again. This is the length of the prefix in bytes.
    pub prefix_length: usize,
    /// For each container that the prefix opens, how many earlier children the prefix leaves out.
    pub skipped_children: &'r [usize],
}

impl<'r> ScanInput<'r> {
    /// An input that is the first `length` bytes of `buffer`.
    pub fn loaded(buffer: &'r mut Vec<u8>, length: usize, tokens: Option<TokenList>) -> Self {
        let loaded = Some(LoadedBytes { buffer, length, is_all: true, tokens });
        Self { loaded, ..Self::bytes(io::empty()) }
    }

    /// Writes the input as it is, without scanning it.
    #[cfg(feature = "csv")]
    pub fn copy_to(mut self, out: &mut dyn io::Write) -> io::Result<()> {
        if let Some(LoadedBytes { buffer, length, is_all, .. }) = self.loaded {
            out.write_all(&buffer[..length])?;
            if is_all {
                return Ok(());
            }
        }
        let mut buffer = vec![0; 64 << 10];
        loop {
            match self.rest.read(&mut buffer)? {
                0 => return Ok(()),
                length => out.write_all(&buffer[..length]).and_then(|()| out.flush())?,
            }
        }
    }

    pub fn bytes(input: impl Read + 'r) -> Self {
        Self { loaded: None, rest: Box::new(input), context: InputContext::default() }
    }
}

/// What a reader returns in place of the end of the input, if another scanner continues the document.
#[derive(Debug)]
pub(crate) struct Cut;

impl Cut {
    pub fn error() -> io::Error {
        io::Error::other(Self)
    }

    pub(super) fn is(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|inner| inner.is::<Self>())
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the document continues in the next block")
    }
}

impl error::Error for Cut {}
