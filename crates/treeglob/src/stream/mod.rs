//! Operations from a reader to a writer.
