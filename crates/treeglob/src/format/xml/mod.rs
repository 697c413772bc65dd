//! XML: reading, writing, and where each node lies in the text.
//!
//! An element with only text is a scalar. Any other is an object, with `@name` for each attribute,
//! `$text` for its text, and a member for each name among its children.

#[cfg(feature = "xml")]
pub(crate) mod declaration;
#[cfg(feature = "xml")]
mod entities;
#[cfg(feature = "xml")]
mod errors;
#[cfg(feature = "xml")]
pub(crate) mod escape;
#[cfg(feature = "xml")]
mod load;
#[cfg(feature = "xml")]
mod parse;
#[cfg(feature = "xml")]
pub(crate) mod print;
#[cfg(feature = "xml")]
pub(crate) mod tree;

#[cfg(feature = "xml")]
pub(super) use {load::lost_order, load::read, print::encoder};

use crate::Glob;
use crate::options::options;

options! {
    /// How XML is read.
    ///
    /// ```
    /// use treeglob::{Format, Glob, ReadOptions, Reader, XmlOptions};
    ///
    /// let xml = XmlOptions::new().lists(Some(Glob::new("**.item")?));
    /// let options = ReadOptions::new().format(Some(Format::Xml)).xml(xml);
    /// let cart = Reader::new(&b"<cart id='7'><item>tea</item></cart>"[..], &options)?.into_value()?;
    /// assert_eq!(cart.to_string(), r#"{"cart":{"@id":7,"item":["tea"]}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub struct XmlOptions {
        /// The elements that are read as an array even where there is only one. The patterns may
        /// leave out the indexes of the arrays above an element.
        lists: Option<Glob> = None,
    }
}

#[cfg(not(feature = "xml"))]
pub(super) fn read<'a>(
    _: super::Bytes<'a>,
    _: &super::ReadOptions,
) -> crate::Result<super::Values<'a>> {
    Err(super::missing_feature("xml"))
}

#[cfg(not(feature = "xml"))]
pub(super) fn encoder(_: &super::WriteOptions) -> crate::Result<Box<dyn super::Encoder>> {
    Err(super::missing_feature("xml"))
}
