//! Arrays and constant tables, whose accesses never panic.

use crate::Word;

/// Access to an array by a computed index.
pub trait Memory<T> {
    /// The element, or zero past the end.
    fn at(&self, index: u64) -> T;

    /// Sets the element, if there is one.
    fn put(&mut self, index: u64, value: T);
}

impl<T: Copy + Default, const N: usize> Memory<T> for [T; N] {
    #[inline]
    fn at(&self, index: u64) -> T {
        if index < N as u64 { self[index as usize] } else { T::default() }
    }

    #[inline]
    fn put(&mut self, index: u64, value: T) {
        if index < N as u64 {
            self[index as usize] = value;
        }
    }
}

/// An array of zeros that never passes through the stack.
pub fn zeroed<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the vector has N elements"))
}

/// An entry of a table of little-endian values of `BYTES` each, or zero past the end.
///
/// rustc reads a byte string many times faster than an array of numbers.
#[inline]
pub fn entry<T: Word, const BYTES: usize>(table: &[u8], index: u64) -> T {
    if index >= (table.len() / BYTES) as u64 {
        return T::ZERO;
    }
    let bytes = &table[index as usize * BYTES..][..BYTES];
    T::from_limbs(|limb| {
        let part = bytes.get(8 * limb..BYTES.min(8 * limb + 8)).unwrap_or(&[]);
        part.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
    })
}
