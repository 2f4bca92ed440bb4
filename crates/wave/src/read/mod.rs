//! A streaming VCD reader that holds only the current values.
//!
//! The `vcd` crate's parser allocates for every vector and refuses scope and variable types that simulators write.

mod declarations;
mod tokens;

use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;

pub(crate) use self::declarations::Declaration;
use self::tokens::Tokens;
use crate::{Time, Timescale};

/// Why a VCD could not be read.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot read {file}: {source}")]
    Io { file: String, source: io::Error },
    #[error("{file}:{line}: {problem}")]
    Malformed { file: String, line: u64, problem: String },
}

/// What one identifier code holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Where its digits (`0`, `1`, `x`, `z`) lie in `Reader::digits`, most significant first.
    Bits(Range<usize>),
    Real(f64),
    Text(String),
    /// The last trigger.
    Event(Option<Time>),
}

/// Identifier codes, by table for the one- and two-character codes that nearly every change uses.
struct Codes {
    short: Vec<Option<u32>>,
    long: HashMap<Vec<u8>, u32>,
}

impl Codes {
    fn short_index(code: &[u8]) -> Option<usize> {
        match *code {
            [a] => Some(usize::from(a)),
            [a, b] => Some(usize::from(a) | usize::from(b) << 8),
            _ => None,
        }
    }

    #[inline]
    fn get(&self, code: &[u8]) -> Option<usize> {
        let cell = Self::short_index(code).map_or_else(|| self.long.get(code).copied(), |index| self.short[index]);
        cell.map(|cell| cell as usize)
    }

    fn insert(&mut self, code: &[u8], cell: usize) {
        match Self::short_index(code) {
            Some(index) => self.short[index] = Some(cell as u32),
            None => drop(self.long.insert(code.to_vec(), cell as u32)),
        }
    }
}

pub(crate) struct Reader<R> {
    tokens: Tokens<R>,
    codes: Codes,
    /// The value of the change being read.
    value: Vec<u8>,
    /// Inside `$dumpvars` or its like, where an event's entry is not a trigger.
    listing: bool,
    /// Verilator wrote the file, and so declared its parameters as wires.
    from_verilator: bool,
    /// For each cell, whether it was written after the first time that wrote any.
    rewritten: Vec<bool>,
    first_written: Option<Time>,
    pub(crate) timescale: Timescale,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) cells: Vec<Cell>,
    pub(crate) digits: Vec<u8>,
    /// The time whose changes were applied last.
    pub(crate) now: Time,
    /// The time of the changes that come next, until the file ends.
    pub(crate) next: Option<Time>,
}

impl<R: Read> Reader<R> {
    /// Reads the header. Every value starts unknown.
    pub(crate) fn new(file: &str, input: R) -> Result<Self, ReadError> {
        let mut reader = Self {
            tokens: Tokens::new(file, input),
            codes: Codes { short: vec![None; 1 << 16], long: HashMap::new() },
            value: Vec::new(),
            listing: false,
            from_verilator: false,
            rewritten: Vec::new(),
            first_written: None,
            timescale: Timescale::NS,
            declarations: Vec::new(),
            cells: Vec::new(),
            digits: Vec::new(),
            now: Time::ZERO,
            next: Some(Time::ZERO),
        };
        reader.read_header()?;
        reader.rewritten.resize(reader.cells.len(), false);
        Ok(reader)
    }

    /// Applies all changes of the next time, and names each cell written.
    pub(crate) fn step(&mut self, mut written: impl FnMut(usize)) -> Result<(), ReadError> {
        self.now = self.next.take().unwrap_or(self.now);
        while self.tokens.advance()? {
            let token = self.tokens.current();
            match token[0] {
                b'#' => {
                    let time = self.timestamp()?;
                    if time > self.now {
                        self.next = Some(time);
                        break;
                    }
                }
                b'$' => match token {
                    b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => self.listing = true,
                    b"$end" => self.listing = false,
                    _ => drop(self.tokens.until_end()?),
                },
                _ => written(self.change()?),
            }
        }
        Ok(())
    }

    /// Whether a cell that has been read to the end may be a parameter in the guise of a wire.
    pub(crate) fn may_be_parameter(&self, cell: usize) -> bool {
        self.from_verilator && !self.rewritten[cell]
    }

    fn timestamp(&self) -> Result<Time, ReadError> {
        let text = &self.tokens.current()[1..];
        let push = |ticks: u64, &byte: &u8| ticks.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into());
        let ticks = text.iter().try_fold(0, push).filter(|_| !text.is_empty());
        let time = self.timescale.time(ticks.ok_or_else(|| self.tokens.unexpected("a time"))?);
        if time < self.now {
            return Err(self.tokens.error(format!("time goes back from {} to {time}", self.now)));
        }
        Ok(time)
    }

    fn change(&mut self) -> Result<usize, ReadError> {
        let token = self.tokens.current();
        let form = token[0].to_ascii_lowercase();
        let scalar = !matches!(form, b'b' | b'r' | b's');
        if scalar && digit(form).is_none() {
            return Err(self.tokens.unexpected("a time or a value change"));
        }
        self.value.clear();
        self.value.extend_from_slice(if scalar { &token[..1] } else { &token[1..] });
        let attached = scalar && token.len() > 1;
        if !attached && !self.tokens.advance()? {
            return Err(self.tokens.error("the file ends in the middle of a value change"));
        }
        let code = &self.tokens.current()[usize::from(attached)..];
        let Some(cell) = self.codes.get(code) else {
            return Err(self.tokens.error(format!("no variable has the identifier code `{}`", tokens::excerpt(code))));
        };
        self.store(cell, form).ok_or_else(|| {
            let name = self.declarations.iter().find(|declaration| declaration.cell == cell).map_or("", |d| &d.path);
            self.tokens.error(format!("`{}` is not a value that `{name}` can hold", tokens::excerpt(&self.value)))
        })?;
        self.rewritten[cell] |= *self.first_written.get_or_insert(self.now) < self.now;
        Ok(cell)
    }

    fn store(&mut self, cell: usize, form: u8) -> Option<()> {
        match (&mut self.cells[cell], form) {
            (Cell::Bits(_), b'r' | b's') => return None,
            (Cell::Bits(range), _) => store_digits(&mut self.digits[range.clone()], &self.value)?,
            (Cell::Real(real), b'r') => *real = str::from_utf8(&self.value).ok()?.parse().ok()?,
            (Cell::Real(real), _) => {
                *real = self.value.first().filter(|&&b| digit(b) == Some(b'x')).map(|_| f64::NAN)?
            }
            (Cell::Text(text), _) => *text = String::from_utf8_lossy(&self.value).into_owned(),
            (Cell::Event(_), _) if self.listing => {}
            (Cell::Event(last), _) => *last = Some(self.now),
        }
        Some(())
    }
}

/// One of the four states. VHDL's nine, which Vivado may write, fold into them.
#[inline]
fn digit(byte: u8) -> Option<u8> {
    match byte {
        b'0' | b'1' => Some(byte),
        b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(b'x'),
        b'z' | b'Z' => Some(b'z'),
        b'l' | b'L' => Some(b'0'),
        b'h' | b'H' => Some(b'1'),
        _ => None,
    }
}

/// A short value is extended with zeros, or with its first digit if that is `x` or `z`.
#[inline]
fn store_digits(digits: &mut [u8], value: &[u8]) -> Option<()> {
    let first = digit(*value.first()?)?;
    let (surplus, value) = value.split_at(value.len().saturating_sub(digits.len()));
    let (padding, rest) = digits.split_at_mut(digits.len() - value.len());
    padding.fill(if first == b'1' { b'0' } else { first });
    for (to, &from) in rest.iter_mut().zip(value) {
        *to = digit(from)?;
    }
    surplus.iter().all(|&byte| byte == b'0').then_some(())
}
