//! The Rust type that holds each vector, its literals, and conversions between such types.

use std::fmt;

use v2rs_ir::{Bits, Radix, Type};

use crate::code::{Binding, Code};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RustType {
    Bool,
    /// `u8` to `u128`.
    Native(u32),
    /// With this many limbs.
    Wide(u32),
    Real,
}

impl RustType {
    pub fn of(ty: Type) -> RustType {
        match ty {
            Type::Real => RustType::Real,
            Type::Bits(1) => RustType::Bool,
            Type::Bits(width) => RustType::word(width),
        }
    }

    /// The type in which arithmetic is done. For one bit it is `u8`.
    pub fn word(width: u32) -> RustType {
        if width <= 128 {
            RustType::Native(width.next_power_of_two().max(8))
        } else {
            RustType::Wide(width.div_ceil(64))
        }
    }

    pub fn capacity(self) -> u32 {
        match self {
            RustType::Bool => 1,
            RustType::Native(bits) => bits,
            RustType::Wide(limbs) => 64 * limbs,
            RustType::Real => 64,
        }
    }

    /// The type as it is written before `::`.
    pub fn path(self) -> String {
        self.to_string().replace('<', "::<")
    }

    pub fn zero(self) -> String {
        match self {
            RustType::Bool => "false".into(),
            RustType::Native(_) => "0".into(),
            RustType::Wide(limbs) => format!("Wide([0; {limbs}])"),
            RustType::Real => "0.0".into(),
        }
    }

    /// A value in this type. A `suffixed` number needs no context to tell its type.
    pub fn literal(self, value: &Bits, radix: Radix, suffixed: bool) -> Code {
        let number = value.to_u128().unwrap_or(0);
        let digits = |per_digit: u32| value.width().div_ceil(per_digit) as usize;
        let text = match (self, radix) {
            (RustType::Bool, _) => return Code::atom((number != 0).to_string()),
            (RustType::Wide(limbs), _) => {
                let limb = |index| format!("{:#x}", value.words().get(index).unwrap_or(&0));
                let limbs: Vec<String> = (0..limbs as usize).map(limb).collect();
                return Code::atom(if value.is_zero() { self.zero() } else { format!("Wide([{}])", limbs.join(", ")) });
            }
            (_, Radix::Binary) if value.width() <= 32 => format!("0b{number:00$b}", digits(1)),
            (_, Radix::Decimal) => number.to_string(),
            _ => format!("{number:#x}"),
        };
        Code::atom(if suffixed { format!("{text}_{self}") } else { text })
    }

    /// Clears the bits above `width`.
    pub fn mask(self, code: Code, width: u32) -> Code {
        if width == self.capacity() { code } else { code.infix("&", self.ones(width, false)) }
    }

    pub fn ones(self, width: u32, suffixed: bool) -> Code {
        match self {
            RustType::Wide(_) => Code::atom(format!("{}::mask({width})", self.path())),
            _ => self.literal(&Bits::ones(width), Radix::Hex, suffixed),
        }
    }

    /// The low bits of a value of this type, in another.
    pub fn convert(self, code: Code, to: RustType) -> Code {
        match (self, to) {
            _ if self == to => code,
            (_, RustType::Bool) => code.method("bit(0)"),
            (RustType::Bool, RustType::Wide(_)) => {
                RustType::Native(8).convert(self.convert(code, RustType::Native(8)), to)
            }
            (RustType::Wide(_), _) | (_, RustType::Wide(_)) => code.method(format!("resize::<{to}>()")),
            _ if self.capacity() < to.capacity() => Code::atom(format!("{to}::from({code})")),
            _ => code.cast(to),
        }
    }
}

impl fmt::Display for RustType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RustType::Bool => f.write_str("bool"),
            RustType::Native(bits) => write!(f, "u{bits}"),
            RustType::Wide(limbs) => write!(f, "Wide<{limbs}>"),
            RustType::Real => f.write_str("f64"),
        }
    }
}

pub(crate) fn real_literal(bits: u64) -> Code {
    match f64::from_bits(bits) {
        value if !value.is_finite() => Code::atom(format!("f64::from_bits({bits:#x})")),
        value => {
            Code::new(format!("{value:?}_f64"), if value.is_sign_negative() { Binding::Prefix } else { Binding::Atom })
        }
    }
}

/// A value as a [`Word`]: a bit as a byte, and a real as its 64 bits.
pub(crate) fn as_word(code: Code, ty: Type) -> Code {
    match ty {
        Type::Real => code.method("to_bits()"),
        Type::Bits(width) => RustType::of(ty).convert(code, RustType::word(width)),
    }
}

/// The reverse of [`as_word`].
pub(crate) fn from_word(code: Code, ty: Type) -> Code {
    match ty {
        Type::Real => Code::atom(format!("f64::from_bits({code})")),
        Type::Bits(width) => RustType::word(width).convert(code, RustType::of(ty)),
    }
}

/// A value as the runtime's `Bits`.
pub(crate) fn as_vector(code: Code, ty: Type) -> Code {
    as_word(code, ty).method(format!("to_vector({})", ty.width()))
}

/// The value of a `&Bits`.
pub(crate) fn from_vector(reference: impl fmt::Display, ty: Type) -> Code {
    from_word(Code::atom(format!("{}::from_vector({reference})", RustType::word(ty.width()).path())), ty)
}

/// Arrays of more bits than this live on the heap.
const INLINE_ARRAY_BITS: u64 = 8 * 1024;

/// The Rust type of a variable, and its value at zero.
pub(crate) fn storage(ty: Type, length: Option<u64>) -> (String, String) {
    let element = RustType::of(ty);
    match length {
        None => (element.to_string(), element.zero()),
        Some(length) if length.saturating_mul(element.capacity().max(8).into()) > INLINE_ARRAY_BITS => {
            (format!("Box<[{element}; {length}]>"), "zeroed()".into())
        }
        Some(length) => (format!("[{element}; {length}]"), format!("[{}; {length}]", element.zero())),
    }
}
