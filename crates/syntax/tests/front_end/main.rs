//! The front end through its public interface. One binary, as each must link sv-parser.

mod errors;
mod expressions;
mod library;
mod limits;
mod preprocessor;
mod slips;
mod support;
mod trees;
