//! Equality, the one place where a written x or z changes a result.

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{BinaryOp, Bits, Expr, Type, UnaryOp};
use v2rs_syntax::ast;

use super::{Common, Operand, is_constant};
use crate::elaborator::Elaborator;
use crate::report::Result;
use crate::unknown::{self, Digit, literal_mask};

/// The digits that match anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wildcards {
    None,
    Z,
    Both,
}

impl Wildcards {
    pub fn includes(self, digit: Digit) -> bool {
        self == Wildcards::Both || (self == Wildcards::Z && digit == Digit::Z)
    }
}

pub(crate) fn not(expr: Expr) -> Expr {
    Expr::unary(UnaryOp::Not, expr)
}

pub(crate) fn any_of(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().reduce(|a, b| Expr::binary(BinaryOp::LogicalOr, a, b)).unwrap_or(Expr::number(0, 1))
}

pub(crate) fn all_of(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().reduce(|a, b| Expr::binary(BinaryOp::LogicalAnd, a, b)).unwrap_or(Expr::number(1, 1))
}

impl<'a> Elaborator<'a> {
    pub(super) fn equality(&mut self, op: ast::BinaryOp, left: Operand, right: Operand, span: Span) -> Result<Expr> {
        use ast::BinaryOp::{CaseEq, CaseNe, Eq, Ne, WildcardEq};
        let common = Common::of([&left, &right]);
        let left = self.with_exact_masks(common.apply(left), span)?;
        let right = self.with_exact_masks(common.apply(right), span)?;
        let equal = matches!(op, Eq | CaseEq | WildcardEq);
        let plain = |left, right| Expr::binary(if equal { BinaryOp::Eq } else { BinaryOp::Ne }, left, right);
        let is_known = !unknown::has_unknown(&left) && !unknown::has_unknown(&right);
        let is_unknown_constant = |side: &Expr| is_constant(side) && unknown::has_unknown(side);
        let matches = match op {
            CaseEq | CaseNe if is_known && left.ty != Type::Real && !(is_constant(&left) && is_constant(&right)) => {
                return Ok(unknown::exact(plain(left, right)));
            }
            _ if is_known => return Ok(plain(left, right)),
            CaseEq | CaseNe => self.matches(left, right, Wildcards::None, span),
            Eq | Ne if is_unknown_constant(&left) || is_unknown_constant(&right) => {
                let message = "`==` and `!=` give x on a bit that is x or z; here that counts as false";
                self.advise(Code::UnknownValue, span, message, "to ignore bits, use `casez` or `==?`");
                if equal { Expr::number(0, 1) } else { self.matches(left, right, Wildcards::Both, span) }
            }
            Eq | Ne => return Ok(plain(left, right)),
            _ => self.matches_pattern(left, right, span),
        };
        Ok(if equal { matches } else { not(matches) })
    }

    /// Folds a constant that is made from an x or z, since a select or `?:` may have left those out.
    fn with_exact_masks(&mut self, value: Expr, span: Span) -> Result<Expr> {
        if is_constant(&value) && unknown::has_unknown(&value) { self.fold_marked(&value, span) } else { Ok(value) }
    }

    /// `subject ==? pattern`, where only the pattern has wildcards.
    fn matches_pattern(&mut self, mut subject: Expr, pattern: Expr, span: Span) -> Expr {
        subject.rewrite(&mut unknown::unmark);
        self.matches(subject, pattern, Wildcards::Both, span)
    }

    /// Whether two values of one type are the same digit for digit, but for the wildcards of either.
    pub fn matches(&mut self, left: Expr, right: Expr, wildcards: Wildcards, span: Span) -> Expr {
        let mut ignored = Vec::new();
        let mut pairs = Vec::new();
        for digit in [Digit::X, Digit::Z] {
            match (literal_mask(&left, digit), literal_mask(&right, digit)) {
                (a, b) if wildcards.includes(digit) => ignored.extend(a.into_iter().chain(b)),
                (None, None) => {}
                (Some(a), Some(b)) => pairs.push((a, b)),
                (Some(mask), None) => pairs.push((mask, self.unwritten_mask(&right, &left, digit, span))),
                (None, Some(mask)) => pairs.push((self.unwritten_mask(&left, &right, digit, span), mask)),
            }
        }
        pairs.push((left, right));
        let care = ignored.into_iter().reduce(|a, b| Expr::binary(BinaryOp::Or, a, b)).map(not);
        let cared = |side: Expr| care.iter().fold(side, |side, care| Expr::binary(BinaryOp::And, side, care.clone()));
        all_of(pairs.into_iter().map(|(a, b)| Expr::binary(BinaryOp::Eq, cared(a), cared(b))))
    }

    /// The x or z bits of a value in which none is written. `other`, its counterpart, has some.
    fn unwritten_mask(&mut self, value: &Expr, other: &Expr, digit: Digit, span: Span) -> Expr {
        let asks_about_unknown = !is_constant(value) && is_constant(other);
        if !is_constant(value) && digit == Digit::Z {
            return unknown::probe(value.clone(), asks_about_unknown.then_some(span));
        }
        if asks_about_unknown {
            self.never_unknown(span, 'x');
        }
        Expr::constant(Bits::zero(value.width()))
    }

    pub fn never_unknown(&mut self, span: Span, digit: char) {
        let message = format!("no value here is ever {digit}, so the two sides never match");
        self.advise(
            Code::UnknownValue,
            span,
            message,
            "v2rs simulates two states, as the FPGA has: what would be x is 0",
        );
    }

    /// `subject inside {ranges}`. The subject must have no effect.
    pub fn inside_any(&mut self, subject: &Operand, ranges: &'a [ast::ValueRange]) -> Result<Expr> {
        let tests = self.each(ranges, |this, ast::ValueRange { low, high }| {
            let Some(high) = high else { return this.is_among(subject, low) };
            let mut side =
                |op, bound| this.number(bound).map(|bound| Operand::binary(op, subject.clone(), bound).truth());
            Ok(all_of([side(ast::BinaryOp::Ge, low)?, side(ast::BinaryOp::Le, high)?]))
        })?;
        Ok(any_of(tests))
    }

    /// Whether the subject matches a value, or a word of an array.
    fn is_among(&mut self, subject: &Operand, set: &'a ast::Expr) -> Result<Expr> {
        let members = match self.array_reference(set)? {
            Some(array) => self.read_words(&array, set.span)?,
            None => vec![self.operand(set)?],
        };
        let tests = members.into_iter().map(|member| {
            let common = Common::of([subject, &member]);
            self.matches_pattern(common.apply(subject.clone()), common.apply(member), set.span)
        });
        Ok(any_of(tests))
    }
}
