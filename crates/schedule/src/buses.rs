//! Reads a part of a bus from where that part comes, so that a clock inside a vector is still a clock.
//!
//! Before: `assign bus = {a, b}; assign y = bus[1]`. After: `assign y = a`.

use std::collections::BTreeMap;

use v2rs_ir::{Bits, Expr, ExprKind, Sign, SignalId, Stmt, StmtKind};

use crate::Role;
use crate::program::{Program, plain_signal, signal_of};

/// The plain parts of one bus, by offset.
type Parts = BTreeMap<u32, Expr>;

/// Tells whether anything changed.
pub(crate) fn forward(program: &mut Program) -> bool {
    let mut other_writers = program.writer_counts();
    let mut buses: BTreeMap<SignalId, Parts> = BTreeMap::new();
    for block in program.blocks.iter().filter(|block| block.role == Role::Assign) {
        if let [Stmt { kind: StmtKind::Assign(place, value), .. }] = block.body.as_slice()
            && let Some(bus) = signal_of(place.var).filter(|_| place.element.is_none())
            && let Some(offset) =
                place.offset.as_ref().map_or(Some(0), |offset| offset.as_const().and_then(Bits::to_u64))
            && let Ok(offset) = u32::try_from(offset)
        {
            other_writers[bus] -= 1;
            collect(value, offset, buses.entry(bus).or_default());
        }
    }
    buses.retain(|&bus, parts| other_writers[bus] == 0 && !parts.is_empty());

    let mut changed = false;
    let mut replace = |expr: &mut Expr| {
        if let ExprKind::Slice(bus, offset) = &expr.kind
            && let Some(parts) = plain_signal(bus).and_then(|bus| buses.get(&bus))
            && let Some((start, part)) = parts.range(..=*offset).next_back()
            && offset - start + expr.width() <= part.width()
        {
            *expr = part.clone().slice(offset - start, expr.width());
            changed = true;
        }
    };
    program.edit(|_, _, body| body.iter_mut().for_each(|stmt| stmt.rewrite_exprs(&mut replace)));
    changed
}

fn collect(value: &Expr, mut offset: u32, parts: &mut Parts) {
    match &value.kind {
        ExprKind::Concat(list) => {
            for part in list.iter().rev() {
                collect(part, offset, parts);
                offset += part.width();
            }
        }
        ExprKind::Extend(low, Sign::Unsigned) => {
            collect(low, offset, parts);
            parts.insert(offset + low.width(), Expr::number(0, value.width() - low.width()));
        }
        ExprKind::Slice(whole, _) if plain_signal(whole).is_none() => {}
        ExprKind::Slice(..) | ExprKind::Const(..) | ExprKind::Var(_) => _ = parts.insert(offset, value.clone()),
        _ => {}
    }
}
