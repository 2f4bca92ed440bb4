//! Operators. sv-parser nests them all to the right, so they are read as a flat chain and grouped
//! here by the standard's precedence.

use v2rs_diagnostics::Span;

use super::{Cursor, Lowered, Lowerer, Reported};
use crate::ast::{BinaryOp, Expr, ExprKind, UnaryOp, ValueRange};
use crate::cut::Piece;
use crate::grammar::Rule;
use crate::limits::{self, MAX_NESTING};

const CONDITIONAL: u8 = 0;
const RELATIONAL: u8 = 7;

pub fn unary_operator(word: &str) -> Option<UnaryOp> {
    Some(match word {
        "+" => UnaryOp::Plus,
        "-" => UnaryOp::Minus,
        "~" => UnaryOp::Not,
        "!" => UnaryOp::LogicalNot,
        "&" => UnaryOp::And,
        "~&" => UnaryOp::Nand,
        "|" => UnaryOp::Or,
        "~|" => UnaryOp::Nor,
        "^" => UnaryOp::Xor,
        "~^" | "^~" => UnaryOp::Xnor,
        _ => return None,
    })
}

/// The operator and its precedence. A higher one binds more tightly.
pub fn binary_operator(word: &str) -> Option<(BinaryOp, u8)> {
    Some(match word {
        "**" => (BinaryOp::Pow, 11),
        "*" => (BinaryOp::Mul, 10),
        "/" => (BinaryOp::Div, 10),
        "%" => (BinaryOp::Mod, 10),
        "+" => (BinaryOp::Add, 9),
        "-" => (BinaryOp::Sub, 9),
        "<<" | "<<<" => (BinaryOp::Shl, 8),
        ">>" => (BinaryOp::Shr, 8),
        ">>>" => (BinaryOp::ArithmeticShr, 8),
        "<" => (BinaryOp::Lt, RELATIONAL),
        "<=" => (BinaryOp::Le, RELATIONAL),
        ">" => (BinaryOp::Gt, RELATIONAL),
        ">=" => (BinaryOp::Ge, RELATIONAL),
        "==" => (BinaryOp::Eq, 6),
        "!=" => (BinaryOp::Ne, 6),
        "===" => (BinaryOp::CaseEq, 6),
        "!==" => (BinaryOp::CaseNe, 6),
        "==?" => (BinaryOp::WildcardEq, 6),
        "!=?" => (BinaryOp::WildcardNe, 6),
        "&" => (BinaryOp::And, 5),
        "^" => (BinaryOp::Xor, 4),
        "~^" | "^~" => (BinaryOp::Xnor, 4),
        "|" => (BinaryOp::Or, 3),
        "&&" => (BinaryOp::LogicalAnd, 2),
        "||" => (BinaryOp::LogicalOr, 1),
        _ => return None,
    })
}

/// The operator of `+=` and its kin.
pub fn assignment_operator(word: &str) -> Option<BinaryOp> {
    let operator = word.strip_suffix('=').filter(|_| binary_operator(word).is_none())?;
    binary_operator(operator).map(|(operator, _)| operator)
}

enum Infix {
    Binary(BinaryOp),
    /// `~&` or `~|` between two operands.
    Inverted(BinaryOp),
    /// `? then :`.
    Choice(Expr),
}

/// An expression that is partly read.
#[derive(Default)]
struct Chain {
    /// Each left operand with its operator, in rising order of precedence.
    waiting: Vec<(Expr, Infix, u8)>,
    prefixes: Vec<(UnaryOp, Span)>,
    operand: Option<Expr>,
}

impl Chain {
    fn push_operand(&mut self, mut operand: Expr) {
        while let Some((operator, span)) = self.prefixes.pop() {
            operand = Expr { span: span.to(operand.span), kind: ExprKind::Unary(operator, Box::new(operand)) };
        }
        self.operand = Some(operand);
    }

    fn push_operator(&mut self, infix: Infix, precedence: u8) -> Lowered<()> {
        // Only `?:` groups to the right.
        let left = self.reduce(precedence.max(CONDITIONAL + 1))?;
        self.waiting.push((left, infix, precedence));
        Ok(())
    }

    /// Applies the waiting operators that have at least this precedence.
    fn reduce(&mut self, lowest: u8) -> Lowered<Expr> {
        let mut right = self.operand.take().ok_or(Reported)?;
        while let Some((left, infix, _)) = self.waiting.pop_if(|(_, _, precedence)| *precedence >= lowest) {
            let span = left.span.to(right.span);
            let (left, last) = (Box::new(left), Box::new(right));
            let kind = match infix {
                Infix::Binary(operator) => ExprKind::Binary(operator, left, last),
                Infix::Inverted(operator) => {
                    ExprKind::Unary(UnaryOp::Not, Box::new(Expr { kind: ExprKind::Binary(operator, left, last), span }))
                }
                Infix::Choice(then) => ExprKind::Conditional { condition: left, then: Box::new(then), otherwise: last },
            };
            right = Expr { kind, span };
        }
        Ok(right)
    }
}

impl<'a> Lowerer<'a> {
    /// An expression that was cut into these pieces.
    pub(super) fn chain_of_pieces(&mut self, pieces: &'a [Piece]) -> Lowered<Expr> {
        let mut chain = Chain::default();
        for piece in pieces {
            self.links(&mut self.open(piece)?, &mut chain)?;
        }
        chain.reduce(CONDITIONAL)
    }

    pub(super) fn chain(&mut self, cursor: &mut Cursor<'a>) -> Lowered<Expr> {
        let mut chain = Chain::default();
        self.links(cursor, &mut chain)?;
        chain.reduce(CONDITIONAL)
    }

    fn links(&mut self, cursor: &mut Cursor<'a>, chain: &mut Chain) -> Lowered<()> {
        while let Some(rule) = cursor.rule() {
            match rule {
                Rule::Expression => self.node(cursor, rule, |lowerer, inner| lowerer.links(inner, chain))?,
                Rule::UnaryOperator => self.prefixes(cursor, chain)?,
                Rule::BinaryOperator => {
                    let (infix, precedence) = self.infix(cursor)?;
                    chain.push_operator(infix, precedence)?;
                }
                // The stand-in for the next piece.
                Rule::Primary if { *cursor }.slot().is_some_and(|slot| slot.tokens.is_empty()) => drop(cursor.slot()),
                Rule::Primary => chain.push_operand(self.value(cursor)?),
                _ if cursor.eat("?") => {
                    let then = self.value(cursor)?;
                    self.expect(cursor, ":")?;
                    chain.push_operator(Infix::Choice(then), CONDITIONAL)?;
                }
                _ if cursor.eat("inside") => {
                    let subject = chain.reduce(RELATIONAL)?;
                    let ranges = self.set(cursor)?;
                    let span = subject.span.to(cursor.span_from(cursor.token()));
                    chain.push_operand(Expr { kind: ExprKind::Inside(Box::new(subject), ranges), span });
                }
                _ => return Err(self.unsupported(cursor.token(), "assignments inside an expression")),
            }
        }
        Ok(())
    }

    fn prefixes(&mut self, cursor: &mut Cursor<'a>, chain: &mut Chain) -> Lowered<()> {
        let run = self.slot(cursor)?.tokens.clone();
        if run.len() > MAX_NESTING {
            return Err(self.fail(limits::exceeded(self.tokens.span(run.start), MAX_NESTING, "operators in a row")));
        }
        chain.prefixes.extend(run.filter_map(|at| Some((unary_operator(self.tokens.word(at))?, self.tokens.span(at)))));
        Ok(())
    }

    fn infix(&mut self, cursor: &mut Cursor<'a>) -> Lowered<(Infix, u8)> {
        if let Some((operator, precedence)) = cursor.eat_with(binary_operator) {
            return Ok((Infix::Binary(operator), precedence));
        }
        let (span, word) = (self.tokens.span(cursor.token()), cursor.word());
        let Some((operator, precedence)) = cursor.eat_with(|word| binary_operator(word.strip_prefix('~')?)) else {
            return Err(self.unsupported(cursor.token(), "implication operators"));
        };
        self.warn_loose(span, format!("`{word}` takes one operand; this is read as `~(a {} b)`", &word[1..]));
        Ok((Infix::Inverted(operator), precedence))
    }

    /// The braces after `inside`.
    fn set(&mut self, cursor: &mut Cursor<'a>) -> Lowered<Vec<ValueRange>> {
        self.expect(cursor, "{")?;
        let ranges = match self.elements(cursor) {
            Some(values) => values?.into_iter().map(|low| ValueRange { low, high: None }).collect(),
            None => self.separated(cursor, Self::value_range)?,
        };
        self.expect(cursor, "}")?;
        Ok(ranges)
    }

    pub(super) fn value_range(&mut self, cursor: &mut Cursor<'a>) -> Lowered<ValueRange> {
        if cursor.word() != "[" {
            return Ok(ValueRange { low: self.value(cursor)?, high: None });
        }
        let bounds = self.dimension(cursor)?;
        Ok(ValueRange { low: bounds.left, high: bounds.right })
    }
}
