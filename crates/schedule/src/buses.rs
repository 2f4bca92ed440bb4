//! Reads a part of a bus, or an element of an array of wires, from where that part comes.
//!
//! A clock inside a vector is then still a clock, and a bus that is only read in parts is never put together.
//!
//! Before: `assign bus = {a, b & c}; assign y = bus[1]`. After: `assign y = a`.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_ir::{Bits, Design, Expr, ExprKind, Sign, SignalId, Stmt, StmtKind};

use crate::program::{Program, signal_of};
use crate::{Block, Role, unroll};

/// A bus, and the element if it is an array.
type Word = (SignalId, u64);
/// The plain parts of one word, by offset.
type Parts = BTreeMap<u32, Expr>;

/// Gives each computed part of a bus a wire of its own, and unrolls the loops that pick such parts.
pub(crate) fn split(program: &mut Program) {
    let buses = assembled(program);
    let mut split = BTreeSet::new();
    for index in 0..program.blocks.len() {
        let Block { scope, span, body, .. } = &program.blocks[index];
        let Some(((bus, _), _, value)) = driven_part(&program.blocks[index]) else { continue };
        let is_whole = matches!(&body[0].kind, StmtKind::Assign(place, _) if place.is_whole());
        if is_whole || !buses.contains(&bus) {
            continue;
        }
        split.insert(bus);
        if !is_plain(value) {
            let name = format!("{}_part", program.design.signals[bus].name);
            let wire = program.add_wire(name, *scope, value.clone(), *span);
            if let StmtKind::Assign(_, value) = &mut program.blocks[index].body[0].kind {
                *value = program.design.read(wire);
            }
        }
    }
    unroll::readers_of(program, &split);
}

/// Tells whether anything changed.
pub(crate) fn forward(program: &mut Program) -> bool {
    let buses = assembled(program);
    let mut words: BTreeMap<Word, Parts> = BTreeMap::new();
    for (word, offset, value) in program.blocks.iter().filter_map(driven_part) {
        if buses.contains(&word.0) {
            collect(value, offset, words.entry(word).or_default());
        }
    }
    let mut changed = false;
    program.edit(|design, _, body| {
        let mut replace = |expr: &mut Expr| {
            if let Some(part) = source(design, &words, expr) {
                (*expr, changed) = (part, true);
            }
        };
        body.iter_mut().for_each(|stmt| stmt.rewrite_exprs(&mut replace));
    });
    changed
}

/// The signals that nothing but continuous assignments to constant places drives.
fn assembled(program: &Program) -> BTreeSet<SignalId> {
    let mut other_writers = program.writer_counts();
    let buses: Vec<SignalId> = program.blocks.iter().filter_map(driven_part).map(|((bus, _), ..)| bus).collect();
    buses.iter().for_each(|&bus| other_writers[bus] -= 1);
    buses.into_iter().filter(|&bus| other_writers[bus] == 0).collect()
}

/// The word, offset and value of a continuous assignment.
fn driven_part(block: &Block) -> Option<(Word, u32, &Expr)> {
    let (Role::Assign, [Stmt { kind: StmtKind::Assign(place, value), .. }]) = (block.role, block.body.as_slice())
    else {
        return None;
    };
    let constant =
        |index: &Option<Expr>| index.as_ref().map_or(Some(0), |index| index.as_const().and_then(Bits::to_u64));
    Some(((signal_of(place.var)?, constant(&place.element)?), constant(&place.offset)?.try_into().ok()?, value))
}

fn word_of(design: &Design, expr: &Expr) -> Option<Word> {
    match &expr.kind {
        ExprKind::Var(var) => Some((signal_of(*var)?, 0)),
        ExprKind::Element(var, index) => Some((signal_of(*var)?, design.fixed_index(*var, index)?)),
        _ => None,
    }
}

/// What drives the bits that an expression reads, if one part holds them all.
fn source(design: &Design, words: &BTreeMap<Word, Parts>, expr: &Expr) -> Option<Expr> {
    let (whole, offset) = match &expr.kind {
        ExprKind::Slice(whole, offset) => (&**whole, *offset),
        ExprKind::Element(..) => (expr, 0),
        _ => return None,
    };
    let (start, part) = words.get(&word_of(design, whole)?)?.range(..=offset).next_back()?;
    (offset - start + expr.width() <= part.width()).then(|| part.clone().slice(offset - start, expr.width()))
}

/// Whether an expression costs nothing to repeat.
fn is_plain(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Slice(whole, _) => matches!(whole.kind, ExprKind::Var(_)),
        kind => matches!(kind, ExprKind::Const(..) | ExprKind::Var(_)),
    }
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
        _ if is_plain(value) => _ = parts.insert(offset, value.clone()),
        _ => {}
    }
}
