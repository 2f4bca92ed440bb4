//! Clocked blocks, with their registers, memories and resets.

use super::clocks::{Clock, Edge};
use super::expression::{Function, Writer};
use super::module::Module;
use super::signal::{BETWEEN_EDGES, Kind, Phases, Range, Signal, literal, pick, round};
use super::statement::operator;

/// A clocked block whose variables are declared, and whose code is still to be written.
pub struct Block {
    clock: Clock,
    rising: bool,
    reset: Option<Reset>,
    targets: Vec<Signal>,
}

/// An asynchronous reset.
struct Reset {
    event: String,
    condition: String,
    /// When its writes land.
    changes: Phases,
}

impl Module {
    pub fn clocked_writer(&mut self, clock: &Clock) -> Writer {
        self.writer(|signal| signal.kind == Kind::Register || signal.changes & round(clock.round) == 0)
    }

    pub fn plan_block(&mut self) -> Block {
        let clock = pick(&mut self.rng, &self.clocks).clone();
        let reset = self.reset(&clock);
        let changes = round(clock.round + 1) | reset.as_ref().map_or(0, |reset| reset.changes);
        let mut targets: Vec<Signal> = (0..self.rng.u8(1..4)).map(|_| self.register(changes)).collect();
        if self.rng.u8(..3) == 0 {
            let temporary = self.signal("t", Kind::Active, round(clock.round));
            self.variable(&temporary);
            targets.insert(0, temporary);
        }
        if self.rng.u8(..3) == 0 {
            targets.push(self.memory(changes));
        }
        Block { clock, rising: !self.style.falling_edges || self.rng.u8(..4) != 0, reset, targets }
    }

    fn register(&mut self, changes: Phases) -> Signal {
        let mut register = self.signal("r", Kind::Register, changes);
        if self.rng.u8(..4) == 0 {
            // Its width differs from instance to instance. Selects stay inside the least.
            register.bits = Range::plain(register.width());
            self.declare(format!("reg [EXTRA + {}:0] {} = ~0;", register.width() - 1, register.name));
            self.add(&register);
        } else {
            self.variable(&register);
        }
        register
    }

    fn memory(&mut self, changes: Phases) -> Signal {
        let mut memory = self.signal("m", Kind::Register, changes);
        let depth = *pick(&mut self.rng, &[2, 4, 5, 8, 16, 19]);
        let words = Range { ascending: self.rng.bool(), ..Range::random(&mut self.rng, depth) };
        memory.words = Some(words);
        let (name, low, end) = (&memory.name, words.low, words.low + depth as i32);
        let step = literal(&mut self.rng, memory.width(), false);
        self.declare(format!("reg {};", memory.declarator()));
        self.item(format!(
            "initial begin : fill_{name} integer i; for (i = {low}; i < {end}; i = i + 1) {name}[i] = i * {step}; end"
        ));
        self.add(&memory);
        memory
    }

    fn reset(&mut self, clock: &Clock) -> Option<Reset> {
        let (edge, name, changes) = match self.rng.u8(..8) {
            0 | 1 => ("posedge", "rst".to_owned(), BETWEEN_EDGES),
            2 => {
                let name = self.name("rst_n");
                self.declare(format!("wire {name} = !rst;"));
                ("negedge", name, BETWEEN_EDGES)
            }
            3 if clock.round == 0 => {
                let name = self.name("clear");
                self.declare(format!("reg {name} = 0;"));
                self.item(format!("always @(posedge clk_a) {name} <= noise[2:0] == 0;"));
                ("posedge", name, round(2))
            }
            _ => return None,
        };
        let condition = if edge == "posedge" { name.clone() } else { format!("!{name}") };
        Some(Reset { event: format!("{edge} {name}"), condition, changes })
    }

    pub fn clocked_block(&mut self, block: &Block) {
        let Edge { event, guard } = block.clock.edge(block.rising);
        let mut writer = self.clocked_writer(&block.clock);
        writer.readable.extend(block.targets.iter().cloned());
        if self.rng.u8(..5) == 0 {
            self.peeking_function(&mut writer);
        }
        let mut body = String::new();
        for target in &block.targets {
            // A bare variable makes the swaps and cycles that the order of blocks must respect.
            let value = match self.rng.u8(..5) {
                0 => continue,
                1 => writer.variable().name,
                _ => writer.live_value(),
            };
            body += &format!("{} {} {value}; ", writer.vector(target), operator(target));
        }
        let statements = writer.statements(&block.targets, 2);
        if self.rng.u8(..6) == 0 {
            let task = self.name("update");
            self.declare(format!("task {task}; {statements} endtask"));
            body += &format!("{task};");
        } else {
            body += &statements;
        }
        self.item(match &block.reset {
            Some(Reset { event: reset, condition, .. }) => {
                let clear = reset_branch(&mut writer, &block.targets);
                format!("always @({event} or {reset}) if ({condition}) begin {clear}end else {guard}begin {body} end")
            }
            None => format!("always @({event}) {guard}begin {body} end"),
        });
        self.second_port(block);
    }

    /// Gives one block a function that reads the module's signals.
    fn peeking_function(&mut self, writer: &mut Writer) {
        let (name, value) = (self.name("peek"), writer.live_value());
        self.declare(format!("function [23:0] {name}(input [23:0] mask); {name} = mask ^ ({value}); endfunction"));
        writer.functions.push(Function { name, inputs: 1 });
    }

    /// Writes a byte of the block's memory on the other edge.
    fn second_port(&mut self, block: &Block) {
        let memory = block.targets.iter().find(|target| target.words.is_some());
        let Some(memory) = memory.filter(|_| self.style.falling_edges) else { return };
        let Edge { event, guard } = block.clock.edge(!block.rising);
        let mut writer = self.clocked_writer(&block.clock);
        let width = memory.width().min(8);
        let byte = memory.bits.part(width * self.rng.u32(..memory.width() / width), width);
        let (condition, word, value) = (writer.condition(), writer.vector(memory), writer.value());
        self.item(format!("always @({event}) {guard}if ({condition}) {word}{byte} <= {value};"));
    }
}

fn reset_branch(writer: &mut Writer, targets: &[Signal]) -> String {
    let registers = targets.iter().filter(|target| target.kind == Kind::Register && target.words.is_none());
    registers
        .map(|target| format!("{} <= {}; ", target.name, literal(&mut writer.rng, target.width(), false)))
        .collect()
}
