//! Verilog's operators on Rust's integers.

use v2rs_ir::{BinaryOp, Bits, Expr, ExprKind, Sign, Type, UnaryOp};

use crate::code::Code;
use crate::expression::Typing;
use crate::function::Body;
use crate::types::{RustType, as_vector, from_vector, from_word};

fn symbol(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul | BinaryOp::Pow(..) => "*",
        BinaryOp::Div(_) => "/",
        BinaryOp::Rem(_) => "%",
        BinaryOp::And => "&",
        BinaryOp::Or => "|",
        BinaryOp::Xor => "^",
        BinaryOp::LogicalAnd => "&&",
        BinaryOp::LogicalOr => "||",
        BinaryOp::Shl => "<<",
        BinaryOp::Shr(_) => ">>",
        BinaryOp::Eq => "==",
        BinaryOp::Ne => "!=",
        BinaryOp::Lt(_) => "<",
        BinaryOp::Le(_) => "<=",
        BinaryOp::Gt(_) => ">",
        BinaryOp::Ge(_) => ">=",
    }
}

impl Body<'_> {
    /// An expression as a word whose bits above its width may be set.
    pub fn unmasked(&mut self, expr: &Expr) -> Code {
        let (width, word) = (expr.width(), RustType::word(expr.width()));
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, value) if width > 1 => self.unmasked(value).prefix("!"),
            ExprKind::Unary(UnaryOp::Neg, value) => self.unmasked(value).method("wrapping_neg()"),
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul), left, right) => {
                let name = format!("{op:?}").to_lowercase();
                let left = self.unmasked(left);
                let right = if right.as_const().is_some() {
                    self.widened(right, word, Typing::Inferred)
                } else {
                    self.unmasked(right)
                };
                left.method(format!("wrapping_{name}({right})"))
            }
            ExprKind::Binary(BinaryOp::Shl, value, count) => {
                let value = self.unmasked(value);
                match count.as_const().and_then(Bits::to_u64).filter(|&count| count < word.capacity().into()) {
                    Some(count) => value.infix("<<", Code::atom(count.to_string())),
                    None => value.method(format!("shift_left({})", self.count(count))),
                }
            }
            _ => self.word(expr),
        }
    }

    fn masked(&mut self, expr: &Expr) -> Code {
        let (code, width) = (self.unmasked(expr), expr.width());
        if width == 1 { from_word(code, expr.ty) } else { RustType::word(width).mask(code, width) }
    }

    pub fn unary(&mut self, op: UnaryOp, value: &Expr, whole: &Expr) -> Code {
        let (word, width) = (RustType::word(value.width()), value.width());
        match op {
            UnaryOp::Neg if value.ty == Type::Real => self.value(value).prefix("-"),
            UnaryOp::Not if width == 1 => self.value(value).prefix("!"),
            UnaryOp::Not | UnaryOp::Neg => self.masked(whole),
            UnaryOp::ReduceAnd => self.word(value).infix("==", word.ones(width, false)),
            UnaryOp::ReduceOr => self.word(value).infix("!=", Code::atom(word.zero())),
            UnaryOp::ReduceXor => self.word(value).method("parity()"),
            UnaryOp::ToReal(Sign::Unsigned) if width <= 32 => Code::atom(format!("f64::from({})", self.word(value))),
            UnaryOp::ToReal(sign) => {
                as_vector(self.typed(value), value.ty).method(format!("to_f64({})", sign == Sign::Signed))
            }
            UnaryOp::Round => {
                from_vector(format!("&Bits::from_f64({}, {})", self.value(value), whole.width()), whole.ty)
            }
        }
    }

    pub fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, whole: &Expr) -> Code {
        use BinaryOp::{Add, Div, Ge, Gt, Le, Lt, Mul, Pow, Rem, Shl, Shr, Sub};
        let (word, width) = (RustType::word(left.width()), left.width());
        if left.ty == Type::Real {
            let (left, right) = (self.value(left), self.value(right));
            return if let Pow(..) = op {
                left.method(format!("powf({right})"))
            } else {
                left.infix(symbol(op), right)
            };
        }
        let code = match op {
            Add | Sub | Mul | Shl => return self.masked(whole),
            Div(sign) | Rem(sign) => self.divide(op, sign, left, right),
            Shr(Sign::Unsigned) => self.word(left).method(format!("shift_right({})", self.count(right))),
            Shr(Sign::Signed) => self.word(left).method(format!("shift_right_signed({}, {width})", self.count(right))),
            Pow(base_sign, exponent_sign) => {
                let (base, exponent) = (as_vector(self.typed(left), left.ty), as_vector(self.typed(right), right.ty));
                let power = base.method(format!(
                    "pow(&{exponent}, {}, {})",
                    base_sign == Sign::Signed,
                    exponent_sign == Sign::Signed
                ));
                return from_vector(power.prefix("&"), whole.ty);
            }
            Lt(Sign::Signed) | Le(Sign::Signed) | Gt(Sign::Signed) | Ge(Sign::Signed) => {
                return self.signed(left).infix(symbol(op), self.signed(right));
            }
            Lt(_) | Le(_) | Gt(_) | Ge(_) => {
                return self.word(left).infix(symbol(op), self.widened(right, word, Typing::Inferred));
            }
            _ => return self.typed(left).infix(symbol(op), self.value(right)),
        };
        from_word(code, whole.ty)
    }

    /// An operand of a signed comparison.
    fn signed(&mut self, value: &Expr) -> Code {
        let width = value.width();
        match (RustType::word(width), value.as_const().and_then(|value| value.to_i64(true))) {
            (RustType::Native(bits), Some(number)) if bits == width => {
                Code::new(number.to_string(), crate::code::Binding::Prefix)
            }
            (RustType::Native(bits), None) if bits == width => self.typed(value).method("cast_signed()"),
            _ => self.word(value).method(format!("signed_order({width})")),
        }
    }

    fn divide(&mut self, op: BinaryOp, sign: Sign, left: &Expr, right: &Expr) -> Code {
        let (word, width) = (RustType::word(left.width()), left.width());
        let name = if let BinaryOp::Div(_) = op { "div" } else { "rem" };
        let safe = matches!(word, RustType::Native(_))
            && right.as_const().is_some_and(|divisor| divisor.significant_bits() > 1);
        let (left, right) = (self.word(left), self.widened(right, word, Typing::Inferred));
        match sign {
            Sign::Signed => left.method(format!("signed_{name}({right}, {width})")),
            Sign::Unsigned if safe => left.infix(symbol(op), right),
            Sign::Unsigned => left.method(format!("{name}_or_zero({right})")),
        }
    }
}
