//! Assignments.

use v2rs_ir::{Bits, Expr, Id, Place, Radix, Type, Var};

use crate::code::{Code, Writer};
use crate::expression::Typing;
use crate::function::Body;
use crate::types::{RustType, as_vector, as_word, from_word};

impl Body<'_> {
    pub fn assign(&mut self, place: &Place, value: &Expr, out: &mut Writer) {
        let (variable, ty) = (self.variable(place.var), self.context.design.type_of(place.var));
        let mut lines = Vec::new();
        match &place.element {
            None => self.write(&variable, ty, place, value, &mut lines),
            Some(index) => match self.context.design.fixed_index(place.var, index) {
                Some(index) => self.write(&format!("{variable}[{index}]"), ty, place, value, &mut lines),
                None => self.write_element(&variable, index, place, value, &mut lines),
            },
        }
        lines.iter().for_each(|line| out.line(line));
        if let Var::Signal(signal) = place.var
            && let Some(watch) = self.context.watches.get(&signal).filter(|_| self.notifies)
        {
            out.line(format!("self.{}(kernel);", watch.method));
        }
    }

    fn write_element(&mut self, array: &str, index: &Expr, place: &Place, value: &Expr, lines: &mut Vec<String>) {
        let index_code = self.count(index);
        if place.offset.is_none() {
            let code = self.value(value);
            let (code, index) = (self.operand(value, code, lines), self.operand(index, index_code, lines));
            return lines.push(format!("{array}.put({index}, {code});"));
        }
        let (index, element) = (self.temporary("index", index_code, lines), self.namer.name("element"));
        lines.push(format!("let mut {element} = {array}.at({index});"));
        self.write(&element, self.context.design.type_of(place.var), place, value, lines);
        lines.push(format!("{array}.put({index}, {element});"));
    }

    /// Writes all or part of a Rust place of type `ty`.
    fn write(&mut self, target: &str, ty: Type, place: &Place, value: &Expr, lines: &mut Vec<String>) {
        let (holder, total, width) = (RustType::of(ty), ty.width(), value.width());
        let Some(offset) = &place.offset else {
            let code = self.value(value);
            let declares = if let Var::Local(local) = place.var { self.undeclared.remove(&local) } else { None };
            return lines.push(match declares {
                Some(mutable) => format!("let {}{target}: {holder} = {code};", if mutable { "mut " } else { "" }),
                None => compound(target, code),
            });
        };
        let fixed = offset.as_const().and_then(Bits::to_u64).and_then(|offset| u32::try_from(offset).ok());
        match (holder, fixed.filter(|offset| offset.saturating_add(width) <= total)) {
            (RustType::Bool, Some(_)) => lines.push(format!("{target} = {};", self.value(value))),
            (RustType::Wide(_), Some(offset)) => lines.push(self.set_wide(target, offset, value, total)),
            (_, Some(offset)) => {
                let code = self.widened(value, holder, Typing::Inferred);
                let code = self.operand(value, code, lines);
                let mut kept = Bits::ones(total);
                kept.insert(offset.into(), &Bits::zero(width));
                let cleared = Code::atom(target).infix("&", holder.literal(&kept, Radix::Hex, false));
                let moved = if offset == 0 { code } else { code.infix("<<", Code::atom(offset.to_string())) };
                lines.push(compound(
                    target,
                    if value.as_const().is_some_and(Bits::is_zero) { cleared } else { cleared.infix("|", moved) },
                ));
            }
            (_, None) => {
                let (code, at) = (self.word(value), self.offset(offset));
                let (code, at) = (self.operand(value, code, lines), self.operand(offset, at, lines));
                let call = format!("set_bits({at}, {width}, {code}, {total})");
                if holder == RustType::Bool {
                    let word = self.namer.name("word");
                    lines.extend([
                        format!("let mut {word} = {};", as_word(Code::atom(target), ty)),
                        format!("{word}.{call};"),
                    ]);
                    lines.push(format!("{target} = {};", from_word(Code::atom(word), ty)));
                } else {
                    lines.push(format!("{target}.{call};"));
                }
            }
        }
    }

    /// A non-blocking assignment that goes through the kernel.
    pub fn enqueue(&mut self, place: &Place, value: &Expr, delay: Option<&Expr>, out: &mut Writer) {
        let Var::Signal(signal) = place.var else { return self.assign(place, value, out) };
        let mut lines = Vec::new();
        let mut argument = |expr: Option<&Expr>, spell: fn(&mut Self, &Expr) -> Code| {
            let Some(expr) = expr else { return Code::atom("0") };
            let code = spell(self, expr);
            self.operand(expr, code, &mut lines)
        };
        let value = argument(Some(value), |body, value| as_vector(body.typed(value), value.ty));
        let element = argument(place.element.as_ref(), Self::count);
        let (offset, delay) = (argument(place.offset.as_ref(), Self::offset), argument(delay, Self::count));
        lines.push(format!("kernel.update({}, {element}, {offset}, {value}, {delay});", signal.index()));
        lines.iter().for_each(|line| out.line(line));
    }
}

/// `x = value`, or `x |= y` where the value is `x | y`, as Rust programmers write it.
fn compound(target: &str, value: Code) -> String {
    if let crate::code::Binding::Arithmetic(operator @ ("&" | "|" | "^")) = value.binding
        && let Some(rest) = value.text.strip_prefix(&format!("{target} {operator} "))
        && !rest.contains(['(', ' '])
    {
        return format!("{target} {operator}= {rest};");
    }
    format!("{target} = {value};")
}
