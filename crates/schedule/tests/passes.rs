//! Each optimisation takes effect. That it keeps the results is tested against Icarus, in the `v2rs` crate.

use v2rs_diagnostics::{Diagnostics, SourceMap};
use v2rs_ir::StmtKind;
use v2rs_schedule::{Options, Schedule};

const COUNTERS: &str = "logic [9:0] h, v; always @(posedge clk) begin h <= h + 1; if (h == 799) v <= v + 1; end";

fn schedule_with(body: &str, options: Options) -> Schedule {
    let text = format!("module top(input clk, input [3:0] d, output logic [15:0] y);\n{body}\nendmodule\n");
    let (mut sources, mut diagnostics) = (SourceMap::default(), Diagnostics::default());
    let tree = v2rs_syntax::parse_text("top.sv", &text, &mut sources, &mut diagnostics);
    let top = v2rs_elaborate::Options { top: "top".into(), ..v2rs_elaborate::Options::default() };
    let design = v2rs_elaborate::elaborate(&tree, &sources, &top, &mut diagnostics).design;
    let options = Options { clocks: vec![design.ports[0].signal], board: true, ..options };
    let schedule = v2rs_schedule::build(design, &options, &mut diagnostics);
    assert!(!diagnostics.has_errors(), "{text}\n{diagnostics:?}");
    schedule
}

fn schedule(body: &str) -> Schedule {
    schedule_with(body, Options::default())
}

fn stores(schedule: &Schedule, name: &str) -> bool {
    schedule.stored.iter().any(|&signal| schedule.design.signals[signal].name == name)
}

fn uses_queue(body: &str) -> bool {
    let (schedule, mut found) = (schedule(body), false);
    let routines = schedule.design.routines.values().map(|routine| &routine.body);
    for stmt in schedule.blocks.iter().map(|block| &block.body).chain(routines).flatten() {
        stmt.walk(&mut |stmt| found |= matches!(stmt.kind, StmtKind::NonBlocking { .. }));
    }
    found
}

#[test]
fn only_costly_code_with_quiet_inputs_gets_a_guard() {
    let is_guarded = |input: &str, turns: u32| {
        let logic = format!("always_comb begin y = 0; for (int i = 0; i < {turns}; i++) y = y * 3 + {input}; end");
        schedule(&format!("{COUNTERS} {logic}")).logic.iter().any(|group| group.guard.is_some())
    };
    assert_eq!([is_guarded("v", 32), is_guarded("v", 1), is_guarded("h", 32)], [true, false, false]);
}

#[test]
fn few_writes_need_the_queue() {
    assert!(!uses_queue("always @(posedge clk) begin y = y + 1; if (d[0]) y <= 0; end"));
    assert!(!uses_queue("task step; y <= y + 1; endtask always @(posedge clk) step;"));
    assert!(uses_queue("always @(posedge clk) begin y = y + 1; for (int i = 0; i < d; i++) y[i] <= 0; end"));
}

#[test]
fn only_a_cycle_of_blocks_needs_a_copy() {
    let stages = "always @(posedge clk) a <= d; always @(posedge clk) b <= a;";
    let cycle = "always @(posedge clk) c <= y + b; always @(posedge clk) y <= c;";
    let schedule = schedule(&format!("logic [15:0] a, b, c; {stages} {cycle}"));
    assert_eq!(["a", "b", "c", "y"].iter().filter(|name| stores(&schedule, &format!("{name}_old"))).count(), 1);
}

#[test]
fn a_bus_that_a_loop_picks_apart_is_never_put_together() {
    let parts = "wire [15:0] bus; for (genvar g = 0; g < 4; g++) assign bus[4 * g +: 4] = d + g;";
    let picks = "always_comb begin y = 0; for (int i = 0; i < 4; i++) if (d[i]) y = bus[4 * i +: 4]; end";
    assert!(!stores(&schedule(&format!("{parts} {picks}")), "bus"));
    assert!(stores(&schedule(&format!("{parts} assign y = bus[d +: 4];")), "bus"));
}

#[test]
fn logic_behind_unread_outputs_goes() {
    let body = format!("{COUNTERS} assign y = v;");
    assert!(stores(&schedule(&body), "h"));
    assert!(!stores(&schedule_with(&body, Options { outputs_unread: true, ..Options::default() }), "h"));
}

#[test]
fn an_array_parameter_becomes_a_table() {
    let words: Vec<String> = (0..64).map(|word| (3 * word).to_string()).collect();
    let body = format!("localparam logic [7:0] ROM [64] = '{{{}}}; assign y = ROM[{{d, 2'd1}}];", words.join(", "));
    let tables = schedule(&body).tables;
    assert_eq!(tables.values().map(|table| (table.len(), table[5].to_u64())).collect::<Vec<_>>(), [(64, Some(15))]);
}
