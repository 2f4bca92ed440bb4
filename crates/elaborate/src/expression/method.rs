//! Methods, and those of enums.

use v2rs_diagnostics::Code;
use v2rs_ir::{BinaryOp, Bits, Expr, Sign, Type};
use v2rs_syntax::ast;

use super::{Operand, Reference};
use crate::elaborator::Elaborator;
use crate::report::Result;
use crate::types::{Enumeration, STRING_WIDTH, Shape, Ty};

/// The result for whichever member equals a value; zero for none.
fn by_member(enumeration: &Enumeration, value: &Expr, ty: Type, result: impl Fn(usize) -> Expr) -> Expr {
    enumeration.members.iter().enumerate().rfold(Expr::zero(ty), |otherwise, (position, member)| {
        Expr::mux(Expr::binary(BinaryOp::Eq, value.clone(), member.expr.clone()), result(position), otherwise)
    })
}

impl<'a> Elaborator<'a> {
    pub(super) fn method(
        &mut self,
        value: Reference,
        name: &'a ast::Ident,
        arguments: &'a [ast::Connection],
    ) -> Result<Reference> {
        let int = |value: u64| Ok(Reference::of_operand(Operand::int(value as i64)));
        match (value.ty.shape.clone(), name.name.as_str()) {
            (Shape::Unpacked(range, _), "size") => int(range.len()),
            (Shape::Enum(enumeration), "num") => int(enumeration.members.len() as u64),
            (Shape::Enum(enumeration), "first" | "last" | "next" | "prev" | "name") => {
                self.enum_method(&enumeration, value, name, arguments)
            }
            (Shape::String, "len" | "getc" | "substr" | "atoi" | "atohex" | "atobin") => {
                self.string_method(value, name, arguments)
            }
            (Shape::String | Shape::Unpacked(..), method) => {
                self.error(Code::Unsupported, name.span, format!("the method `{method}` is not supported"))
            }
            (_, member) => self.error(Code::Undeclared, name.span, format!("this value has no member `{member}`")),
        }
    }

    fn enum_method(
        &mut self,
        enumeration: &Enumeration,
        value: Reference,
        name: &ast::Ident,
        arguments: &'a [ast::Connection],
    ) -> Result<Reference> {
        let (ty, members) = (value.ty.clone(), &enumeration.members);
        let (value, mut setup) = (self.read(value, name.span)?.alone(), Vec::new());
        let value = self.repeatable(value, name.span, &mut setup);
        let steps =
            arguments.iter().find_map(|argument| argument.value.as_ref()).map_or(Ok(1), |steps| self.integer(steps))?;
        let steps = steps.rem_euclid(members.len() as i64) as usize;
        let ahead = |steps: usize| {
            by_member(enumeration, &value, ty.ir(), |position| members[(position + steps) % members.len()].expr.clone())
        };
        let result = match name.name.as_str() {
            "first" => members[0].expr.clone(),
            "last" => members[members.len() - 1].expr.clone(),
            "next" => ahead(steps),
            "prev" => ahead(members.len() - steps),
            _ => {
                let width = members.iter().map(|member| 8 * member.name.len() as u32).max().unwrap_or(8);
                let text = |position: usize| {
                    Expr::constant(Bits::from_text(members[position].name.as_bytes()).resize(width, false))
                };
                let text = by_member(enumeration, &value, Type::Bits(width), text);
                return Ok(Reference::of_value(
                    Expr::after(setup, text.resize(STRING_WIDTH, Sign::Unsigned)),
                    Ty::STRING,
                ));
            }
        };
        Ok(Reference::of_value(Expr::after(setup, result), ty))
    }
}
