//! Folds constants and narrows arithmetic.
//!
//! Before: `count <= (extend(count, 32) + 32'd1)[9:0]`. After: `count <= count + 10'd1`.

mod expression;
mod initial;
mod narrow;
mod statement;

pub(crate) use expression::{Simplifier, is_inert};
pub(crate) use initial::initial_values;
use v2rs_ir::{Stmt, StmtKind};

use crate::program::Program;

pub(crate) fn run(program: &mut Program) {
    let mut disabled = std::collections::BTreeSet::new();
    program.walk(&mut |stmt| {
        if let StmtKind::Disable(label) = stmt.kind {
            disabled.insert(label);
        }
    });
    let options = program.options;
    program.edit(|design, _, body| {
        let simplifier = Simplifier { design, keep_parameters: options.readable };
        body.iter_mut().for_each(|stmt| stmt.rewrite_exprs(&mut |expr| simplifier.node(expr)));
        Stmt::rewrite_lists(body, &mut |list| statement::simplify(design, &disabled, list));
    });
}
