//! Stored codewords.
