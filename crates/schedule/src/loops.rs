//! Tells the loops that surely end from those that the kernel must count.

use v2rs_ir::{Access, BinaryOp, Design, Expr, ExprKind, Sign, Stmt, StmtKind, Var, evaluate};

use crate::Summaries;
use crate::cost::Estimator;
use crate::program::signal_of;

/// The operations that count as one step toward the kernel's limit.
const STEP: f64 = 64.0;
/// The cost is only a guess, so any loop may turn some hundreds of times.
const MAX_STEPS_PER_TURN: u32 = 100_000;

/// What one turn of a loop counts as, so that a costly body reaches the limit about as soon as a cheap one.
pub fn steps_per_turn(design: &Design, body: &[Stmt]) -> u32 {
    ((Estimator::new(design).list(body, 1.0) / STEP) as u32).clamp(1, MAX_STEPS_PER_TURN)
}

/// Whether a loop moves a counter toward a constant that it cannot wrap around.
pub fn is_bounded(design: &Design, summaries: &Summaries, condition: &Expr, body: &[Stmt], step: &[Stmt]) -> bool {
    let [Stmt { kind: StmtKind::Assign(place, next), .. }] = step else { return false };
    let mut disturbed = signal_of(place.var).is_some_and(|signal| summaries.of(body).writes.contains(&signal));
    body.iter().for_each(|stmt| stmt.accesses(&mut |access| disturbed |= access == Access::Write(place.var)));
    !disturbed && place.is_whole() && stops(design, place.var, condition, next).unwrap_or(false)
}

fn stops(design: &Design, counter: Var, condition: &Expr, next: &Expr) -> Option<bool> {
    let is_counter = |expr: &Expr| expr.kind == ExprKind::Var(counter);
    let (ExprKind::Binary(test, tested, bound), ExprKind::Binary(op, moved, stride)) = (&condition.kind, &next.kind)
    else {
        return None;
    };
    let (BinaryOp::Lt(sign) | BinaryOp::Le(sign) | BinaryOp::Gt(sign) | BinaryOp::Ge(sign)) = *test else {
        return None;
    };
    let signed = sign == Sign::Signed;
    let direct = match &tested.kind {
        ExprKind::Extend(inner, extension) => *extension == sign && is_counter(inner),
        _ => is_counter(tested),
    };
    let width = next.width();
    if !direct || !is_counter(moved) || width > 32 {
        return None;
    }
    let value = |expr: &Expr, signed| evaluate::constant(design, expr).ok()?.as_const()?.to_i64(signed).map(i128::from);
    let (bound, stride) = (value(bound, signed)?, value(stride, false)?);
    let range = if signed { -(1 << (width - 1))..1 << (width - 1) } else { 0..1 << width };
    let beyond = match (test, op) {
        (BinaryOp::Lt(_), BinaryOp::Add) => bound - 1 + stride,
        (BinaryOp::Le(_), BinaryOp::Add) => bound + stride,
        (BinaryOp::Gt(_), BinaryOp::Sub) => bound + 1 - stride,
        (BinaryOp::Ge(_), BinaryOp::Sub) => bound - stride,
        _ => return None,
    };
    Some(stride > 0 && range.contains(&beyond) && bound.abs() < 1 << 24)
}
