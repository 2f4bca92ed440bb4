//! Warnings about designs that are legal, but will not do on a board what their author meant.
//!
//! `flow` runs each block once on symbolic bits, to learn what it reads, writes and leaves unassigned.
//! Each lint is then a short question about those summaries. Where the answer is not sure, it is silent.

mod block;
mod comparison;
mod drivers;
mod flow;
mod graph;
mod latch;
mod loops;
mod race;
mod reset;
mod sensitivity;
mod stimulus;
mod survey;
mod usage;
mod words;

use v2rs_diagnostics::{Diagnostics, SourceMap};
use v2rs_ir::Design;

/// Adds the warnings of every lint, in the order of the source text. It recurses as deep as the source nests.
pub fn check(design: &Design, sources: &SourceMap, diagnostics: &mut Diagnostics) {
    let survey = survey::Survey::new(design, sources);
    let lints = [
        comparison::check,
        drivers::multiple,
        drivers::undriven,
        latch::check,
        race::check,
        reset::check,
        sensitivity::check,
        survey::unchecked,
    ];
    let mut found: Vec<_> = lints.iter().flat_map(|lint| lint(&survey)).collect();
    let (loops, in_loops) = loops::check(&survey);
    found.extend(loops);
    found.extend(sensitivity::early_reads(&survey, &in_loops));
    found.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.extend(found);
}
