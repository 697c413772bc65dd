//! Warnings about what is lost where nodes from YAML go to another format.

use crate::value::annotation::Yaml11;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, FlattenOptions, Path, Value, Warnings};

/// Gives each of the two warnings at most once.
#[derive(Default)]
pub(crate) struct LossWarnings {
    has_warned_of_tag: bool,
    has_warned_of_spelling: bool,
}

impl LossWarnings {
    /// Warns of the first tag in `value`, which is at `path`, and of the first scalar that
    /// YAML 1.1 reads differently.
    pub fn check(&mut self, value: &Value, path: &Path, warnings: &Warnings) {
        // Most documents have neither, which one quick walk shows.
        if !value.has_annotation(|it| {
            it.tag.is_some() || it.in_yaml11.is_some_and(|it| it != Yaml11::Date)
        }) {
            return;
        }
        self.check_tags(value, path, warnings);
        if self.has_warned_of_spelling {
            return;
        }
        // A date is not lost, since the other formats get its text.
        let is_misread =
            |node: &Value| node.annotation()?.in_yaml11.filter(|it| *it != Yaml11::Date);
        if let Some((below, _)) = first(value, &is_misread) {
            self.has_warned_of_spelling = true;
            let message = "this scalar means something else in YAML 1.1, which Kubernetes and \
                           Ansible read";
            let warning = Error::new(ErrorKind::Unsupported, message).with_hint(
                "there 0644 is octal, yes is true and 1:30 is 90; YAML output keeps the spelling",
            );
            warnings.warn(warning.with_path(below).below_path(path));
        }
    }

    /// Warns of the first tag of a container that flattening takes apart.
    pub fn check_flattened(
        &mut self,
        value: &Value,
        options: &FlattenOptions,
        warnings: &Warnings,
    ) {
        if self.has_warned_of_tag || !value.has_annotation(|it| it.tag.is_some()) {
            return;
        }
        for (path, _) in value.leaves(options) {
            let mut node = value;
            for (depth, step) in path.steps().iter().enumerate() {
                if node.significant_tag().is_some() {
                    let path = path.steps()[..depth].iter().cloned().collect();
                    return self.check_tags(node, &path, warnings);
                }
                node = node.child(step).unwrap_or(node);
            }
        }
    }

    fn check_tags(&mut self, value: &Value, path: &Path, warnings: &Warnings) {
        if self.has_warned_of_tag {
            return;
        }
        if let Some((below, tag)) = first(value, &Value::significant_tag) {
            self.has_warned_of_tag = true;
            let message = format!("the tag {tag} is dropped, since the output has no place for it");
            warnings.warn(
                Error::new(ErrorKind::Unsupported, message).with_path(below).below_path(path),
            );
        }
    }
}

/// Returns the first result of `test` for a node or its descendants, with the path of that node.
fn first<'v, T>(node: &'v Value, test: &impl Fn(&'v Value) -> Option<T>) -> Option<(Path, T)> {
    let in_child = |(step, child): (StepRef<'v>, &'v Value)| {
        let (mut path, found) = ensure_stack(|| first(child, test))?;
        path.prepend(step.into());
        Some((path, found))
    };
    test(node).map(|found| (Path::root(), found)).or_else(|| children(node).find_map(in_child))
}
