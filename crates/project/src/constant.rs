//! Reads constants out of an elaborated design.

use v2rs_ir::{Bits, Design, Expr, ExprKind};

/// The value of a literal or a parameter.
pub fn value_of<'a>(value: &'a Expr, design: &'a Design) -> Option<&'a Bits> {
    match &value.kind {
        ExprKind::Parameter(parameter) => Some(&design.parameters[*parameter].value),
        _ => value.as_const(),
    }
}
