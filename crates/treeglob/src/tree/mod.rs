//! Labelled trees: drawing, outlines and directories.
