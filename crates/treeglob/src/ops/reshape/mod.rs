//! Merging, comparing, templating, casting and checking.
