//! Two-state vectors whose width is known only at run time.

mod arithmetic;
mod convert;

use std::cmp::Ordering;

/// A vector of bits. Whatever lies above the width is always zero.
///
/// `!`, unary `-`, `&`, `|`, `^`, `+`, `-` and `*` work on `&Bits`. Every binary operation gives the
/// width of its left operand, and wraps around.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits {
    width: u32,
    store: Store,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Store {
    Inline([u64; 2]),
    Heap(Box<[u64]>),
}

fn word_count(width: u32) -> usize {
    (width.div_ceil(64) as usize).max(1)
}

/// The lowest `count` bits of a word.
fn low_mask(count: u32) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

impl Bits {
    pub fn zero(width: u32) -> Bits {
        let store = if width <= 128 { Store::Inline([0; 2]) } else { Store::Heap(vec![0; word_count(width)].into()) };
        Bits { width, store }
    }

    pub fn ones(width: u32) -> Bits {
        Bits::build(width, &mut |_| u64::MAX)
    }

    #[inline]
    pub fn from_u64(value: u64, width: u32) -> Bits {
        if width <= 128 {
            Bits { width, store: Store::Inline([value & low_mask(width), 0]) }
        } else {
            Bits::from_words(&[value], width)
        }
    }

    pub fn from_u128(value: u128, width: u32) -> Bits {
        Bits::from_words(&[value as u64, (value >> 64) as u64], width)
    }

    /// Sign-extended to the width.
    pub fn from_i64(value: i64, width: u32) -> Bits {
        Bits::build(width, &mut |index| (if index == 0 { value } else { value >> 63 }) as u64)
    }

    /// From words with the least significant first, cut or zero-extended to the width.
    pub fn from_words(words: &[u64], width: u32) -> Bits {
        Bits::build(width, &mut |index| words.get(index).copied().unwrap_or(0))
    }

    /// Asks for each word in turn, the least significant first.
    fn build(width: u32, word: &mut dyn FnMut(usize) -> u64) -> Bits {
        let mut bits = Bits::zero(width);
        let words = bits.words_mut();
        for (index, slot) in words.iter_mut().enumerate() {
            *slot = word(index);
        }
        let last = words.len() - 1;
        words[last] &= low_mask(width - 64 * last as u32);
        bits
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    /// As many words as the width needs, the least significant first.
    #[inline]
    pub fn words(&self) -> &[u64] {
        match &self.store {
            Store::Inline(words) => &words[..word_count(self.width)],
            Store::Heap(words) => words,
        }
    }

    fn words_mut(&mut self) -> &mut [u64] {
        match &mut self.store {
            Store::Inline(words) => &mut words[..word_count(self.width)],
            Store::Heap(words) => words,
        }
    }

    fn word(&self, index: usize) -> u64 {
        self.words().get(index).copied().unwrap_or(0)
    }

    /// The 64 bits from an offset up.
    fn window(&self, offset: i64) -> u64 {
        let word = |index: i64| usize::try_from(index).map_or(0, |index| self.word(index));
        let pair = u128::from(word((offset >> 6) + 1)) << 64 | u128::from(word(offset >> 6));
        (pair >> (offset & 63)) as u64
    }

    /// `None` if the value does not fit.
    pub fn to_u64(&self) -> Option<u64> {
        (self.significant_bits() <= 64).then(|| self.word(0))
    }

    /// `None` if the value does not fit.
    pub fn to_u128(&self) -> Option<u128> {
        (self.significant_bits() <= 128).then(|| u128::from(self.word(1)) << 64 | u128::from(self.word(0)))
    }

    /// `None` if the value does not fit.
    pub fn to_i64(&self, signed: bool) -> Option<i64> {
        if self.is_negative(signed) {
            (!self).to_i64(false).map(|value| !value)
        } else {
            self.to_u64()?.try_into().ok()
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    pub fn is_negative(&self, signed: bool) -> bool {
        signed && self.bit(self.width.saturating_sub(1))
    }

    /// Past the width it is `false`.
    pub fn bit(&self, index: u32) -> bool {
        self.word(index as usize / 64) >> (index % 64) & 1 == 1
    }

    /// The width without leading zeros.
    pub fn significant_bits(&self) -> u32 {
        let words = self.words();
        words.iter().rposition(|&word| word != 0).map_or(0, |top| 64 * (top as u32 + 1) - words[top].leading_zeros())
    }

    pub fn count_ones(&self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    /// Cuts or extends to a width.
    #[must_use]
    pub fn resize(&self, width: u32, signed: bool) -> Bits {
        match self.words() {
            _ if self.is_negative(signed) => !&(!self).resize(width, false),
            &[word] => Bits::from_u64(word, width),
            words => Bits::from_words(words, width),
        }
    }

    /// The bits from an offset up. Those outside the vector are zero.
    #[must_use]
    pub fn slice(&self, offset: i64, width: u32) -> Bits {
        Bits::build(width, &mut |index| self.window(offset.saturating_add(64 * index as i64)))
    }

    /// Overwrites the bits from an offset up. What falls outside the vector is dropped.
    pub fn insert(&mut self, offset: i64, value: &Bits) {
        let end = offset.saturating_add(value.width.into()).min(self.width.into());
        let mut position = offset.max(0);
        while position < end {
            let shift = position & 63;
            let count = (64 - shift).min(end - position);
            let mask = low_mask(count as u32) << shift;
            let word = &mut self.words_mut()[(position >> 6) as usize];
            *word = *word & !mask | value.window(position - offset) << shift & mask;
            position += count;
        }
    }

    #[must_use]
    pub fn shl(&self, amount: u64) -> Bits {
        self.slice(-(amount.min(self.width.into()) as i64), self.width)
    }

    #[must_use]
    pub fn shr(&self, amount: u64, signed: bool) -> Bits {
        if self.is_negative(signed) {
            !&(!self).shr(amount, false)
        } else {
            self.slice(amount.min(self.width.into()) as i64, self.width)
        }
    }

    /// Signed operands must have one width.
    pub fn compare(&self, other: &Bits, signed: bool) -> Ordering {
        let mut order = other.is_negative(signed).cmp(&self.is_negative(signed));
        for index in (0..word_count(self.width.max(other.width))).rev() {
            order = order.then(self.word(index).cmp(&other.word(index)));
        }
        order
    }
}

impl std::fmt::Debug for Bits {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}'h{}", self.width, self.to_hex())
    }
}
