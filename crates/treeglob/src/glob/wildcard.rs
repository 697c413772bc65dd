//! Matching text against the wildcards `*` and `?`, in a key or a value.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WildcardPart {
    Char(char),
    /// `?`.
    One,
    /// `*`.
    Many,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wildcard(pub Vec<WildcardPart>);

impl Wildcard {
    /// Whether the wildcard matches the whole text.
    pub fn fits(&self, text: &str) -> bool {
        let (mut part, mut rest) = (0, text.chars());
        // After a mismatch, it is enough to let the latest `*` take one more character. So only one
        // point for backtracking is kept.
        let mut retry = None;
        loop {
            let fitted = match self.0.get(part) {
                Some(WildcardPart::Many) if part + 1 == self.0.len() => return true,
                Some(WildcardPart::Many) => {
                    retry = Some((part + 1, rest.clone()));
                    true
                }
                Some(WildcardPart::One) => rest.next().is_some(),
                Some(WildcardPart::Char(wanted)) => rest.next() == Some(*wanted),
                None if rest.as_str().is_empty() => return true,
                None => false,
            };
            part += 1;
            if !fitted {
                let Some((after_star, from)) = &mut retry else { return false };
                if from.next().is_none() {
                    return false;
                }
                (part, rest) = (*after_star, from.clone());
            }
        }
    }

    /// Returns the only text that matches, if there is no `*` or `?`.
    pub fn as_literal(&self) -> Option<String> {
        let char = |part: &WildcardPart| match part {
            WildcardPart::Char(char) => Some(*char),
            _ => None,
        };
        self.0.iter().map(char).collect()
    }

    /// Builds a text that matches, with `filler` for each `?` and `run` for each `*`.
    pub fn sample(&self, filler: char, run: &str) -> String {
        let text_of = |part: &WildcardPart| match part {
            WildcardPart::Char(char) => char.to_string(),
            WildcardPart::One => filler.to_string(),
            WildcardPart::Many => run.to_owned(),
        };
        self.0.iter().map(text_of).collect()
    }
}
