//! The system functions that need no runtime.

use v2rs_diagnostics::Code;
use v2rs_ir::{BinaryOp, Expr, UnaryOp};

use super::Written;
use crate::elaborator::Elaborator;
use crate::expression::{Entity, Operand, is_constant};
use crate::report::Result;
use crate::types::{Range, Ty};
use crate::unknown::{self, Digit};

#[derive(Clone, Copy)]
pub(super) enum Query {
    /// At a width.
    Time(u32),
    RealTime,
    Signed(bool),
    IsUnknown,
    Type(fn(&Ty) -> i64),
    Dimension(fn(Range) -> i64),
}

impl<'a> Elaborator<'a> {
    pub(super) fn query(&mut self, query: Query, call: Written<'a>) -> Result<Operand> {
        Ok(match query {
            Query::Time(width) => Operand::new(self.time().slice(0, width), false),
            Query::RealTime => Operand::new(self.real_time(), true),
            Query::Signed(signed) => Operand::new(self.bits_argument(call)?, signed),
            Query::IsUnknown => Operand::bit(self.is_unknown(call)?),
            Query::Type(answer) => Operand::int(answer(&self.type_argument(call)?)),
            Query::Dimension(answer) => Operand::int(answer(self.dimension_argument(call)?)),
        })
    }

    fn bits_argument(&mut self, call: Written<'a>) -> Result<Expr> {
        let value = self.required(call, 0)?;
        Ok(self.integral(value)?.alone())
    }

    fn type_argument(&mut self, call: Written<'a>) -> Result<Ty> {
        let subject = self.required(call, 0)?;
        match self.entity(subject)? {
            Entity::Type(ty) => Ok(ty),
            entity => self.value_of(entity, subject.span).map(|value| value.ty),
        }
    }

    fn dimension_argument(&mut self, call: Written<'a>) -> Result<Range> {
        let dimensions = self.type_argument(call)?.dimensions();
        let number = if let Some(Some(number)) = call.arguments.get(1) { self.integer(number)? } else { 1 };
        match usize::try_from(number.saturating_sub(1)).ok().and_then(|position| dimensions.get(position)) {
            Some(&range) => Ok(range),
            None => {
                self.error(Code::Type, call.span, format!("the argument of `{}` has no dimension {number}", call.name))
            }
        }
    }

    fn is_unknown(&mut self, call: Written<'a>) -> Result<Expr> {
        let value = self.bits_argument(call)?;
        let written = |digit| unknown::literal_mask(&value, digit).unwrap_or_else(|| Expr::zero(value.ty));
        let z = if is_constant(&value) {
            written(Digit::Z)
        } else {
            self.report(
                Code::UnknownValue,
                call.span,
                "no value is ever x, so `$isunknown` sees only a net that floats",
            );
            unknown::probe(value.clone(), None)
        };
        Ok(Expr::unary(UnaryOp::ReduceOr, Expr::binary(BinaryOp::Or, written(Digit::X), z)))
    }
}
