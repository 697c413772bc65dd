//! Decompresses gzip and zstd input, which is recognised by its first bytes.

use super::Bytes;
use super::encoding::peek;
use crate::Result;

/// Returns the decompressed input, and whether it was compressed.
pub(super) fn decompress(input: Bytes<'_>) -> Result<(Bytes<'_>, bool)> {
    let input = peek(input)?;
    Ok(match input.get_ref().0.get_ref().as_slice() {
        [0x1F, 0x8B, ..] => (unpack::gzip(input)?, true),
        [0x28, 0xB5, 0x2F, 0xFD] | [0x50..=0x5F, 0x2A, 0x4D, 0x18] => (unpack::zstd(input)?, true),
        _ => (Box::new(input), false),
    })
}

#[cfg(feature = "compression")]
mod unpack {
    use std::io::{self, BufRead, BufReader, Read};

    use flate2::bufread::GzDecoder;

    use super::{Bytes, Result};

    /// The largest zstd window, as a power of two: 128 MiB, which is the `zstd` command's limit too.
    const MAX_WINDOW_LOG: u32 = 27;

    pub fn gzip<'a>(input: impl Read + Send + 'a) -> Result<Bytes<'a>> {
        Ok(Box::new(Unpacker {
            name: "gzip",
            current: None,
            rest: Some(BufReader::with_capacity(32 << 10, input)),
            start: |input| Ok(GzDecoder::new(input)),
            end: GzDecoder::into_inner,
        }))
    }

    pub fn zstd<'a>(input: impl Read + Send + 'a) -> Result<Bytes<'a>> {
        Ok(Box::new(Unpacker {
            name: "zstd",
            current: None,
            rest: Some(BufReader::with_capacity(128 << 10, input)),
            start: |input| {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(MAX_WINDOW_LOG)?;
                Ok(decoder)
            },
            end: zstd::Decoder::finish,
        }))
    }

    /// Unpacks the members (in zstd, frames) of a file one after another. Zeros after a member are
    /// padding, as tapes and block devices add it.
    struct Unpacker<R, D> {
        name: &'static str,
        /// The decoder of the current member. It owns the input until the member ends.
        current: Option<D>,
        /// The input, between two members.
        rest: Option<R>,
        start: fn(R) -> io::Result<D>,
        end: fn(D) -> R,
    }

    impl<R: BufRead, D: Read> Unpacker<R, D> {
        fn unpack(&mut self, target: &mut [u8]) -> io::Result<usize> {
            loop {
                if let Some(decoder) = &mut self.current {
                    match decoder.read(target)? {
                        0 if !target.is_empty() => self.rest = self.current.take().map(self.end),
                        length => return Ok(length),
                    }
                }
                if !self.rest.as_mut().map_or(Ok(false), skip_zeros)? {
                    return Ok(0);
                }
                self.current = self.rest.take().map(self.start).transpose()?;
            }
        }
    }

    impl<R: BufRead, D: Read> Read for Unpacker<R, D> {
        fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
            self.unpack(target).map_err(|error| {
                io::Error::new(error.kind(), format!("cannot unpack {}: {error}", self.name))
            })
        }
    }

    /// Moves past zeros, and returns whether anything follows them.
    fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
        loop {
            let buffer = input.fill_buf()?;
            match buffer.iter().take_while(|byte| **byte == 0).count() {
                0 => return Ok(!buffer.is_empty()),
                zeros => input.consume(zeros),
            }
        }
    }
}

#[cfg(not(feature = "compression"))]
mod unpack {
    pub use gzip as zstd;

    pub fn gzip<'a>(_: impl Sized) -> super::Result<super::Bytes<'a>> {
        Err(crate::format::missing_feature("compression"))
    }
}
