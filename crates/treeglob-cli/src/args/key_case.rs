//! The letter cases that `flatten` and `unflatten` can give to keys.

use clap::ValueEnum;
use heck::{ToKebabCase, ToLowerCamelCase, ToShoutySnakeCase, ToSnakeCase};

#[derive(Clone, Copy, ValueEnum)]
pub enum KeyCase {
    Lower,
    Upper,
    Camel,
    Kebab,
    Snake,
    UpperSnake,
}

impl KeyCase {
    pub fn apply(self, key: &str) -> String {
        match self {
            Self::Lower => key.to_lowercase(),
            Self::Upper => key.to_uppercase(),
            Self::Camel => key.to_lower_camel_case(),
            Self::Kebab => key.to_kebab_case(),
            Self::Snake => key.to_snake_case(),
            Self::UpperSnake => key.to_shouty_snake_case(),
        }
    }
}
