//! The value of bits that have several drivers. Where they disagree it would be x, so it is 0.

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::{
    Argument, Assign, BinaryOp, Expr, Function, Place, ProcessKind, Signal, SignalKind, Stmt, StmtKind, SystemCall,
    Type, UnaryOp,
};
use v2rs_syntax::ast::NetKind;

use super::floating::Shadows;
use super::{Driver, Origin, Word, level, segments};
use crate::elaborator::Elaborator;
use crate::expression::{is_constant, not};
use crate::statement::wait_until;

/// A value, and the bits of it that float, if any can.
#[derive(Clone)]
struct Level {
    value: Expr,
    floats: Option<Expr>,
}

impl Level {
    /// Set where it does not drive a 0.
    fn not_low(&self) -> Expr {
        combine(BinaryOp::Or, self.value.clone(), self.floats.clone())
    }
}

fn combine(op: BinaryOp, first: Expr, rest: impl IntoIterator<Item = Expr>) -> Expr {
    rest.into_iter().fold(first, |a, b| Expr::binary(op, a, b))
}

/// Whether drivers, sorted by offset, overlap.
pub(super) fn is_contested(drivers: &[Driver]) -> bool {
    drivers.windows(2).any(|pair| pair[0].end() > pair[1].offset)
}

impl Elaborator<'_> {
    /// Makes the assignments of a word, and those of its shadow.
    pub(super) fn resolve(&mut self, word: Word, mut drivers: Vec<Driver>, shadows: &Shadows) {
        drivers.sort_by_key(|driver| driver.offset);
        let Signal { ty, kind, scope, span, .. } = self.design.signals[word.signal];
        if ty == Type::Real && drivers.len() > 1 {
            return self.report(Code::Unsupported, drivers[1].span, "several drivers on a real are not supported");
        }
        let shadow = shadows.of(word.signal);
        let runs = segments(ty.width(), drivers.iter().map(|driver| (driver.offset, driver.end())));
        let (mut waiting, mut active) = (drivers.into_iter().peekable(), Vec::new());
        for (start, end) in runs {
            active.retain(|driver: &Driver| driver.end() > start);
            active.extend(std::iter::from_fn(|| waiting.next_if(|driver| driver.offset == start)));
            let target = word.place(start, end - start, &self.design);
            let (scope, span) = active.first().map_or((scope, span), |driver| (driver.scope, driver.span));
            let (value, floats) = match active.as_slice() {
                [] => (None, (kind == SignalKind::Net && shadow.is_some()).then(|| level(true, end - start))),
                [only] => {
                    let is_all = only.offset == start && only.end() == end;
                    let value = if is_all { active.remove(0).value } else { only.part(start, end) };
                    let floats = shadow.and_then(|_| shadows.mask(&value));
                    (Some(value), floats)
                }
                several => {
                    let Level { value, floats } = self.contest(word, several, start, end, shadows);
                    (Some(value), floats)
                }
            };
            let shadow = shadow.zip(floats).map(|(var, value)| Assign {
                scope,
                target: Place { var, ..target.clone() },
                value,
                span,
            });
            self.design
                .assigns
                .extend(value.map(|value| Assign { scope, target, value, span }).into_iter().chain(shadow));
        }
    }

    /// The level of bits with several drivers: a supply overrides the others, and those a resistor.
    fn contest(&mut self, word: Word, drivers: &[Driver], start: u32, end: u32, shadows: &Shadows) -> Level {
        let first =
            |origin| drivers.iter().find(|driver| driver.origin == origin).map(|driver| driver.part(start, end));
        let strong: Vec<_> = drivers.iter().filter(|driver| driver.origin != Origin::Pull).collect();
        if let Some(value) = first(Origin::Supply).or_else(|| first(Origin::Pull).filter(|_| strong.is_empty())) {
            return Level { value, floats: None };
        }
        let levels: Vec<_> = strong
            .iter()
            .map(|driver| driver.part(start, end))
            .map(|value| Level { floats: shadows.mask(&value), value })
            .collect();
        let all_float = levels
            .iter()
            .map(|level| level.floats.clone())
            .reduce(|a, b| Some(Expr::binary(BinaryOp::And, a?, b?)))
            .flatten();
        let value = self.merge(word, &strong, &levels, all_float.clone());
        match first(Origin::Pull) {
            Some(pull) => Level {
                value: combine(BinaryOp::Or, value, all_float.map(|floats| Expr::binary(BinaryOp::And, floats, pull))),
                floats: None,
            },
            None => Level { value, floats: all_float },
        }
    }

    /// The value that drivers of one strength give; zero where all float.
    fn merge(&mut self, word: Word, drivers: &[&Driver], levels: &[Level], all_float: Option<Expr>) -> Expr {
        let any_high =
            combine(BinaryOp::Or, levels[0].value.clone(), levels[1..].iter().map(|level| level.value.clone()));
        let none_low = combine(BinaryOp::And, levels[0].not_low(), levels[1..].iter().map(Level::not_low));
        let firm: Vec<_> = drivers.iter().zip(levels).filter(|(_, level)| level.floats.is_none()).collect();
        match (self.nets.wired.get(&word.signal), firm.as_slice()) {
            _ if levels.len() == 1 => return any_high,
            (Some(NetKind::Wor), _) => return any_high,
            (Some(_), _) => return combine(BinaryOp::And, none_low, all_float.map(not)),
            (None, [(first, _), (second, _), ..]) => {
                // Vivado keeps a constant driver and ignores the others.
                let constant = firm.iter().map(|(_, level)| &level.value).find(|value| is_constant(value));
                self.report_drivers(word, first, second, constant.is_some());
                if let Some(constant) = constant {
                    return constant.clone();
                }
            }
            (None, _) => {
                self.watch_contention(word, Expr::binary(BinaryOp::And, any_high.clone(), not(none_low.clone())))
            }
        }
        Expr::binary(BinaryOp::And, any_high, none_low)
    }

    fn report_drivers(&mut self, word: Word, first: &Driver, second: &Driver, has_constant: bool) {
        let outcome = if has_constant { "the constant one holds" } else { "where they differ it is 0" };
        let message = format!("`{}` has more than one driver; {outcome}", self.design.signals[word.signal].name);
        let diagnostic =
            Diagnostic::new(Code::MultipleDrivers, second.span, message).with_related(first.span, "another driver");
        self.diagnostics.push(diagnostic.with_help("keep one driver, or let each give `'bz` while it is idle"));
    }

    /// Warns once a conflict outlasts an instant. Within one, drivers may hand over in any order.
    fn watch_contention(&mut self, word: Word, conflict: Expr) {
        let Signal { scope, span, .. } = self.design.signals[word.signal];
        let flag = self.design.add_hidden("contention", scope, Type::BIT, span);
        self.design.assigns.push(Assign {
            scope,
            target: Place::whole(flag),
            value: Expr::unary(UnaryOp::ReduceOr, conflict),
            span,
        });
        let arguments = vec![
            Argument::Text(b"drivers disagree on %0s, which reads as 0".to_vec()),
            Argument::Text(self.design.signal_path(word.signal).into()),
        ];
        let warn =
            Stmt::new(StmtKind::System(SystemCall { function: Function::WarnOnce, arguments, scope, span }), span);
        let flag = self.design.read(flag);
        let report = vec![warn, wait_until(not(flag.clone()), span)];
        let body = vec![
            wait_until(flag.clone(), span),
            Stmt::new(StmtKind::Delay(Expr::number(1, 64)), span),
            Stmt::when(flag, report, span),
        ];
        self.add_synthetic(scope, ProcessKind::Always, body, span);
    }
}
