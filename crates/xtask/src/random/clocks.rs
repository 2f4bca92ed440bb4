//! The root clocks, and those that logic makes of them.

use super::module::Module;
use super::signal::{Kind, Signal, pick, round};
use super::style::Style;

/// One bit that is free of glitches and starts low, unless it is inverted.
#[derive(Clone)]
pub struct Clock {
    pub name: String,
    /// The round in which it changes.
    pub round: u32,
    pub inverted: bool,
}

/// An edge that is safe to wait for.
pub struct Edge {
    pub event: String,
    /// What must come before the statement. A four-state simulator sees an edge from x at time zero.
    pub guard: &'static str,
}

impl Clock {
    pub fn roots(style: Style) -> Vec<Clock> {
        let second = if style.second_clock { "clk_b" } else { "clk_a" };
        ["clk_a", "clk_a", second].map(|name| Clock { name: name.into(), round: 0, inverted: false }).into()
    }

    pub fn edge(&self, rising: bool) -> Edge {
        let event = format!("{} {}", if rising { "posedge" } else { "negedge" }, self.name);
        Edge { event, guard: if rising == self.inverted { "if (running) " } else { "" } }
    }
}

impl Module {
    pub fn derived_clock(&mut self) {
        let source = pick(&mut self.rng, &self.clocks).clone();
        let name = self.name("clk");
        let Edge { event, guard } = source.edge(true);
        let mut clock = Clock { name: name.clone(), round: source.round, inverted: false };
        match self.rng.u8(if self.style.falling_edges { 0 } else { 2 }..5) {
            0 => {
                clock.inverted = !source.inverted;
                self.declare(format!("wire [0:0] {name} = ~{};", source.name));
            }
            1 if !source.inverted => {
                let Edge { event, guard } = source.edge(false);
                let enable = self.clocked_writer(&source).condition();
                self.declare(format!("reg {name}_on = 0; wire [0:0] {name} = {} & {name}_on;", source.name));
                self.item(format!("always @({event}) {guard}{name}_on <= {enable};"));
            }
            2 => {
                self.declare(format!("reg [0:0] {name} = 0;"));
                self.item(format!("always @({event}) {guard}{name} = !{name};"));
            }
            3 => {
                clock.round += 1;
                let bit = self.rng.u8(..3);
                self.declare(format!("reg [2:0] {name}_count = 0; wire [0:0] {name} = {name}_count[{bit}];"));
                self.item(format!("always @({event}) {guard}{name}_count <= {name}_count + 1;"));
            }
            _ => {
                clock.round += 1;
                self.declare(format!("reg [0:0] {name} = 0;"));
                self.item(format!("always @({event}) {guard}{name} <= !{name};"));
            }
        }
        self.add(&Signal::new(name, Kind::Active, 1, round(clock.round)));
        self.clocks.extend([clock.clone(), clock]);
    }
}
