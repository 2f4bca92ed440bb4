//! Vectors of more than 128 bits.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::{Bits, Word};

/// `N` limbs of 64 bits, least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wide<const N: usize>(pub [u64; N]);

impl<const N: usize> Wide<N> {
    #[must_use]
    pub fn wrapping_add(mut self, other: Self) -> Self {
        let mut carry = 0;
        for (limb, addend) in self.0.iter_mut().zip(other.0) {
            let sum = u128::from(*limb) + u128::from(addend) + carry;
            *limb = sum as u64;
            carry = sum >> 64;
        }
        self
    }

    #[must_use]
    pub fn wrapping_sub(self, other: Self) -> Self {
        !(!self).wrapping_add(other)
    }

    #[must_use]
    pub fn wrapping_mul(self, other: Self) -> Self {
        self.through_bits(other, |a, b| a * b)
    }

    #[must_use]
    pub fn wrapping_neg(self) -> Self {
        Self::ZERO.wrapping_sub(self)
    }

    /// Replaces up to 64 bits that lie inside the vector, and touches only their limbs.
    #[inline]
    pub fn set_field(&mut self, offset: u32, width: u32, value: u64) {
        let (index, shift) = (offset as usize / 64, offset % 64);
        let (mask, value) = (u128::from(u64::mask(width)) << shift, u128::from(value) << shift);
        self.0[index] = self.0[index] & !(mask as u64) | value as u64;
        if shift + width > 64 {
            self.0[index + 1] = self.0[index + 1] & !((mask >> 64) as u64) | (value >> 64) as u64;
        }
    }

    fn through_bits(self, other: Self, op: fn(&Bits, &Bits) -> Bits) -> Self {
        Self::from_vector(&op(&self.to_vector(Self::CAPACITY), &other.to_vector(Self::CAPACITY)))
    }
}

impl<const N: usize> Word for Wide<N> {
    const ZERO: Self = Wide([0; N]);
    const CAPACITY: u32 = 64 * N as u32;

    #[inline]
    fn limb(&self, index: usize) -> u64 {
        if index < N { self.0[index] } else { 0 }
    }

    #[inline]
    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self {
        let (mut limbs, mut index) = ([0; N], 0);
        while index < N {
            limbs[index] = limb(index);
            index += 1;
        }
        Wide(limbs)
    }

    fn div_or_zero(self, divisor: Self) -> Self {
        self.through_bits(divisor, |a, b| a.div(b, false))
    }

    fn rem_or_zero(self, divisor: Self) -> Self {
        self.through_bits(divisor, |a, b| a.rem(b, false))
    }

    fn negate(self) -> Self {
        self.wrapping_neg()
    }

    #[inline]
    fn mask(width: u32) -> Self {
        Self::from_limbs(|index| !u64::MAX.shift_left(u64::from(width).saturating_sub(64 * index as u64)))
    }

    #[inline]
    fn set_bits<T: Word>(&mut self, offset: i64, width: u32, value: T, total: u32) {
        let end = offset.saturating_add(i64::from(width)).min(i64::from(total));
        let mut at = offset.max(0);
        while at < end {
            let length = (end - at).min(64) as u32;
            self.set_field(at as u32, length, value.select(at - offset, length));
            at += 64;
        }
    }
}

impl<const N: usize> Default for Wide<N> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const N: usize> Ord for Wide<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<const N: usize> PartialOrd for Wide<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize> Not for Wide<N> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self::from_limbs(|index| !self.0[index])
    }
}

macro_rules! bitwise {
    ($($name:ident $method:ident $assign:ident $assign_method:ident)*) => {$(
        impl<const N: usize> std::ops::$assign for Wide<N> {
            #[inline]
            fn $assign_method(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }

        impl<const N: usize> $name for Wide<N> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self::from_limbs(|index| self.0[index].$method(other.0[index]))
            }
        }
    )*};
}

bitwise! {
    BitAnd bitand BitAndAssign bitand_assign
    BitOr bitor BitOrAssign bitor_assign
    BitXor bitxor BitXorAssign bitxor_assign
}

impl<const N: usize> Shl<u32> for Wide<N> {
    type Output = Self;

    #[inline]
    fn shl(self, count: u32) -> Self {
        self.select(-i64::from(count), Self::CAPACITY)
    }
}

impl<const N: usize> Shr<u32> for Wide<N> {
    type Output = Self;

    #[inline]
    fn shr(self, count: u32) -> Self {
        self.select(i64::from(count), Self::CAPACITY)
    }
}
