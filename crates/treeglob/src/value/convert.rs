//! Conversions from Rust's own types to [`Value`].

use super::{Array, Map, Number, Value};

macro_rules! wrap {
    ($variant:ident: $($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

wrap!(Bool: bool);
wrap!(Number: Number, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64);
wrap!(String: String, &str, std::borrow::Cow<'_, str>);
wrap!(Array: Array);
wrap!(Object: Map);

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        elements.into_iter().collect()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::Array(elements.into_iter().collect())
    }
}

impl From<crate::Step> for Value {
    fn from(step: crate::Step) -> Self {
        match step {
            crate::Step::Key(key) => key.into(),
            crate::Step::Index(index) => index.into(),
        }
    }
}
