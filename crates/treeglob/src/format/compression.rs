//! Reading gzip and zstd as if they were not there.

use super::Bytes;
use super::encoding::peek;
use crate::Result;

/// The input without its compression, and whether it had any.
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
    use std::io::{self, Read};

    use super::{Bytes, Result};

    /// The largest zstd window, as a power of two: 128 MiB, which is the `zstd` command's limit too.
    const MAX_WINDOW_LOG: u32 = 27;

    pub fn gzip<'a>(input: impl Read + Send + 'a) -> Result<Bytes<'a>> {
        Ok(Box::new(Named("gzip", flate2::read::MultiGzDecoder::new(input))))
    }

    pub fn zstd<'a>(input: impl Read + Send + 'a) -> Result<Bytes<'a>> {
        let mut decoder = zstd::Decoder::new(input)?;
        decoder.window_log_max(MAX_WINDOW_LOG)?;
        Ok(Box::new(Named("zstd", decoder)))
    }

    /// Says in a decoder's errors what was being decoded.
    struct Named<R>(&'static str, R);

    impl<R: Read> Read for Named<R> {
        fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
            let explain = |error: io::Error| {
                io::Error::new(error.kind(), format!("cannot unpack {}: {error}", self.0))
            };
            self.1.read(target).map_err(explain)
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
