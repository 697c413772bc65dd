//! Computing with lists: what they allow, their normal form and their union.
