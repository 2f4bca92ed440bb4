//! Verilog modules as Rust types.
