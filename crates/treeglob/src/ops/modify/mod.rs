//! Setting, moving and copying nodes, as changes.
