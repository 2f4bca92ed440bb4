//! The values that variables have before time starts.

use v2rs_ir::{BinaryOp, Bits, Expr, Place, Sign, SignalId, SignalKind, Stmt, StmtKind, Type, evaluate};

use crate::program::Program;
use crate::tables::counting_loop;
use crate::{Block, Role};

/// Leaves only constants as initial values; the rest become code that runs first.
pub(crate) fn initial_values(program: &mut Program) {
    let mut random = program.options.random_seed;
    for id in program.design.signals.ids() {
        let signal = &program.design.signals[id];
        let (scope, span) = (signal.scope, signal.span);
        let body = match (&signal.initial, &mut random, signal.ty) {
            (Some(value), ..) => match evaluate::constant(&program.design, value) {
                Ok(constant) => {
                    program.design.signals[id].initial = Some(constant);
                    continue;
                }
                Err(_) => program.design.signals[id].initial.take().map(|value| vec![Stmt::assign(id, value, span)]),
            },
            (None, Some(state), Type::Bits(width))
                if matches!(signal.kind, SignalKind::Variable | SignalKind::Integer) =>
            {
                let words: Vec<u64> = (0..width.div_ceil(64)).map(|_| split_mix(state)).collect();
                Some(random_fill(program, id, Bits::from_words(&words, width), split_mix(state)))
            }
            _ => None,
        };
        program.blocks.extend(body.map(|body| Block { role: Role::Prelude, scope, body, span }));
    }
}

/// Gives a variable a value, or each element of an array a scramble of that value and its index.
fn random_fill(program: &mut Program, signal: SignalId, value: Bits, salt: u64) -> Vec<Stmt> {
    let (span, width) = (program.design.signals[signal].span, value.width());
    let Some(length) = program.design.signals[signal].length() else {
        return vec![Stmt::assign(signal, Expr::constant(value), span)];
    };
    counting_loop(&mut program.design, length, span, |index| {
        let times = |value, factor| Expr::binary(BinaryOp::Mul, value, Expr::number(factor, 64));
        let spread = times(index.clone().resize(64, Sign::Unsigned), salt | 1);
        let folded = Expr::binary(BinaryOp::Shr(Sign::Unsigned), spread.clone(), Expr::number(29, 8));
        let mixed = times(Expr::binary(BinaryOp::Xor, spread, folded), GOLDEN_RATIO).slice(32, 32);
        let mixed = Expr::concat(vec![mixed; width.div_ceil(32) as usize]).slice(0, width);
        let place = Place { var: signal.into(), element: Some(index), offset: None };
        Stmt::new(StmtKind::Assign(place, Expr::binary(BinaryOp::Xor, mixed, Expr::constant(value))), span)
    })
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64, written out so that a seed means the same in every release.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(GOLDEN_RATIO);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
