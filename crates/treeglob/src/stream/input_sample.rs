//! Keeps the first part of an input, to explain later why a pattern matched nothing.
//!
//! While the operation runs, the bytes are only copied. They are parsed only if the caller asks for
//! warnings and a pattern has still not matched.

use std::io::{self, Read};
use std::panic::AssertUnwindSafe;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};
use std::{fmt, mem};

use super::engine::lock;
use crate::format::Bytes;
use crate::format::json::ValidLines;
use crate::glob::warnings::{self, PatternWarning};
use crate::{Format, Glob, Map, Projection, ReadOptions, Reader, Value, Warnings, repair};

/// How many bytes of one input are kept.
const SAMPLE_SIZE: usize = 256 << 10;
/// The most calls of [`InputSamples::gather_json`] with one list that keep a sample.
const MAX_CALLS: usize = 32;
/// The most inputs of which a sample is kept.
const MAX_SAMPLES: usize = 500;
/// No further sample is added once the samples have this many bytes together.
const MAX_BYTES: usize = 4 * SAMPLE_SIZE;
/// No further record of a sample is parsed once the earlier ones have this many members. Only a table
/// can reach it, whose short rows give wide records.
const MAX_MEMBERS: usize = SAMPLE_SIZE / 4;
/// In how many results the reason for a missing field is looked for.
const MAX_RESULTS: usize = 100;

/// The first parts of some inputs, and the warnings that are computed from them on first use.
#[derive(Clone, Default)]
pub(super) struct InputSamples {
    samples: Vec<Arc<AssertUnwindSafe<InputSample>>>,
    warnings: OnceLock<Vec<PatternWarning>>,
}

struct InputSample {
    glob: Glob,
    projection: Option<Projection>,
    start: FirstBytes,
    format: Format,
    options: ReadOptions,
}

/// The first bytes of an input.
#[derive(Default)]
struct FirstBytes {
    bytes: Vec<u8>,
    is_whole: bool,
}

impl InputSamples {
    /// Runs an operation of `glob`, and keeps the first part of what it reads.
    pub fn gather<'r, T>(
        glob: &Glob,
        projection: Option<&Projection>,
        mut reader: Reader<'r>,
        operation: impl FnOnce(Reader<'r>) -> T,
    ) -> (T, Self) {
        let start = Arc::<Mutex<FirstBytes>>::default();
        let format = reader.format;
        let options = reader.options.clone().warnings(Warnings::default());
        reader.bytes = Box::new(SamplingReader { input: reader.bytes, start: Some(start.clone()) });
        (operation(reader), Self::of(glob, projection, &start, format, options))
    }

    /// Like [`gather`](Self::gather), for an operation on JSON that may be called on millions of
    /// small texts. Only the first calls with one list keep a sample.
    pub fn gather_json<T>(
        glob: &Glob,
        mut input: impl Read,
        operation: impl FnOnce(&mut dyn Read) -> T,
    ) -> (T, Self) {
        let log = &glob.program().log;
        if log.sampled_bytes.load(Relaxed) >= SAMPLE_SIZE {
            return (operation(&mut input), Self::default());
        }
        let start = Arc::<Mutex<FirstBytes>>::default();
        let outcome = operation(&mut SamplingReader { input, start: Some(start.clone()) });
        let length = lock(&start).bytes.len();
        log.sampled_bytes.fetch_add(length.max(SAMPLE_SIZE / MAX_CALLS), Relaxed);
        (outcome, Self::of(glob, None, &start, Format::Json, ReadOptions::new().allow_nan(true)))
    }

    fn of(
        glob: &Glob,
        projection: Option<&Projection>,
        start: &Mutex<FirstBytes>,
        format: Format,
        options: ReadOptions,
    ) -> Self {
        let mut kept = Self::default();
        if may_warn(glob, projection) {
            let start = mem::take(&mut *lock(start));
            let sample = InputSample {
                glob: glob.clone(),
                projection: projection.cloned(),
                start,
                format,
                options,
            };
            kept.samples.push(Arc::new(AssertUnwindSafe(sample)));
        }
        kept
    }

    pub fn add(&mut self, later: Self) {
        for sample in later.samples {
            let bytes: usize = self.samples.iter().map(|kept| kept.start.bytes.len()).sum();
            if self.samples.len() < MAX_SAMPLES && bytes < MAX_BYTES {
                self.samples.push(sample);
                self.warnings.take();
            }
        }
    }

    pub fn warnings(&self) -> &[PatternWarning] {
        self.warnings.get_or_init(|| {
            let list_of = |sample: &Arc<AssertUnwindSafe<InputSample>>| {
                std::ptr::from_ref(sample.glob.program())
            };
            // The samples of one list need not be next to each other.
            let mut samples = self.samples.clone();
            samples.sort_by_cached_key(|sample| {
                self.samples.iter().position(|it| list_of(it) == list_of(sample))
            });
            let lists = samples.chunk_by(|a, b| list_of(a) == list_of(b));
            let lists =
                lists.filter(|samples| may_warn(&samples[0].glob, samples[0].projection.as_ref()));
            let of_list = |samples: &[Arc<AssertUnwindSafe<InputSample>>]| {
                let InputSample { glob, projection, .. } = &**samples[0];
                let values: Vec<Value> = samples.iter().flat_map(|it| it.values()).collect();
                let mut found = warnings::pattern_warnings(glob.program(), values.iter().collect());
                if let Some(projection) = projection.as_ref().filter(|it| it.may_warn()) {
                    let results = values.iter().flat_map(|value| glob.get(value)).take(MAX_RESULTS);
                    found.extend(projection.warnings(&Vec::from_iter(results.map(|(_, it)| it))));
                }
                found
            };
            lists.flat_map(of_list).collect()
        })
    }
}

fn may_warn(glob: &Glob, projection: Option<&Projection>) -> bool {
    warnings::may_warn(glob.program()) || projection.is_some_and(Projection::may_warn)
}

/// It does not show the samples, which may hold secrets.
impl fmt::Debug for InputSamples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InputSamples").finish_non_exhaustive()
    }
}

impl InputSample {
    /// Parses as many documents or records as the sample holds.
    fn values(&self) -> Vec<Value> {
        let bytes = &self.start.bytes[..];
        let mut values = match self.format {
            _ if self.start.is_whole => self.decode(bytes),
            Format::Json | Format::Jsonc | Format::Jsonl => self.truncated_json(bytes),
            _ => self.truncated_lines(bytes),
        };
        if self.options.embedded {
            values.retain_mut(|value| value.expand_embedded().is_ok());
        }
        if self.options.slurp { vec![values.into()] } else { values }
    }

    /// Returns the values before the first error.
    fn decode(&self, bytes: &[u8]) -> Vec<Value> {
        let bytes: Bytes<'_> = match self.format {
            Format::Jsonl if self.options.skip_invalid => {
                Box::new(ValidLines::new(bytes, self.options.allow_nan, Warnings::default()))
            }
            _ => Box::new(bytes),
        };
        let values = self.format.decode(bytes, &self.options);
        let mut members = 0;
        let has_room = |value: &Value| {
            let has_room = members < MAX_MEMBERS;
            members += value.as_object().map_or(0, Map::len);
            has_room
        };
        values.into_iter().flatten().map_while(Result::ok).take_while(has_room).collect()
    }

    /// Parses JSON whose end is missing. Returns the complete documents or, if there is none, the
    /// first one with its brackets closed.
    fn truncated_json(&self, bytes: &[u8]) -> Vec<Value> {
        let values = self.decode(bytes);
        if !values.is_empty() || self.options.skip_invalid {
            return values;
        }
        // A key that is cut off would look like a typo.
        let end = memchr::memrchr(b',', bytes).unwrap_or(bytes.len());
        let repaired = repair(&String::from_utf8_lossy(&bytes[..end]));
        repaired.and_then(|repaired| repaired.to_value()).into_iter().collect()
    }

    /// Parses a text whose end is missing, up to a line end. A line end may lie inside a value, so
    /// several are tried.
    fn truncated_lines(&self, bytes: &[u8]) -> Vec<Value> {
        let limits = [8, 7, 6, 4, 2, 1].map(|eighths| bytes.len() * eighths / 8);
        let ends = limits.into_iter().filter_map(|limit| memchr::memrchr(b'\n', &bytes[..limit]));
        let mut attempts = ends.map(|end| self.decode(&bytes[..=end]));
        attempts.find(|values| !values.is_empty()).unwrap_or_default()
    }
}

/// A reader that copies the first bytes of its input into a sample.
struct SamplingReader<R> {
    input: R,
    /// `None` once the sample is full.
    start: Option<Arc<Mutex<FirstBytes>>>,
}

impl<R: Read> Read for SamplingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.start.take_if(|start| {
            let mut start = lock(start);
            let room = SAMPLE_SIZE - start.bytes.len();
            start.bytes.extend_from_slice(&buffer[..length.min(room)]);
            start.is_whole = length == 0 && !buffer.is_empty();
            length >= room
        });
        Ok(length)
    }
}
