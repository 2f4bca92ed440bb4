//! Bitwise and arithmetic operators.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Sub};

use super::Bits;

macro_rules! bitwise {
    ($($name:ident $method:ident),*) => {$(
        impl $name for &Bits {
            type Output = Bits;

            fn $method(self, other: &Bits) -> Bits {
                Bits::build(self.width, &mut |index| self.word(index).$method(other.word(index)))
            }
        }
    )*};
}

bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for &Bits {
    type Output = Bits;

    fn not(self) -> Bits {
        Bits::build(self.width, &mut |index| !self.word(index))
    }
}

impl Neg for &Bits {
    type Output = Bits;

    fn neg(self) -> Bits {
        &Bits::zero(self.width) - self
    }
}

impl Add for &Bits {
    type Output = Bits;

    fn add(self, other: &Bits) -> Bits {
        self.sum(other, false)
    }
}

impl Sub for &Bits {
    type Output = Bits;

    fn sub(self, other: &Bits) -> Bits {
        self.sum(other, true)
    }
}

impl Mul for &Bits {
    type Output = Bits;

    fn mul(self, other: &Bits) -> Bits {
        self.product(other)
    }
}

impl Bits {
    fn sum(&self, other: &Bits, subtract: bool) -> Bits {
        let mut carry = u128::from(subtract);
        Bits::build(self.width, &mut |index| {
            let addend = if subtract { !other.word(index) } else { other.word(index) };
            let total = u128::from(self.word(index)) + u128::from(addend) + carry;
            carry = total >> 64;
            total as u64
        })
    }

    fn product(&self, other: &Bits) -> Bits {
        let mut product = Bits::zero(self.width);
        for (start, &factor) in other.words().iter().enumerate() {
            if factor == 0 {
                continue;
            }
            let mut carry = 0;
            for (slot, &word) in product.words_mut().iter_mut().skip(start).zip(self.words()) {
                let total = u128::from(word) * u128::from(factor) + u128::from(*slot) + carry;
                *slot = total as u64;
                carry = total >> 64;
            }
        }
        Bits::from_words(product.words(), self.width)
    }

    pub(super) fn magnitude(&self, signed: bool) -> Bits {
        self.negated_if(self.is_negative(signed))
    }

    pub(super) fn negated_if(&self, negate: bool) -> Bits {
        if negate { -self } else { self.clone() }
    }

    /// Rounds towards zero. Division by zero gives zero.
    #[must_use]
    pub fn div(&self, divisor: &Bits, signed: bool) -> Bits {
        let (quotient, _) = self.magnitude(signed).divide(&divisor.magnitude(signed));
        quotient.negated_if(self.is_negative(signed) != divisor.is_negative(signed))
    }

    /// Has the sign of the dividend. Division by zero gives zero.
    #[must_use]
    pub fn rem(&self, divisor: &Bits, signed: bool) -> Bits {
        let (_, remainder) = self.magnitude(signed).divide(&divisor.magnitude(signed));
        remainder.negated_if(self.is_negative(signed))
    }

    /// The unsigned quotient and remainder.
    fn divide(&self, divisor: &Bits) -> (Bits, Bits) {
        let mut quotient = Bits::zero(self.width);
        if divisor.is_zero() {
            return (quotient.clone(), quotient);
        }
        if let (Some(a), Some(b)) = (self.to_u128(), divisor.to_u128()) {
            return (Bits::from_u128(a / b, self.width), Bits::from_u128(a % b, self.width));
        }
        let mut remainder = self.clone();
        if let Some(divisor) = divisor.to_u64() {
            let left_over = remainder.divide_by_word(divisor);
            return (remainder, Bits::from_u64(left_over, self.width));
        }
        for shift in (0..(self.significant_bits() + 1).saturating_sub(divisor.significant_bits())).rev() {
            let step = divisor.slice(-i64::from(shift), self.width);
            if remainder.compare(&step, false).is_ge() {
                remainder = &remainder - &step;
                quotient.words_mut()[shift as usize / 64] |= 1 << (shift % 64);
            }
        }
        (quotient, remainder)
    }

    /// Leaves the quotient in place and returns the remainder.
    pub(super) fn divide_by_word(&mut self, divisor: u64) -> u64 {
        let mut remainder = 0;
        for word in self.words_mut().iter_mut().rev() {
            let dividend = remainder << 64 | u128::from(*word);
            *word = (dividend / u128::from(divisor)) as u64;
            remainder = dividend % u128::from(divisor);
        }
        remainder as u64
    }

    /// A negative power is zero, unless the base is 1 or -1.
    #[must_use]
    pub fn pow(&self, exponent: &Bits, base_signed: bool, exponent_signed: bool) -> Bits {
        let mut power = Bits::from_u64(1, self.width);
        if exponent.is_negative(exponent_signed) {
            let is_unit = self.magnitude(base_signed) == power;
            return match (is_unit, exponent.bit(0)) {
                (true, true) => self.clone(),
                (true, false) => power,
                (false, _) => Bits::zero(self.width),
            };
        }
        for index in (0..exponent.significant_bits()).rev() {
            power = &power * &power;
            if exponent.bit(index) {
                power = &power * self;
            }
        }
        power
    }
}
