//! Puts the errors of xmlparser into our own words, since its own quote the input.

use xmlparser::StreamError;

use crate::{Error, ErrorKind};

pub(super) fn explained(error: xmlparser::Error) -> Error {
    use xmlparser::Error as Invalid;
    let (what, cause) = match error {
        Invalid::InvalidDeclaration(cause, _) => ("XML declaration", cause),
        Invalid::InvalidComment(cause, _) => ("comment", cause),
        Invalid::InvalidPI(cause, _) => ("processing instruction", cause),
        Invalid::InvalidDoctype(cause, _) => ("DOCTYPE", cause),
        Invalid::InvalidEntity(cause, _) => ("entity declaration", cause),
        Invalid::InvalidElement(cause, _) | Invalid::InvalidAttribute(cause, _) => ("tag", cause),
        Invalid::InvalidCdata(cause, _) => ("CDATA section", cause),
        Invalid::InvalidCharData(cause, _) => ("text", cause),
        Invalid::UnknownToken(place) => {
            let message = "XML does not allow this here; a document has one root element, and \
                           nothing may come before its declaration";
            return Error::new(ErrorKind::Syntax, message).at(place.row.into(), place.col.into());
        }
    };
    let start = error.pos();
    let (why, place) = match cause {
        StreamError::UnexpectedEndOfStream => ("the input ends inside it".into(), start),
        StreamError::InvalidName => ("expected a name".into(), start),
        StreamError::NonXmlChar(_, place) => ("XML does not allow this character".into(), place),
        StreamError::InvalidChar(_, wanted, place) => {
            (format!("expected `{}`", char::from(wanted)), place)
        }
        StreamError::InvalidCharMultiple(.., place) => ("unexpected character".into(), place),
        StreamError::InvalidQuote(_, place) => ("expected a quote".into(), place),
        StreamError::InvalidSpace(_, place) => ("expected a space".into(), place),
        StreamError::InvalidString(wanted, place) => (format!("expected `{wanted}`"), place),
        StreamError::InvalidReference => ("a reference is not valid".into(), start),
        StreamError::InvalidExternalID => ("expected SYSTEM or PUBLIC".into(), start),
        StreamError::InvalidCommentData => ("it contains `--`".into(), start),
        StreamError::InvalidCommentEnd => ("it ends in `--->`".into(), start),
        StreamError::InvalidCharacterData => ("it contains `]]>`".into(), start),
    };
    Error::new(ErrorKind::Syntax, format!("invalid {what}: {why}"))
        .at(place.row.into(), place.col.into())
}
