//! Whether two values are the same, and how to show them.

use super::pairing::Pair;
use super::{Difference, Unknowns};
use crate::read::{Cell, Reader};

#[inline]
pub(super) fn difference<A, B>(pair: &Pair, a: &Reader<A>, b: &Reader<B>, unknowns: Unknowns) -> Option<Difference> {
    let [first, second] = &pair.cells;
    let same = match (&a.cells[first[0]], &b.cells[second[0]]) {
        (Cell::Bits(x), Cell::Bits(y)) => {
            let whole = first.len() == 1 && second.len() == 1;
            (whole && a.digits[x.clone()] == b.digits[y.clone()])
                || digits(a, first).zip(digits(b, second)).all(|(x, y)| same_digit(x, y, unknowns))
        }
        (&Cell::Real(x), &Cell::Real(y)) => same_real(x, y, unknowns),
        (x, y) => x == y,
    };
    (!same).then(|| Difference { signals: pair.signals.clone(), values: [show(a, first), show(b, second)] })
}

fn digits<'a, R>(reader: &'a Reader<R>, cells: &'a [usize]) -> impl Iterator<Item = u8> + 'a {
    cells.iter().flat_map(|&cell| match &reader.cells[cell] {
        Cell::Bits(range) => reader.digits[range.clone()].iter().copied(),
        _ => [].iter().copied(),
    })
}

fn same_digit(x: u8, y: u8, unknowns: Unknowns) -> bool {
    match unknowns {
        Unknowns::Distinct => x == y,
        Unknowns::Zero => (x == b'1') == (y == b'1'),
        Unknowns::Any => x == y || x > b'1' || y > b'1',
    }
}

/// Simulators print sixteen digits, which is not quite all of a double. An unknown real is a NaN.
fn same_real(x: f64, y: f64, unknowns: Unknowns) -> bool {
    match (x.is_nan(), y.is_nan(), unknowns) {
        (false, false, _) => x == y || (x - y).abs() <= 1e-15 * x.abs().min(y.abs()),
        (true, true, _) | (_, _, Unknowns::Any) => true,
        (_, _, Unknowns::Zero) => x == 0.0 || y == 0.0,
        (_, _, Unknowns::Distinct) => false,
    }
}

fn show<R>(reader: &Reader<R>, cells: &[usize]) -> String {
    match &reader.cells[cells[0]] {
        Cell::Bits(_) => show_bits(&digits(reader, cells).map(char::from).collect::<String>()),
        Cell::Real(real) => format!("{real:?}"),
        Cell::Text(text) => format!("{text:?}"),
        Cell::Event(None) => "never triggered".to_owned(),
        Cell::Event(Some(time)) => format!("triggered at {time}"),
    }
}

/// A Verilog literal: hexadecimal if every bit is known, with the decimal value where that reads differently.
fn show_bits(bits: &str) -> String {
    let width = bits.len();
    if width == 1 {
        return bits.to_owned();
    }
    if bits.contains(['x', 'z']) {
        return format!("{width}'b{bits}");
    }
    let nibble = |digits: &[u8]| digits.iter().fold(0, |value, digit| 2 * value + usize::from(digit - b'0'));
    let hex: String = bits.as_bytes().rchunks(4).rev().map(|n| char::from(b"0123456789abcdef"[nibble(n)])).collect();
    match u64::from_str_radix(bits, 2) {
        Ok(value) if value > 9 => format!("{width}'h{hex} ({value})"),
        _ => format!("{width}'h{hex}"),
    }
}
