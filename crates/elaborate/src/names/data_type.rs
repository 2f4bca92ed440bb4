//! From written types to evaluated ones.

use std::rc::Rc;

use v2rs_diagnostics::{Code, Diagnostic, Span, count};
use v2rs_ir::{Bits, Expr};
use v2rs_syntax::ast::{self, TypeKind};

use super::{Constant, Meaning, State};
use crate::elaborator::Elaborator;
use crate::expression::Entity;
use crate::limits::{MAX_MEMORY_BITS, MAX_MEMORY_WORDS, MAX_VECTOR_WIDTH};
use crate::report::{Failed, Result};
use crate::types::{Enumeration, Field, Member, Range, Shape, Ty};

impl<'a> Elaborator<'a> {
    pub fn data_type(&mut self, written: &'a ast::DataType) -> Result<Ty> {
        let integer = |width| Ty::vector(width, true);
        let mut ty = match &written.kind {
            TypeKind::Implicit | TypeKind::Reg | TypeKind::Logic | TypeKind::Bit => Ty::BIT,
            TypeKind::Byte => integer(8),
            TypeKind::ShortInt => integer(16),
            TypeKind::Int | TypeKind::Integer => integer(32),
            TypeKind::LongInt => integer(64),
            TypeKind::Time => Ty::vector(64, false),
            TypeKind::Real => Ty::REAL,
            TypeKind::String => Ty::STRING,
            TypeKind::Event => Ty::EVENT,
            TypeKind::Void => return self.error(Code::Type, written.span, "only a function can be `void`"),
            TypeKind::Named { package, name } => self.type_by_name(package.as_ref(), name)?,
            TypeKind::Enum { base, members } => self.enumeration(base.as_deref(), members)?,
            TypeKind::Struct { union, members, .. } => self.structure(members, *union, written.span)?,
        };
        for dimension in written.packed.iter().rev() {
            let range = self.range(dimension)?;
            ty = self.packed(range, ty, dimension.left.span)?;
        }
        ty.signed = written.signed.unwrap_or(ty.signed);
        Ok(ty)
    }

    /// A type with the unpacked dimensions that follow a name.
    pub fn full_type(&mut self, written: &'a ast::DataType, unpacked: &'a [ast::Dimension]) -> Result<Ty> {
        let word = self.data_type(written)?;
        self.array_of(word, unpacked)
    }

    pub fn array_of(&mut self, mut ty: Ty, unpacked: &'a [ast::Dimension]) -> Result<Ty> {
        for dimension in unpacked.iter().rev() {
            let range = self.range(dimension)?;
            ty = Ty { width: ty.width, signed: ty.signed, shape: Shape::Unpacked(range, Rc::new(ty)) };
            if ty.words() > MAX_MEMORY_WORDS {
                return self.over_limit(dimension.left.span, "this memory", MAX_MEMORY_WORDS, "words");
            }
            if ty.words() * u64::from(ty.width) > MAX_MEMORY_BITS {
                return self.over_limit(dimension.left.span, "this memory", MAX_MEMORY_BITS, "bits");
            }
        }
        Ok(ty)
    }

    pub fn packed(&mut self, range: Range, element: Ty, span: Span) -> Result<Ty> {
        if !element.is_integral() {
            return self.error(Code::Type, span, "only bits and vectors can have a packed dimension");
        }
        let width = self.checked_width(range.len().saturating_mul(element.width.into()), span)?;
        Ok(Ty { width, signed: false, shape: Shape::Packed(range, Rc::new(element)) })
    }

    pub fn checked_width(&mut self, width: u64, span: Span) -> Result<u32> {
        match u32::try_from(width) {
            Ok(width) if width <= MAX_VECTOR_WIDTH => Ok(width),
            _ => self.over_limit(span, &format!("a vector of {width} bits"), MAX_VECTOR_WIDTH, "bits"),
        }
    }

    pub fn range(&mut self, dimension: &'a ast::Dimension) -> Result<Range> {
        let left = self.bound(&dimension.left);
        match &dimension.right {
            Some(right) => Ok(Range { right: self.bound(right)?, left: left? }),
            None if left? > 0 => Ok(Range { left: 0, right: left? - 1 }),
            None => self.error(Code::Type, dimension.left.span, "the size of an array must be positive"),
        }
    }

    fn type_by_name(&mut self, package: Option<&'a ast::Ident>, name: &'a ast::Ident) -> Result<Ty> {
        let symbol = match package {
            Some(package) => self.package(package).and_then(|frame| self.member(frame, name))?,
            None => self.lookup(&name.name, name.span)?,
        };
        match self.meaning(symbol)? {
            Meaning::Type(ty) => Ok(ty),
            _ => self.error(Code::Type, name.span, format!("`{}` is not a type", name.name)),
        }
    }

    /// A type that stands where an expression may.
    pub fn named_type(&mut self, expr: &'a ast::Expr) -> Result<Ty> {
        match self.entity(expr)? {
            Entity::Type(ty) => Ok(ty),
            _ => self.error(Code::Type, expr.span, format!("{} is not a type", self.quote(expr.span))),
        }
    }

    /// Evaluates an enum once, and with it the members.
    fn enumeration(&mut self, base: Option<&'a ast::DataType>, members: &'a [ast::Declarator]) -> Result<Ty> {
        let key = (self.frame, members.first().map_or("", |member| member.name.name.as_str()));
        if let Some(known) = self.enums.get(&key) {
            return known.clone().ok_or(Failed);
        }
        self.enums.insert(key, None);
        let base = base.map_or(Ok(Ty::int()), |base| self.data_type(base))?;
        let mut values: Vec<Member> = Vec::new();
        for member in members {
            let member = self.enum_member(member, &base, &values)?;
            self.define_enum_member(&member, &base);
            values.push(member);
        }
        let (width, signed) = (base.width, base.signed);
        let enumeration = Rc::new(Enumeration { base, members: values });
        let ty = Ty { width, signed, shape: Shape::Enum(enumeration.clone()) };
        enumeration.members.iter().for_each(|member| self.define_enum_member(member, &ty));
        self.enums.insert(key, Some(ty.clone()));
        Ok(ty)
    }

    fn enum_member(&mut self, member: &'a ast::Declarator, base: &Ty, earlier: &[Member]) -> Result<Member> {
        let ast::Ident { name, span } = &member.name;
        if !member.unpacked.is_empty() {
            return self.error(Code::Unsupported, *span, "a range of enum members is not supported");
        }
        if !base.is_integral() {
            return self.error(Code::Type, *span, "the base of an enum must be an integer type");
        }
        let written = match (&member.value, earlier.last()) {
            (Some(value), _) => self.value(value, base).and_then(|expr| self.fold_marked(&expr, value.span))?,
            (None, Some(last)) => Expr::constant(&last.value + &Bits::from_u64(1, base.width)),
            (None, None) => Expr::number(0, base.width),
        };
        let value = self.bits_of(&written, *span)?;
        if let Some(twin) = earlier.iter().find(|other| other.value == value && written.as_const().is_some()) {
            let diagnostic =
                Diagnostic::new(Code::Type, *span, format!("`{name}` has the same value as `{}`", twin.name));
            return self
                .fail(diagnostic.with_help("give each member its own value, in a base type that is wide enough"));
        }
        let follows = earlier.last().filter(|_| member.value.is_none());
        if follows.is_some_and(|last| value.compare(&last.value, base.signed).is_lt()) {
            let message = format!("`{name}` does not fit in the enum's {}", count(base.width, "bit"));
            return self.fail(Diagnostic::new(Code::Type, *span, message).with_help("give the enum a wider base type"));
        }
        Ok(Member { name: name.clone(), value, expr: self.named_constant(&member.name, written, base.signed) })
    }

    fn define_enum_member(&mut self, member: &Member, ty: &Ty) {
        if let Some(&symbol) = self.here().names.get(member.name.as_str()) {
            let constant = Constant::new(&member.name, ty.clone(), vec![member.expr.clone()]);
            self.symbols[symbol].state = State::Done(Meaning::Constant(Rc::new(constant)));
        }
    }

    /// A struct or union. One that is not packed is stored as if it were.
    fn structure(
        &mut self,
        members: &'a [(ast::DataType, Vec<ast::Declarator>)],
        union: bool,
        span: Span,
    ) -> Result<Ty> {
        let mut fields = Vec::new();
        let mut width = 0;
        for (data_type, names) in members.iter().rev() {
            for ast::Declarator { name, unpacked, value } in names.iter().rev() {
                let mut ty = self.data_type(data_type)?;
                if !ty.is_integral() || value.is_some() {
                    let message = "a member of a struct must have an integer type and no default value";
                    return self.error(Code::Unsupported, name.span, message);
                }
                for dimension in unpacked.iter().rev() {
                    ty = self.range(dimension).and_then(|range| self.packed(range, ty, name.span))?;
                }
                let offset = if union { 0 } else { width };
                width = self.checked_width(u64::from(width.max(offset + ty.width)), span)?;
                fields.push(Field { name: name.name.clone(), ty, offset });
            }
        }
        fields.reverse();
        Ok(Ty { width: width.max(1), signed: false, shape: Shape::Struct(fields.into()) })
    }
}
