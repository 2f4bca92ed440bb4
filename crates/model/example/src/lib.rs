//! Three Verilog modules as Rust types. `build.rs` transpiles them.
//!
//! ```
//! let mut counter = v2rs_example::Counter::new();
//! counter.reset();
//! counter.set_enable(true);
//! counter.ticks(18);
//! assert_eq!(counter.count(), 2);
//! ```

v2rs_model::include_model!("counter");
v2rs_model::include_model!("bus_register");
v2rs_model::include_model!("pattern");
