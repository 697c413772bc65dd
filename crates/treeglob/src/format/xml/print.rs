//! Writes values as XML.

use super::escape;
use super::tree::XmlTree;
use crate::format::untyped::{TEXT, cannot_hold, is_element, root_members, text_of};
use crate::format::{Encoder, one_document};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Format, Path, Result, Value, WriteOptions};

pub(crate) fn encoder(options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    let options = options.clone();
    Ok(one_document::encoder(Format::Xml, move |document| print(document, &options)))
}

fn print(document: &Value, options: &WriteOptions) -> Result<String> {
    let (name, value) = root(document)?;
    let mut text = String::new();
    let indent = (!options.compact).then_some("");
    let printed = XmlStyle::default().element(&|_, _, _| None, name, value, indent, &mut text);
    printed.map_err(|error| error.below(name))?;
    text.push('\n');
    if XmlTree::parse(&text).is_ok_and(|tree| tree.has_undeclared_prefix()) {
        let message = "a name has a prefix that is not declared, which most readers of XML reject";
        let warning = Error::new(ErrorKind::Unsupported, message);
        options.warnings.warn(warning.with_hint("keep or add the attribute @xmlns:PREFIX"));
    }
    Ok(text)
}

/// Returns the name and the value of the root element, or fails unless there is exactly one.
pub(crate) fn root(document: &Value) -> Result<(&str, &Value)> {
    let members = root_members(document, Format::Xml)?;
    match members.get_index(0) {
        Some((name, value)) if members.len() == 1 && value.as_array().is_none() => {
            Ok((name, value))
        }
        _ => {
            let error = cannot_hold(Format::Xml, "a document without exactly one root element");
            Err(error.with_path(Path::root()).with_hint("put all of the data under one key"))
        }
    }
}

/// Returns the members of an element's value. A scalar counts as its `$text`.
pub(crate) fn members(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let is_text = !value.type_of().is_container() && !text_of(value).is_empty();
    value.as_object().into_iter().flatten().chain(is_text.then_some((TEXT, value)))
}

/// Returns the values of the elements that one member stands for.
pub(crate) fn elements(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), |array| array)
}

/// Fails for an array, which cannot be the value of one element.
pub(crate) fn check_element(value: &Value) -> Result<()> {
    value.as_array().map_or(Ok(()), |_| Err(cannot_hold(Format::Xml, "an array in an array")))
}

/// Adds the index of an element to the path of an error, if `group` is an array.
pub(crate) fn in_element(error: Error, group: &Value, index: usize) -> Error {
    if group.as_array().is_some() { error.below(index) } else { error }
}

/// Returns the text to use for an element, if it has one already. It is given the name, the value
/// and the indentation.
pub(crate) type OldText<'f> = dyn Fn(&str, &Value, Option<&str>) -> Option<String> + 'f;

/// The formatting choices of an XML text.
#[derive(Clone, Copy)]
pub(crate) struct XmlStyle<'s> {
    pub line_end: &'s str,
    /// What each level adds to the indentation.
    pub step: &'s str,
    pub quote: char,
    /// What ends an element without content.
    pub empty_end: &'s str,
}

impl Default for XmlStyle<'_> {
    fn default() -> Self {
        Self { line_end: "\n", step: "  ", quote: '"', empty_end: "/>" }
    }
}

impl XmlStyle<'_> {
    /// Spells an attribute, whose key starts with `@`.
    pub fn attribute(&self, key: &str, value: &Value) -> Result<String> {
        let quote = self.quote;
        let name = escape::name(&key[1..])?;
        Ok(format!("{name}={quote}{}{quote}", escape::attribute(value, quote)?))
    }

    /// Appends a line end and the indentation, unless there is none because all is on one line.
    pub fn start_line(&self, indent: Option<&str>, out: &mut String) {
        if let Some(indent) = indent {
            out.extend([self.line_end, indent]);
        }
    }

    /// Appends an element. `indent` is that of its line, or `None` to write it on one line.
    pub fn element(
        &self,
        old_text: &OldText<'_>,
        name: &str,
        value: &Value,
        indent: Option<&str>,
        out: &mut String,
    ) -> Result<()> {
        check_element(value)?;
        if let Some(text) = old_text(escape::name(name)?, value, indent) {
            out.push_str(&text);
            return Ok(());
        }
        out.extend(["<", name]);
        for (key, value) in members(value).filter(|(key, _)| key.starts_with('@')) {
            out.push(' ');
            out.push_str(&self.attribute(key, value).map_err(|error| error.below(key))?);
        }
        let groups = || members(value).filter(|(key, _)| is_element(key));
        let has_children = groups().any(|(_, group)| !elements(group).is_empty());
        let text = members(value).find(|(key, _)| *key == TEXT).map(|(_, text)| text);
        let text = text.map(|text| escape::text(text, has_children, self.line_end));
        let text = text.transpose()?.unwrap_or_default();
        if text.is_empty() && !has_children {
            out.push_str(self.empty_end);
            return Ok(());
        }
        out.extend([">", &text]);
        // Beside text, white space would be content for most readers.
        let indent = indent.filter(|_| text.is_empty());
        let inner = indent.map(|indent| [indent, self.step].concat());
        for (key, group) in groups() {
            for (index, child) in elements(group).iter().enumerate() {
                self.start_line(inner.as_deref(), out);
                ensure_stack(|| self.element(old_text, key, child, inner.as_deref(), out))
                    .map_err(|error| in_element(error, group, index).below(key))?;
            }
        }
        self.start_line(indent, out);
        out.extend(["</", name, ">"]);
        Ok(())
    }
}
