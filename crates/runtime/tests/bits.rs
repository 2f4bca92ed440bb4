//! `Bits` against Rust's own integers, and against the laws of arithmetic at greater widths.

use v2rs_runtime::Bits;

struct Xorshift(u64);

impl Xorshift {
    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    /// Often short or nearly all ones, since carries and signs go wrong there.
    fn bits(&mut self, width: u32) -> Bits {
        let words: Vec<u64> = (0..width.div_ceil(64)).map(|_| self.next()).collect();
        let value = Bits::from_words(&words, width).shr(self.next() % u64::from(width + 1), false);
        if self.next() & 1 == 0 { !&value } else { value }
    }
}

#[test]
fn narrow_vectors_agree_with_machine_integers() {
    let mut random = Xorshift(1);
    for width in (1..=128).cycle().take(10_000) {
        let (a, b) = (random.bits(width), random.bits(width));
        let (x, y) = (a.to_u128().unwrap(), b.to_u128().unwrap());
        let signed = |value: u128| (value << (128 - width)) as i128 >> (128 - width);
        let (sx, sy) = (signed(x), signed(y));
        let shift = (random.next() % 128) as u32;
        let pairs = [
            (&a + &b, x.wrapping_add(y)),
            (&a - &b, x.wrapping_sub(y)),
            (&a * &b, x.wrapping_mul(y)),
            (&a & &b, x & y),
            (&a | &b, x | y),
            (&a ^ &b, x ^ y),
            (-&a, x.wrapping_neg()),
            (a.div(&b, false), x.checked_div(y).unwrap_or(0)),
            (a.rem(&b, false), x.checked_rem(y).unwrap_or(0)),
            (a.div(&b, true), if y == 0 { 0 } else { sx.wrapping_div(sy) as u128 }),
            (a.rem(&b, true), if y == 0 { 0 } else { sx.wrapping_rem(sy) as u128 }),
            (a.pow(&Bits::from_u64(shift.into(), 8), false, false), x.wrapping_pow(shift)),
            (a.shl(shift.into()), x << shift),
            (a.shr(shift.into(), false), x >> shift),
            (a.shr(shift.into(), true), (sx >> shift) as u128),
        ];
        for (index, (actual, expected)) in pairs.into_iter().enumerate() {
            assert_eq!(actual, Bits::from_u128(expected, width), "operation {index} of {a:?} and {b:?}");
        }
        assert_eq!((a.compare(&b, false), a.compare(&b, true)), (x.cmp(&y), sx.cmp(&sy)));
        assert_eq!((a.to_decimal(false), a.to_decimal(true)), (x.to_string(), sx.to_string()));
        assert_eq!((a.to_f64(false), a.to_f64(true)), (x as f64, sx as f64));
        assert_eq!((a.to_u64(), a.to_i64(true)), (x.try_into().ok(), sx.try_into().ok()));
        assert_eq!(a.resize(128, true).to_u128(), Some(sx as u128));
        assert_eq!(a.to_hex(), format!("{x:x}"));
    }
}

#[test]
fn wide_division_inverts_multiplication() {
    let mut random = Xorshift(2);
    for width in 129..700 {
        let (a, b) = (random.bits(width), &random.bits(width) | &Bits::from_u64(1, width));
        for signed in [false, true] {
            assert_eq!(&(&a.div(&b, signed) * &b) + &a.rem(&b, signed), a);
        }
        assert!(a.rem(&b, false).compare(&b, false).is_lt());
        assert_eq!(Bits::from_digits(a.to_decimal(false).as_bytes(), 10, width), Some(a));
    }
}

#[test]
fn slices_and_inserts_may_hang_over_either_end() {
    let mut random = Xorshift(3);
    let bit = |bits: &Bits, index: i64| u32::try_from(index).is_ok_and(|index| bits.bit(index));
    for width in 1..300 {
        let (whole, part) = (random.bits(200), random.bits(width));
        let offset = (random.next() % 500) as i64 - 250;
        let slice = whole.slice(offset, width);
        assert!((0..width).all(|index| slice.bit(index) == bit(&whole, offset + i64::from(index))));
        let mut changed = whole.clone();
        changed.insert(offset, &part);
        for index in 0..256 {
            let is_new = index < 200 && (offset..offset + i64::from(width)).contains(&index);
            assert_eq!(bit(&changed, index), if is_new { bit(&part, index - offset) } else { bit(&whole, index) });
        }
    }
    for offset in [i64::MIN, i64::MAX] {
        let mut bits = Bits::zero(200);
        bits.insert(offset, &Bits::ones(200));
        assert!(bits.is_zero() && Bits::ones(200).slice(offset, 200).is_zero());
    }
}

#[test]
fn negative_powers_follow_the_standards_table() {
    let power = |base, exponent| Bits::from_i64(base, 8).pow(&Bits::from_i64(exponent, 4), true, true).to_i64(true);
    assert_eq!([power(2, -1), power(1, -2), power(-1, -3), power(-1, -2), power(0, 0)], [0, 1, -1, 1, 1].map(Some));
}

#[test]
fn reals_round_away_from_zero() {
    let rounded = [2.5, -2.5, 0.49, f64::NAN, f64::INFINITY].map(|real| Bits::from_f64(real, 100).to_i64(true));
    assert_eq!(rounded, [3, -3, 0, 0, 0].map(Some));
    assert_eq!(Bits::from_f64(1e30, 200).to_decimal(false), "1000000000000000019884624838656");
}
