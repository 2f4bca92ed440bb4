//! The Verilog front end: bytes on disk to a small syntax tree. No other crate sees sv-parser.

pub mod ast;
mod cut;
mod decode;
mod explain;
mod file_scope;
mod grammar;
mod keywords;
mod lex;
mod library;
pub mod limits;
mod lower;
mod outline;
mod parse;
mod preprocess;
mod slips;
mod token;
mod unsupported;

pub use decode::decode;
pub use library::{Input, Library, Options, parse_text};
pub use outline::{Outline, OutlineKind, UnitId};
