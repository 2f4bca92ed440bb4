//! The Verilog front end: bytes on disk to a small syntax tree. No other crate sees sv-parser.

pub mod ast;
