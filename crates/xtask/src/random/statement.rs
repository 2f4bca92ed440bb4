//! Random procedural statements.

use super::expression::Writer;
use super::signal::{Kind, Signal, literal, pick};

/// `<=` or `=`, as the kind of the target demands.
pub fn operator(target: &Signal) -> &'static str {
    if target.kind == Kind::Register { "<=" } else { "=" }
}

impl Writer {
    /// A few statements that write `targets`.
    pub fn statements(&mut self, targets: &[Signal], depth: u32) -> String {
        let list: Vec<String> = (0..self.rng.u8(1..3)).map(|_| self.statement(targets, depth)).collect();
        format!("begin {} end", list.join(" "))
    }

    fn statement(&mut self, targets: &[Signal], depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.assignment(targets) };
        match self.rng.u8(..12) {
            0 | 1 => format!("if ({}) {}", self.condition(), self.statements(targets, depth)),
            2 | 3 => {
                let (condition, taken) = (self.condition(), self.statements(targets, depth));
                format!("if ({condition}) {taken} else {}", self.statement(targets, depth))
            }
            4 | 5 => self.case(targets, depth),
            6 => {
                let (target, complete) = (pick(&mut self.rng, targets), self.rng.bool());
                self.table(target, complete)
            }
            7 => self.for_loop(targets, depth),
            _ => self.assignment(targets),
        }
    }

    fn assignment(&mut self, targets: &[Signal]) -> String {
        let first = pick(&mut self.rng, targets);
        let second = pick(&mut self.rng, targets);
        // A blocking write to one part could move the index of the other, in an order that is not defined.
        let place = match first.name != second.name && first.kind == second.kind && self.rng.u8(..3) == 0 {
            true if first.kind == Kind::Register => format!("{{{}, {}}}", self.place(first), self.place(second)),
            true => format!("{{{}, {}}}", first.name, second.name),
            false => self.place(first),
        };
        format!("{place} {} {};", operator(first), self.value())
    }

    fn place(&mut self, target: &Signal) -> String {
        let vector = self.vector(target);
        match self.rng.u8(..12) {
            0..4 => vector + &self.select(target.bits),
            // A write that is out of range does nothing.
            4 => format!("{}[{}]", target.name, self.narrow(4)),
            _ => vector,
        }
    }

    fn case(&mut self, targets: &[Signal], depth: u32) -> String {
        let (subject, width) = self.narrow_with_width(3);
        let (keyword, digits) =
            *pick(&mut self.rng, &[("case", "01"), ("case", "01"), ("casez", "01?"), ("casex", "01x")]);
        let mut text = format!("{keyword} ({subject})");
        for _ in 0..self.rng.u8(1..4) {
            let labels: Vec<String> = (0..self.rng.u8(1..3)).map(|_| self.label(width, digits)).collect();
            text += &format!(" {}: {}", labels.join(", "), self.statement(targets, depth));
        }
        if self.rng.bool() {
            text += &format!(" default: {}", self.assignment(targets));
        }
        text + " endcase"
    }

    fn label(&mut self, width: u32, digits: &str) -> String {
        match self.rng.u8(..8) {
            0 => self.narrow(width),
            1 => self.rng.u8(..9).to_string(),
            _ => {
                let pattern: String = (0..width).map(|_| char::from(*pick(&mut self.rng, digits.as_bytes()))).collect();
                format!("{width}'b{pattern}")
            }
        }
    }

    /// A `case` of constants, as a ROM or a decoder is written.
    pub fn table(&mut self, target: &Signal, complete: bool) -> String {
        let write = format!("{} {}", self.vector(target), operator(target));
        let mut text = format!("case ({{{}, {}}})", self.narrow(3), self.narrow(3));
        for label in 0..self.rng.u32(8..=64) {
            if self.rng.u8(..8) != 0 {
                text += &format!(" {label}: {write} {};", literal(&mut self.rng, target.width(), false));
            }
        }
        if complete {
            text += &format!(" default: {write} {};", literal(&mut self.rng, target.width(), false));
        }
        text + " endcase"
    }

    fn for_loop(&mut self, targets: &[Signal], depth: u32) -> String {
        let target = pick(&mut self.rng, targets);
        let (label, counter) = (format!("loop{}", self.rng.u32(..)), format!("i{depth}"));
        let low = target.bits.low;
        let high = low + self.rng.u32(..target.width().min(12)) as i32;
        let header = match self.rng.bool() {
            true => format!("{counter} = {low}; {counter} <= {high}; {counter} = {counter} + 1"),
            false => format!("{counter} = {high}; {counter} >= {low}; {counter} = {counter} - 1"),
        };
        self.readable.push(Signal { signed: true, ..Signal::new(&counter, Kind::Constant, 32, 0) });
        let body = match self.rng.bool() {
            true => format!("{}[{counter}] {} {};", self.vector(target), operator(target), self.value()),
            false => self.statement(targets, depth),
        };
        self.readable.pop();
        format!("begin : {label} integer {counter}; for ({header}) {body} end")
    }
}
