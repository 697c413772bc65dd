//! Writing the formats whose file holds exactly one document.

use std::io::Write;

use super::Encoder;
use super::untyped::cannot_hold;
use crate::{Error, Format, Result, Value};

/// Returns an encoder that writes what `print` makes of the first document, and fails at a second.
pub(super) fn encoder<T: AsRef<[u8]>>(
    format: Format,
    print: impl FnOnce(&Value) -> Result<T> + Send + 'static,
) -> Box<dyn Encoder> {
    Box::new(OneDocument { format, print: Some(print) })
}

pub(super) fn several_documents(format: Format) -> Error {
    cannot_hold(format, "several documents").with_hint("merge them, or write JSON or YAML")
}

struct OneDocument<F> {
    format: Format,
    /// `None` once the document has been written.
    print: Option<F>,
}

impl<T: AsRef<[u8]>, F: FnOnce(&Value) -> Result<T> + Send> Encoder for OneDocument<F> {
    fn write(&mut self, document: &Value, out: &mut dyn Write) -> Result<()> {
        let Some(print) = self.print.take() else {
            return Err(several_documents(self.format));
        };
        Ok(out.write_all(print(document)?.as_ref())?)
    }
}
