//! Verilog's operations on the Rust types that hold its vectors.
//!
//! A vector lives in the smallest unsigned integer that fits, or in a [`Wide`](crate::Wide), and its
//! unused bits are zero. No operation here panics.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::Bits;

/// A type that holds a vector. A `width` is that of the vector, not of the type.
pub trait Word:
    Copy
    + Ord
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const ZERO: Self;
    const CAPACITY: u32;

    /// The 64 bits from `64 * index` up, which are zero past the end.
    fn limb(&self, index: usize) -> u64;

    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self;

    /// The quotient, or zero if the divisor is.
    fn div_or_zero(self, divisor: Self) -> Self;

    fn rem_or_zero(self, divisor: Self) -> Self;

    /// The two's complement, in the whole type.
    fn negate(self) -> Self;

    /// `width` ones.
    #[inline]
    fn mask(width: u32) -> Self {
        !Self::ZERO >> (Self::CAPACITY - width)
    }

    /// The low bits, in another type.
    #[inline]
    fn resize<T: Word>(&self) -> T {
        T::from_limbs(|index| self.limb(index))
    }

    #[inline]
    fn bit(&self, index: u32) -> bool {
        self.limb(index as usize / 64) >> (index % 64) & 1 != 0
    }

    /// The bit at a computed offset, which is zero outside the vector.
    #[inline]
    fn bit_at(&self, offset: i64) -> bool {
        u32::try_from(offset).is_ok_and(|index| self.bit(index))
    }

    /// `width` bits from `offset` up. Those outside the vector are zero.
    #[inline]
    fn select<T: Word>(&self, offset: i64, width: u32) -> T {
        let (first, shift) = (offset >> 6, offset & 63);
        let limb = |index: i64| usize::try_from(index).map_or(0, |index| self.limb(index));
        let joined = |index: i64| (u128::from(limb(index + 1)) << 64 | u128::from(limb(index))) >> shift;
        T::from_limbs(|index| joined(first + index as i64) as u64) & T::mask(width)
    }

    /// Replaces `width` bits from `offset` up, in a vector of `total` bits.
    #[inline]
    fn set_bits<T: Word>(&mut self, offset: i64, width: u32, value: T, total: u32) {
        let place = |bits: T| match u64::try_from(offset) {
            Ok(offset) => bits.resize::<Self>().shift_left(offset),
            Err(_) => bits.shift_right(offset.unsigned_abs()).resize(),
        };
        *self = (*self & !place(T::mask(width)) | place(value)) & Self::mask(total);
    }

    #[inline]
    fn shift_left(self, count: u64) -> Self {
        if count < u64::from(Self::CAPACITY) { self << count as u32 } else { Self::ZERO }
    }

    #[inline]
    fn shift_right(self, count: u64) -> Self {
        if count < u64::from(Self::CAPACITY) { self >> count as u32 } else { Self::ZERO }
    }

    #[inline]
    fn shift_right_signed(self, count: u64, width: u32) -> Self {
        let fill = if self.bit(width - 1) { Self::mask(width) } else { Self::ZERO };
        (self ^ fill).shift_right(count) ^ fill
    }

    /// Copies the top bit of `from` bits up to `to` bits.
    #[inline]
    fn sign_extend(self, from: u32, to: u32) -> Self {
        self | if self.bit(from - 1) { Self::mask(to) & !Self::mask(from) } else { Self::ZERO }
    }

    /// A value that, compared without sign, is ordered as this one is with sign.
    #[inline]
    fn signed_order(self, width: u32) -> Self {
        self ^ Self::mask(1) << (width - 1)
    }

    #[inline]
    fn signed_div(self, divisor: Self, width: u32) -> Self {
        let quotient = magnitude(self, width).div_or_zero(magnitude(divisor, width));
        with_sign(quotient, self.bit(width - 1) != divisor.bit(width - 1), width)
    }

    #[inline]
    fn signed_rem(self, divisor: Self, width: u32) -> Self {
        with_sign(magnitude(self, width).rem_or_zero(magnitude(divisor, width)), self.bit(width - 1), width)
    }

    #[inline]
    fn parity(&self) -> bool {
        (0..Self::CAPACITY.div_ceil(64) as usize).fold(0, |sum, index| sum ^ self.limb(index)).count_ones() % 2 == 1
    }

    /// The value as a count of bits to shift by, which may be too many.
    #[inline]
    fn saturate(&self) -> u64 {
        if self.shift_right(64) == Self::ZERO { self.limb(0) } else { u64::MAX }
    }

    /// Copies of these `width` bits that fill `total` bits.
    #[inline]
    fn replicate(self, width: u32, total: u32) -> Self {
        let (mut result, mut filled) = (self, width);
        while filled < total {
            result = result | result << filled;
            filled *= 2;
        }
        result & Self::mask(total)
    }

    fn to_vector(&self, width: u32) -> Bits {
        if Self::CAPACITY <= 64 {
            return Bits::from_u64(self.limb(0), width);
        }
        let limbs: Vec<u64> = (0..width.div_ceil(64) as usize).map(|index| self.limb(index)).collect();
        Bits::from_words(&limbs, width)
    }

    fn from_vector(bits: &Bits) -> Self {
        Self::from_limbs(|index| bits.words().get(index).copied().unwrap_or(0))
    }
}

#[inline]
fn with_sign<T: Word>(value: T, negative: bool, width: u32) -> T {
    if negative { value.negate() & T::mask(width) } else { value }
}

#[inline]
fn magnitude<T: Word>(value: T, width: u32) -> T {
    with_sign(value, value.bit(width - 1), width)
}

macro_rules! native_words {
    ($($ty:ty)*) => {$(
        impl Word for $ty {
            const ZERO: Self = 0;
            const CAPACITY: u32 = <$ty>::BITS;

            #[inline]
            fn limb(&self, index: usize) -> u64 {
                if index < Self::CAPACITY.div_ceil(64) as usize { (u128::from(*self) >> (64 * index)) as u64 } else { 0 }
            }

            #[inline]
            fn from_limbs(limb: impl Fn(usize) -> u64) -> Self {
                let high = if Self::CAPACITY > 64 { limb(1) } else { 0 };
                (u128::from(high) << 64 | u128::from(limb(0))) as Self
            }

            #[inline]
            fn div_or_zero(self, divisor: Self) -> Self {
                self.checked_div(divisor).unwrap_or(0)
            }

            #[inline]
            fn rem_or_zero(self, divisor: Self) -> Self {
                self.checked_rem(divisor).unwrap_or(0)
            }

            #[inline]
            fn negate(self) -> Self {
                self.wrapping_neg()
            }

            #[inline]
            fn bit(&self, index: u32) -> bool {
                index < Self::CAPACITY && *self >> index & 1 != 0
            }

            #[inline]
            fn sign_extend(self, from: u32, to: u32) -> Self {
                let sign: Self = 1 << (from - 1);
                (self ^ sign).wrapping_sub(sign) & Self::mask(to)
            }
        }
    )*};
}

native_words!(u8 u16 u32 u64 u128);
