//! A log gives the same results however it arrives, and an edit keeps the bytes that it does not
//! change.
#![no_main]

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use treeglob::{Edit, Format, ReadOptions, Reader, RedactOptions, stream};

static REDACT: LazyLock<Edit> = LazyLock::new(|| {
    Edit::redact(&"**.a, b[c=1].*, !b.d".parse().unwrap(), &RedactOptions::new()).unwrap()
});
static NOTHING: LazyLock<Edit> = LazyLock::new(|| Edit::remove(&"[1]".parse().unwrap()));

struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let length = target.len().min(self.1);
        self.0.read(&mut target[..length])
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With this start, the input is never taken for UTF-16 or for compressed data.
    let bytes = &[b"    ", bytes].concat()[..];
    let reader = |format, read_size| {
        let options = ReadOptions::new().format(format).expect_log(true);
        Reader::new(Trickle(bytes, read_size), &options.threads(NonZeroUsize::new(1)))
    };
    let edited = |edit, format, read_size| {
        let mut out = Vec::new();
        let outcome = reader(format, read_size).and_then(|it| stream::edit(edit, it, &mut out));
        (out, outcome.is_ok())
    };
    let read_size = 1 + bytes.len() % 7;
    let log = Some(Format::Log);
    for format in [log, Some(Format::Jsonl), None] {
        let (whole, is_ok) = edited(&REDACT, format, usize::MAX);
        assert!(is_ok || format.is_none());
        assert_eq!((whole, is_ok), edited(&REDACT, format, read_size));
    }

    let objects = |read_size| reader(log, read_size).unwrap().into_iter().map(Result::unwrap);
    assert!(objects(usize::MAX).eq(objects(read_size)));
    let (kept, is_ok) = edited(&NOTHING, log, read_size);
    assert!(if is_ok { kept == bytes } else { bytes.starts_with(&kept) });
});
