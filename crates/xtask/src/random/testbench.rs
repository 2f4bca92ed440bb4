//! A whole random design: a hierarchy, and the testbench at its top.

use fastrand::Rng;

use super::module::Module;
use super::signal::{ANY_PHASE, BETWEEN_EDGES, Kind, Signal, literal, pick, round};
use super::style::Style;

/// The module that the testbench instantiates.
pub const OUTER_MODULE: &str = "outer";

/// The clocks change at multiples of this time. Each other process has one of the times between to itself.
const STRIDE: u32 = 8;
const INPUT_SLOT: u32 = 1;
const RESET_SLOT: u32 = 2;
const THREAD_SLOTS: [u32; 2] = [3, 4];
const PRINT_SLOT: u32 = 7;

/// The Verilog of a design whose top module is `tb`.
pub fn design(seed: u64, size: usize) -> String {
    let mut rng = Rng::with_seed(seed);
    let style = Style::random(&mut rng);
    let (inner_text, inner) = rng.bool().then(|| Module::unit(rng.fork(), style, "inner", size / 2 + 1, None)).unzip();
    let (outer_text, outer) = Module::unit(rng.fork(), style, OUTER_MODULE, size, inner.as_ref());

    let mut tb = Module::new(rng.fork(), style);
    // Long pauses leave the clocks to the fused loop.
    let pause = STRIDE * pick(&mut rng, &[1, 3, 17, 60]);
    tb.controls(pause);
    tb.inputs(pause);
    tb.fill(size, Some(&outer));
    THREAD_SLOTS[..rng.usize(..4).saturating_sub(1)].iter().for_each(|&slot| tb.thread(slot));
    let probes = if rng.bool() { tb.checksum() } else { tb.probes.clone() };
    tb.printer(&probes, pause);
    format!("`timescale 1ns / 1ns\n{}{outer_text}{}", inner_text.unwrap_or_default(), tb.text("tb"))
}

impl Module {
    fn controls(&mut self, pause: u32) {
        self.declare("localparam P = 8'd6, EXTRA = 2;".into());
        self.declare("reg clk_a = 0, clk_b = 0, rst = 0, running = 0;".into());
        let half_period = STRIDE * self.rng.u32(1..6);
        self.item(format!("always #{} clk_a = !clk_a;", 2 * STRIDE));
        let toggle = *pick(&mut self.rng, &["always", "initial forever"]);
        if self.style.second_clock {
            self.item(format!("{toggle} #{half_period} clk_b = ~clk_b;"));
        }
        let (held, released) = (STRIDE * self.rng.u32(1..9), pause * self.rng.u32(9..30));
        self.item(format!(
            "initial begin #{RESET_SLOT} running = 1; forever begin rst = 1; #{held} rst = 0; #{released}; end end"
        ));
    }

    fn inputs(&mut self, pause: u32) {
        let mut step = format!("pool = pool * 320'h{:x}5 + 1; pool = pool ^ pool >> 157;", self.rng.u128(..));
        for _ in 0..3 {
            let input = self.signal("s", Kind::Active, BETWEEN_EDGES);
            self.variable(&input);
            let (offset, corner) = (self.rng.u8(..20), literal(&mut self.rng, input.width(), false));
            let choice = format!("pool[{} +: 3]", self.rng.u8(..));
            step +=
                &format!(" {} = {choice} == 0 ? {corner} : {choice} == 1 ? ~320'h0 : pool >> {offset};", input.name);
        }
        self.declare("reg [319:0] pool = ~320'h0 / 7;".into());
        self.item(format!("initial begin #{INPUT_SLOT}; forever begin {step} #{pause}; end end"));
    }

    /// A process that waits in several ways. Every step ends in the process's own slot.
    fn thread(&mut self, slot: u32) {
        let at_edge = [self.signal("r", Kind::Register, round(1))];
        let between = [self.signal("s", Kind::Active, BETWEEN_EDGES)];
        self.variable(&at_edge[0]);
        self.variable(&between[0]);
        let mut body = String::new();
        for _ in 0..self.rng.u8(1..4) {
            body += *pick(
                &mut self.rng,
                &["", "wait (noise[1]); ", "@(noise); ", "repeat (noise[1:0]) @(negedge clk_a); "],
            );
            let edge = pick(&mut self.rng, &["posedge", "negedge"]);
            let sampled = self.writer_within(!round(0)).statements(&at_edge, 1);
            let delay = slot + STRIDE * self.rng.u32(..4);
            let driven = self.writer_within(ANY_PHASE).statements(&between, 1);
            body += &format!("@({edge} clk_a) {sampled} #{delay} {driven} ");
        }
        self.item(format!("initial begin #{slot}; forever begin {body}end end"));
        // Something must react to what the process writes.
        self.logic();
    }

    /// Sums a few signals, and leaves the rest to the removal of dead code.
    fn checksum(&mut self) -> Vec<String> {
        let mut writer = self.writer_within(!round(0));
        let recent = writer.readable.len().saturating_sub(8);
        writer.readable.drain(..recent);
        writer.readable.push(Signal::new("noise", Kind::Register, 32, round(1)));
        let terms: String = (0..4).map(|_| format!(" + {0} + ^{0}", writer.variable().name)).collect();
        self.declare("reg [63:0] sum = 0;".into());
        self.item(format!("always @(posedge clk_a) sum <= {{sum[62:0], sum[63]}}{terms};"));
        vec!["sum".into()]
    }

    fn printer(&mut self, probes: &[String], pause: u32) {
        let formats: String = probes.iter().map(|probe| format!(" {probe}=%h")).collect();
        let display = format!("$display(\"%0d{formats}\", $time, {});", probes.join(", "));
        let lines = if pause == STRIDE { 200 } else { 60 };
        self.item(format!(
            "initial begin #{PRINT_SLOT}; repeat ({lines}) begin {display} #{pause}; end $finish(0); end"
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::design;

    #[test]
    fn a_seed_names_one_design() {
        assert_eq!(design(7, 6), design(7, 6));
        assert_ne!(design(7, 6), design(8, 6));
    }

    #[test]
    fn designs_cover_the_constructs() {
        let text: String = (0..200).map(|seed| design(seed, 2 + seed as usize % 9)).collect();
        for construct in
            ["casez", " -: ", " ** ", ">>>", "generate for", "function", "wait (", "negedge rst_n", "_on <="]
        {
            assert!(text.contains(construct), "no design has `{construct}`");
        }
    }
}
