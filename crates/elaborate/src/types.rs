//! Data types, with every bound evaluated.

use std::fmt;
use std::rc::Rc;

use v2rs_ir::{Bits, Expr, Type};

use crate::limits::MAX_STRING_LENGTH;

/// A `string` is a vector of this width, padded with zero bytes on the left.
pub(crate) const STRING_WIDTH: u32 = 8 * MAX_STRING_LENGTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub left: i64,
    pub right: i64,
}

/// The width and sign of an unpacked array are those of its words.
#[derive(Clone, Debug)]
pub(crate) struct Ty {
    pub width: u32,
    pub signed: bool,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Bit,
    Packed(Range, Rc<Ty>),
    Unpacked(Range, Rc<Ty>),
    Enum(Rc<Enumeration>),
    Struct(Rc<[Field]>),
    Real,
    String,
    Event,
}

#[derive(Debug)]
pub(crate) struct Enumeration {
    pub base: Ty,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub name: String,
    pub value: Bits,
    /// The value by its name.
    pub expr: Expr,
}

#[derive(Debug)]
pub(crate) struct Field {
    pub name: String,
    pub ty: Ty,
    pub offset: u32,
}

impl Range {
    pub fn down_from(width: u32) -> Range {
        Range { left: i64::from(width) - 1, right: 0 }
    }

    pub fn len(self) -> u64 {
        self.left.abs_diff(self.right) + 1
    }

    pub fn low(self) -> i64 {
        self.left.min(self.right)
    }

    pub fn high(self) -> i64 {
        self.left.max(self.right)
    }

    pub fn ascends(self) -> bool {
        self.left < self.right
    }

    /// The indices from left to right.
    pub fn indices(self) -> impl DoubleEndedIterator<Item = i64> {
        let step = if self.ascends() { 1 } else { -1 };
        (0..self.len() as i64).map(move |n| self.left + n * step)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}:{}]", self.left, self.right)
    }
}

impl Ty {
    pub const BIT: Ty = Ty { width: 1, signed: false, shape: Shape::Bit };
    pub const REAL: Ty = Ty { width: 64, signed: true, shape: Shape::Real };
    pub const STRING: Ty = Ty { width: STRING_WIDTH, signed: false, shape: Shape::String };
    /// A count of triggers, too wide to come back to the same value within one instant.
    pub const EVENT: Ty = Ty { width: 32, signed: false, shape: Shape::Event };

    pub fn vector(width: u32, signed: bool) -> Ty {
        Ty { width, signed, shape: Shape::Packed(Range::down_from(width), Rc::new(Ty::BIT)) }
    }

    pub fn int() -> Ty {
        Ty::vector(32, true)
    }

    /// The IR's type for a value, or for each word of an array.
    pub fn ir(&self) -> Type {
        if matches!(self.word().shape, Shape::Real) { Type::Real } else { Type::Bits(self.width) }
    }

    pub fn is_array(&self) -> bool {
        matches!(self.shape, Shape::Unpacked(..))
    }

    pub fn is_integral(&self) -> bool {
        matches!(self.shape, Shape::Bit | Shape::Packed(..) | Shape::Enum(_) | Shape::Struct(_))
    }

    /// What is left without the unpacked dimensions.
    pub fn word(&self) -> &Ty {
        match &self.shape {
            Shape::Unpacked(_, element) => element.word(),
            _ => self,
        }
    }

    pub fn words(&self) -> u64 {
        match &self.shape {
            Shape::Unpacked(range, element) => range.len().saturating_mul(element.words()),
            _ => 1,
        }
    }

    /// The outermost dimension, and the type of its elements.
    pub fn dimension(&self) -> Option<(Range, Rc<Ty>)> {
        match &self.shape {
            Shape::Packed(range, element) | Shape::Unpacked(range, element) => Some((*range, element.clone())),
            Shape::Enum(enumeration) => enumeration.base.dimension(),
            Shape::Struct(_) => Some((Range::down_from(self.width), Rc::new(Ty::BIT))),
            Shape::Bit | Shape::Real | Shape::String | Shape::Event => None,
        }
    }

    /// Every dimension, outermost first.
    pub fn dimensions(&self) -> Vec<Range> {
        let levels = std::iter::successors(self.dimension(), |(_, element)| element.dimension());
        levels.map(|(range, _)| range).collect()
    }

    pub fn unpacked(&self) -> Vec<Range> {
        let Shape::Unpacked(range, element) = &self.shape else { return Vec::new() };
        std::iter::once(*range).chain(element.unpacked()).collect()
    }

    /// Where each word is stored, for the words from left to right.
    pub fn storage_order(&self) -> Vec<u64> {
        let Shape::Unpacked(range, element) = &self.shape else { return vec![0] };
        let inner = element.storage_order();
        let starts = range.indices().map(|index| index.abs_diff(range.low()) * inner.len() as u64);
        starts.flat_map(|start| inner.iter().map(move |word| start + word)).collect()
    }

    /// The bounds that a waveform shows for a word.
    pub fn display_range(&self) -> Option<(i64, i64)> {
        let (range, element) = self.word().dimension()?;
        let range = if element.width == 1 { range } else { Range::down_from(self.width) };
        Some((range.left, range.right))
    }
}
