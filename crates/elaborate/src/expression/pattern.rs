//! Assignment patterns, and whole arrays as values.

use v2rs_diagnostics::{Code, Diagnostic, Span, count};
use v2rs_ir::Expr;
use v2rs_syntax::ast::{self, ExprKind, PatternKey};

use super::{Operand, is_constant};
use crate::elaborator::Elaborator;
use crate::report::{Result, suggest};
use crate::types::{Shape, Ty};

/// What a pattern gives one member or element.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Own(&'a ast::Expr),
    /// From `default:`, which also fills the members of a member.
    Default(&'a ast::Expr),
}

/// Whether an expression needs the type of its target.
pub(super) fn is_pattern(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ExprKind::Conditional { then, otherwise, .. } => is_pattern(then) || is_pattern(otherwise),
        kind => matches!(kind, ExprKind::Pattern { .. }),
    }
}

/// The types of a struct's members or a dimension's elements, from left to right.
fn members(ty: &Ty) -> Vec<Ty> {
    match (&ty.shape, ty.dimension()) {
        (Shape::Struct(fields), _) => fields.iter().map(|field| field.ty.clone()).collect(),
        (_, Some((range, element))) => vec![(*element).clone(); range.len() as usize],
        _ => Vec::new(),
    }
}

impl<'a> Elaborator<'a> {
    /// An expression as it is assigned to any type: one value, or an array's words from left to right.
    pub fn words(&mut self, expr: &'a ast::Expr, ty: &Ty) -> Result<Vec<Expr>> {
        if !ty.is_array() {
            return Ok(vec![self.value(expr, ty)?]);
        }
        self.check_expandable(ty, expr.span)?;
        if matches!(expr.kind, ExprKind::Pattern { .. } | ExprKind::Conditional { .. }) {
            return self.pattern(expr, ty);
        }
        let words = match (&expr.kind, self.array_reference(expr)?) {
            (_, Some(array)) => self.read_words(&array, expr.span)?,
            (ExprKind::Concat(parts), _) => self.concatenated_words(parts, expr.span)?,
            _ => vec![self.operand(expr)?],
        };
        if words.len() as u64 == ty.words() {
            return self.each(words, |this, word| this.convert(word, ty.word(), expr.span));
        }
        self.unpack(words, ty, expr.span)
    }

    fn concatenated_words(&mut self, parts: &'a [ast::Expr], span: Span) -> Result<Vec<Operand>> {
        if self.here().unit.language == ast::Language::Verilog {
            self.advise(
                Code::LooseSyntax,
                span,
                "a concatenation fills an array, one part to a word",
                "SystemVerilog writes `'{...}`",
            );
        }
        let words = self.each(parts, |this, part| match this.array_reference(part)? {
            Some(array) => this.read_words(&array, part.span),
            None => Ok(vec![this.operand(part)?]),
        })?;
        Ok(words.concat())
    }

    /// Vendor tools also fill an array from as many bits as it holds, however they are grouped.
    fn unpack(&mut self, values: Vec<Operand>, ty: &Ty, span: Span) -> Result<Vec<Expr>> {
        let bits: u64 = values.iter().map(|value| u64::from(value.width)).sum();
        if bits != ty.words() * u64::from(ty.width) || !ty.word().is_integral() || values.iter().any(Operand::is_real) {
            let message =
                format!("this gives {} to an array of {}", count(values.len(), "value"), count(ty.words(), "word"));
            return self.error(Code::Type, span, message);
        }
        self.checked_width(bits, span)?;
        self.report(Code::LooseSyntax, span, "these bits fill an array, the highest going to its first word");
        let all = Expr::concat(values.into_iter().map(Operand::alone).collect());
        let known = if is_constant(&all) { Some(self.bits_of(&all, span)?) } else { None };
        let word = |offset: u32| match &known {
            Some(bits) => Expr::constant(bits.slice(offset.into(), ty.width)),
            None => all.clone().slice(offset, ty.width),
        };
        Ok((0..ty.words() as u32).rev().map(|position| word(position * ty.width)).collect())
    }

    pub(super) fn packed_pattern(&mut self, expr: &'a ast::Expr, ty: &Ty) -> Result<Expr> {
        self.pattern(expr, ty).map(Expr::concat)
    }

    /// The words of an array, or the one value of any other type.
    fn pattern(&mut self, expr: &'a ast::Expr, ty: &Ty) -> Result<Vec<Expr>> {
        match &expr.kind {
            ExprKind::Conditional { condition, then, otherwise } => {
                let (condition, then, otherwise) =
                    (self.condition(condition)?, self.words(then, ty)?, self.words(otherwise, ty)?);
                Ok(then.into_iter().zip(otherwise).map(|(a, b)| Expr::mux(condition.clone(), a, b)).collect())
            }
            ExprKind::Pattern { count, entries } if ty.dimension().is_some() => {
                let entries = self.arrange(count.as_deref(), entries, ty, expr.span)?;
                self.fill(entries, ty)
            }
            _ => self.error(Code::Type, expr.span, "a pattern needs an array, a vector or a struct as its target"),
        }
    }

    fn fill(&mut self, entries: Vec<Entry<'a>>, ty: &Ty) -> Result<Vec<Expr>> {
        let values = self.each(entries.into_iter().zip(members(ty)), |this, (entry, member)| match entry {
            Entry::Default(value)
                if !is_pattern(value) && matches!(member.shape, Shape::Unpacked(..) | Shape::Struct(_)) =>
            {
                this.fill(vec![entry; members(&member).len()], &member)
            }
            Entry::Own(value) | Entry::Default(value) => this.words(value, &member),
        })?;
        let values = values.into_iter().flatten().collect();
        Ok(if ty.is_array() { values } else { vec![Expr::concat(values)] })
    }

    /// The entry of each member, from left to right.
    fn arrange(
        &mut self,
        copies: Option<&'a ast::Expr>,
        entries: &'a [(PatternKey, ast::Expr)],
        ty: &Ty,
        span: Span,
    ) -> Result<Vec<Entry<'a>>> {
        let length = members(ty).len();
        if entries.iter().all(|(key, _)| *key == PatternKey::Position) {
            let copies = copies.map_or(Ok(1), |copies| self.integer(copies))?;
            let given = usize::try_from(copies).unwrap_or(0).saturating_mul(entries.len());
            if given != length {
                return self.error(
                    Code::Type,
                    span,
                    format!("this pattern has {}, its target {length}", count(given, "value")),
                );
            }
            return Ok(entries.iter().map(|(_, value)| Entry::Own(value)).cycle().take(length).collect());
        }
        let default =
            entries.iter().find(|(key, _)| *key == PatternKey::Default).map(|(_, value)| Entry::Default(value));
        let mut arranged = vec![default; length];
        for (key, value) in entries {
            if let PatternKey::Key(key) = key {
                arranged[self.key_position(key, ty)?] = Some(Entry::Own(value));
            }
        }
        let arranged: Option<Vec<_>> = arranged.into_iter().collect();
        arranged
            .map_or_else(|| self.error(Code::Type, span, "this pattern leaves a member out, and has no `default:`"), Ok)
    }

    fn key_position(&mut self, key: &'a ast::Expr, ty: &Ty) -> Result<usize> {
        let unknown =
            Diagnostic::new(Code::Undeclared, key.span, format!("the target has no member {}", self.quote(key.span)));
        match (&ty.shape, &key.kind, ty.dimension()) {
            (Shape::Struct(fields), ExprKind::Name(name), _) => {
                match fields.iter().position(|field| field.name == *name) {
                    Some(position) => Ok(position),
                    None => self.fail(suggest(unknown, name, fields.iter().map(|field| field.name.as_str()))),
                }
            }
            (Shape::Struct(_), ..) | (.., None) => self.fail(unknown),
            (.., Some((range, _))) => match self.integer(key)? {
                index if (range.low()..=range.high()).contains(&index) => Ok(index.abs_diff(range.left) as usize),
                _ => self.fail(unknown),
            },
        }
    }
}
