//! Spells a schedule in Rust.
//!
//! Each module instance is a struct, and each of its blocks a method. The top module's struct also
//! holds the schedule, which calls those methods in order.

mod code;
mod comments;
mod context;
mod expression;
mod function;
mod fused;
mod hierarchy;
mod locals;
mod modules;
mod names;
mod operators;
mod ports;
mod regions;
mod statement;
mod store;
mod threads;
mod types;

pub use names::{identifier, type_name};
use v2rs_diagnostics::{SourceMap, Span};
use v2rs_schedule::Schedule;

/// The lints that the module around the generated items must allow.
///
/// Each objects to something that the design's author wrote, and that the Rust keeps.
pub const ALLOWED_LINTS: &[&str] = &[
    // Spelling.
    "non_snake_case",
    "non_upper_case_globals",
    "clippy::disallowed_names",
    "clippy::wrong_self_convention",
    "clippy::approx_constant",
    // Signals, values and branches that nothing uses.
    "dead_code",
    "unreachable_code",
    "unused_assignments",
    "unused_mut",
    "unused_variables",
    // The shape of conditions and blocks.
    "clippy::almost_swapped",
    "clippy::assign_op_pattern",
    "clippy::blocks_in_conditions",
    "clippy::collapsible_else_if",
    "clippy::collapsible_if",
    "clippy::collapsible_match",
    "clippy::if_same_then_else",
    "clippy::ifs_same_cond",
    "clippy::manual_range_contains",
    "clippy::needless_bool_assign",
    "clippy::nonminimal_bool",
    "clippy::overly_complex_bool_expr",
    "clippy::single_match",
    "clippy::too_many_arguments",
    // Arithmetic that a parameter makes trivial.
    "unused_comparisons",
    "clippy::absurd_extreme_comparisons",
    "clippy::bad_bit_mask",
    "clippy::eq_op",
    "clippy::erasing_op",
    "clippy::identity_op",
];

#[derive(Clone, Debug)]
pub struct Options {
    /// The Rust path of the runtime crate.
    pub runtime: String,
}

/// The items of a Rust module that exports `fn model() -> Box<dyn Model>`.
pub fn emit(schedule: &Schedule, sources: &SourceMap, comments: &[Span], options: &Options) -> String {
    let context = context::Context::new(schedule, sources, comments);
    let mut body = code::Writer::default();
    let top = modules::emit(&context, &mut body);
    regions::emit(&context, &top, &mut body);
    context.emit_statics(&mut body);

    let runtime = &options.runtime;
    let names = "Bits, Direction, Kernel, Layout, Memory as _, Model, Next, Operand, Port, Update, Wide, Word as _, entry, zeroed";
    let mut out = code::Writer::default();
    for import in [format!("{runtime}::system::{{Function, Site}}"), format!("{runtime}::{{{names}}}")] {
        out.line("#[allow(unused_imports)]");
        out.line(format!("use {import};"));
    }
    out.blank();
    out.block("pub fn model() -> Box<dyn Model>", |out| out.line(format!("Box::new({top}::new())")));
    out.append(&body);
    out.finish()
}
