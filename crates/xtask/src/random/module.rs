//! The body of a random module, and the hierarchy.

use fastrand::Rng;

use super::clocks::Clock;
use super::expression::{Function, Writer};
use super::signal::{ANY_PHASE, BETWEEN_EDGES, Kind, Phases, Signal, literal, pick, round};
use super::style::Style;

/// What every module gets from the testbench, beside its data.
const CONTROLS: [&str; 4] = ["clk_a", "clk_b", "rst", "running"];

/// What the parent of a module needs to know.
pub struct Interface {
    name: String,
    inputs: Vec<Signal>,
    outputs: Vec<Signal>,
    /// Everything that a hierarchical name can print.
    probes: Vec<String>,
}

pub struct Module {
    pub rng: Rng,
    pub style: Style,
    pub signals: Vec<Signal>,
    pub functions: Vec<Function>,
    pub clocks: Vec<Clock>,
    pub probes: Vec<String>,
    declarations: Vec<String>,
    items: Vec<String>,
    names: usize,
}

impl Module {
    pub fn new(rng: Rng, style: Style) -> Self {
        let (signals, functions, probes, declarations, items) = Default::default();
        Module { rng, style, signals, functions, clocks: Clock::roots(style), probes, declarations, items, names: 0 }
    }

    /// A module with ports, which instantiates `child`.
    pub fn unit(rng: Rng, style: Style, name: &str, size: usize, child: Option<&Interface>) -> (String, Interface) {
        let mut module = Module::new(rng, style);
        let mut inputs = Vec::new();
        for changes in [BETWEEN_EDGES, BETWEEN_EDGES | round(1), !round(0)] {
            let input = module.signal("in", Kind::Active, changes);
            module.add(&input);
            inputs.push(input);
        }
        module.signals.push(Signal::new("P", Kind::Constant, 8, 0));
        module.fill(size, child);
        let outputs: Vec<Signal> = (0..2).map(|_| module.output()).collect();
        let ports = CONTROLS.iter().map(|name| format!("input {name}"));
        let ports = ports.chain(inputs.iter().map(|port| format!("input {}", port.declarator())));
        let ports: Vec<String> =
            ports.chain(outputs.iter().map(|port| format!("output {}", port.declarator()))).collect();
        let text = module.text(&format!("{name} #(parameter P = 8'd3, parameter EXTRA = 0) ({})", ports.join(", ")));
        (text, Interface { name: name.to_owned(), inputs, outputs, probes: module.probes })
    }

    /// Registers come first and their blocks last, so that every register can depend on all the logic.
    pub fn fill(&mut self, size: usize, child: Option<&Interface>) {
        self.parameter();
        self.noise();
        (0..self.rng.u8(..3)).for_each(|_| self.derived_clock());
        (0..self.rng.u8(..2)).for_each(|_| self.function());
        if self.style.widest > 64 && self.rng.u8(..4) == 0 {
            self.divider();
        }
        let blocks: Vec<_> = (0..self.rng.usize(1..=size / 2)).map(|_| self.plan_block()).collect();
        let mut instances = self.rng.u8(1..4);
        for left in (0..self.rng.usize(size / 2..=size)).rev() {
            self.logic();
            while let Some(child) = child.filter(|_| instances > 0 && (left == 0 || self.rng.bool())) {
                self.instance(child);
                instances -= 1;
            }
        }
        blocks.iter().for_each(|block| self.clocked_block(block));
    }

    pub fn text(&mut self, header: &str) -> String {
        // The order of items must not matter.
        self.rng.shuffle(&mut self.items);
        let lines: Vec<&str> = self.declarations.iter().chain(&self.items).map(String::as_str).collect();
        format!("module {header};\n    {}\nendmodule\n", lines.join("\n    "))
    }

    pub fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// A new signal of a random shape, not yet declared.
    pub fn signal(&mut self, prefix: &str, kind: Kind, changes: Phases) -> Signal {
        let (name, width) = (self.name(prefix), self.style.width(&mut self.rng));
        Signal::random(&mut self.rng, name, kind, width, changes)
    }

    /// Lets later code read a signal, and the testbench print it.
    pub fn add(&mut self, signal: &Signal) {
        self.probes.push(match signal.words {
            Some(words) => format!("{}[{}]", signal.name, words.low),
            None => signal.name.clone(),
        });
        self.signals.push(signal.clone());
    }

    pub fn declare(&mut self, text: String) {
        self.declarations.push(text);
    }

    /// Declares a variable with a first value, and adds it.
    pub fn variable(&mut self, signal: &Signal) {
        let first = literal(&mut self.rng, signal.width(), signal.signed);
        self.declare(format!("reg {} = {first};", signal.declarator()));
        self.add(signal);
    }

    pub fn wire(&mut self, signal: &Signal) {
        self.declare(format!("wire {};", signal.declarator()));
        self.add(signal);
    }

    pub fn item(&mut self, text: String) {
        self.items.push(text);
    }

    pub fn writer(&mut self, readable: impl Fn(&Signal) -> bool) -> Writer {
        let readable = self.signals.iter().filter(|signal| readable(signal)).cloned().collect();
        Writer::new(self.rng.fork(), self.style, readable, self.functions.clone())
    }

    /// A writer of code that reads only what changes in `phases`.
    pub fn writer_within(&mut self, phases: Phases) -> Writer {
        self.writer(|signal| signal.changes & !phases == 0)
    }

    pub fn continuous_writer(&mut self, phases: Phases) -> Writer {
        let mut writer = self.writer_within(phases);
        writer.continuous = true;
        writer
    }

    /// What a piece of logic may depend on. Most of it must be fit for a root clock to sample.
    pub fn logic_phases(&mut self) -> Phases {
        *pick(&mut self.rng, &[!round(0), !round(0), !round(0), !round(0), !round(0) & !round(1), ANY_PHASE])
    }

    fn parameter(&mut self) {
        let parameter = self.signal("K", Kind::Constant, 0);
        // The same operators, through the evaluator of constants.
        let known = self.signal("K", Kind::Active, 0);
        let first = literal(&mut self.rng, known.width(), known.signed);
        self.declare(format!("localparam {} = {first};", known.declarator()));
        let mut writer = self.writer(|signal| signal.kind == Kind::Constant);
        writer.readable.push(known);
        self.declare(format!("localparam {} = {};", parameter.declarator(), writer.value()));
        self.add(&parameter);
    }

    /// A shift register with feedback, which keeps the design moving between the testbench's steps.
    fn noise(&mut self) {
        self.declare(format!("reg [31:0] noise = {};", self.rng.clone().u16(1..)));
        self.item("always @(posedge clk_a) noise <= (noise >> 1) ^ (noise[0] ? 32'hedb88320 : 32'h0);".into());
        self.add(&Signal::new("noise", Kind::Register, 32, round(1)));
    }

    fn output(&mut self) -> Signal {
        let mut writer = self.continuous_writer(!round(0));
        let value = if self.rng.bool() { writer.variable().name } else { writer.live_value() };
        let output = self.signal("out", Kind::Active, writer.changes);
        self.item(format!("assign {} = {value};", output.name));
        output
    }

    fn instance(&mut self, child: &Interface) {
        let name = self.name("u");
        let mut ports: Vec<String> = CONTROLS.iter().map(|port| format!(".{port}({port})")).collect();
        for input in &child.inputs {
            let mut writer = self.continuous_writer(input.changes);
            // Icarus neither widens nor sign-extends an expression at a port, as the standard asks.
            let value =
                if self.rng.bool() { writer.variable().name } else { format!("$unsigned({})", writer.live_value()) };
            ports.push(format!(".{}({value})", input.name));
        }
        for output in &child.outputs {
            let mut wire = self.signal("w", Kind::Active, output.changes);
            if self.rng.u8(..4) != 0 {
                wire.bits.length = output.width();
            }
            self.wire(&wire);
            ports.push(format!(".{}({})", output.name, wire.name));
        }
        let parameters = match self.rng.bool() {
            true => format!("#(.P({}), .EXTRA({})) ", literal(&mut self.rng, 8, false), self.rng.u8(..40)),
            false => String::new(),
        };
        self.item(format!("{} {parameters}{name}({});", child.name, ports.join(", ")));
        self.probes.extend(child.probes.iter().map(|probe| format!("{name}.{probe}")));
    }
}
