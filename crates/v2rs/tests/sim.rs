//! `sim` and `check`: arguments, how a run ends, and the exit status.

mod common;

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use common::{Folder, Ran};

fn testbench(body: &str) -> Folder {
    Folder::with(&[("tb.v", &format!("`timescale 1ns/1ns\nmodule tb;\n{body}\nendmodule\n"))])
}

#[test]
fn includes_macros_parameters_and_plusargs_reach_the_design() {
    let folder = testbench(
        "`include \"step.vh\"\nparameter P = 1; integer n = 0;
         initial begin if ($value$plusargs(\"n=%d\", n)) $display(\"%0d %0d %0d %0d %0d\", `STEP, `A, `B, P, n); end",
    );
    folder.write("inc/step.vh", "`define STEP 3\n");
    folder.run("sim tb.v -Iinc -D A -DB=5 -P P=7 +n=9").prints("3 1 5 7 9\n").exits(0);
    folder.run("sim +incdir+inc +define+A+B=5 +n=4 -GP=7 tb.v").prints("3 1 5 7 4\n").exits(0);
}

#[test]
fn a_run_without_finish_stops_at_the_default_and_says_so() {
    let folder = testbench("always #7_000_000 $display($time);");
    let ran = folder.run("sim tb.v").exits(0).says("stopped at 20ms").says("--time");
    assert_eq!(ran.stdout.split_whitespace().collect::<Vec<_>>(), ["7000000", "14000000"]);
    assert_eq!(folder.run("sim tb.v --time 35ms").never_says("stopped").stdout.lines().count(), 5);
}

#[test]
fn the_default_spares_a_finish_and_a_long_script() {
    let folder = testbench(
        "integer n = 0; always #1_000_000 begin n = n + 1; if (n == 5000) begin $display(n); $finish; end end",
    );
    assert_eq!(folder.run("sim tb.v").exits(0).stdout.trim(), "5000");
    let folder = testbench("reg c = 0; always #1_000_000 c = !c; initial #900_000_000 $display(\"late\");");
    folder.run("sim tb.v").prints("late\n").says("stopped at 1.8s");
}

#[test]
fn a_fatal_that_never_fires_is_not_waited_for() {
    let source =
        "module tb; reg c = 0; always #1000 c = !c; initial if ($test$plusargs(\"bad\")) $fatal(1, \"no\"); endmodule";
    let folder = Folder::with(&[("tb.sv", source)]);
    folder.run("sim tb.sv").exits(0).says("stopped at 20ms");
    folder.run("sim tb.sv +bad").exits(1);
}

#[test]
fn a_run_with_nothing_left_to_do_ends_with_its_final_blocks() {
    let source = "module tb; initial #70 $display(\"last\"); final $display(\"final\"); endmodule";
    Folder::with(&[("tb.sv", source)]).run("sim tb.sv").prints("last\nfinal\n").says("stopped at 70ns").exits(0);
}

#[test]
fn refusals_exit_with_2_and_print_nothing() {
    let folder = testbench("wire w = ;");
    folder.run("sim tb.v").exits(2).prints("").says("tb.v:3:");
    folder.run("check tb.v").exits(2).prints("").says("wire w = ;");
    folder.run("sim absent.v").exits(2).says("absent.v");
    folder.run("sim tb.v --time 5").exits(2).says("is not a time");
    testbench("initial $system(\"echo\");").run("sim tb.v").exits(2).says("$system");
}

#[test]
fn warnings_can_be_fatal_or_silent() {
    let folder = Folder::with(&[("l.v", "module l(input e, d, output reg q); always @* if (e) q = d; endmodule")]);
    folder.run("check l.v").exits(0).says("warning[latch]");
    folder.run("check l.v --strict").exits(2).says("error[latch]");
    folder.run("sim l.v --strict").exits(2);
    folder.run("check l.v --strict --allow latch").exits(0).never_says("latch");
    folder.run("check l.v --allow syntax").exits(2).says("the warnings and notes are");
}

#[test]
fn check_needs_no_compiler() {
    Ran::of(testbench("initial $finish;").command(["check", "tb.v"]).env("RUSTC", "no-such-rustc")).exits(0);
}

#[test]
fn an_instant_that_never_ends_names_its_limit_and_line() {
    for body in ["reg r = 0; always r = !r;", "reg e = 0; wire w = e & !w; initial begin #1 e = 1; #1 $display(w); end"]
    {
        let ran = testbench(body).run("sim tb.v").says("tb.v:3").says("limit");
        assert!(matches!(ran.status, Some(1 | 2)), "{ran:?}");
    }
}

const ENDLESS: &str = "reg clk = 0; reg [63:0] n = 1; always #5 clk = !clk; always @(posedge clk) n <= n + 1;
    initial begin $display(\"started\"); wait (n == 0) $finish; end";

#[test]
fn a_time_out_fails_the_run_and_keeps_its_output() {
    let folder = testbench(ENDLESS);
    // A busy machine may use up a short time-out before the design has started.
    let mut runs = [0.5, 5.0, 50.0].into_iter().map(|seconds| folder.run(&format!("sim tb.v --timeout {seconds}")));
    runs.find(|ran| !ran.stdout.is_empty()).unwrap().exits(1).prints("started\n").says("time-out");
}

/// Starts an endless run, and returns once its first line has arrived.
fn started(folder: &Folder, arguments: &str) -> std::process::Child {
    let mut command = folder.command(arguments.split(' '));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "started\n");
    child
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_a_valid_waveform() {
    let folder = testbench(ENDLESS);
    let child = started(&folder, "sim tb.v --wave out.vcd");
    assert!(std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    Ran::from(child.wait_with_output().unwrap()).exits(1).says("interrupted at");
    folder.run("diff out.vcd out.vcd").exits(0);
    assert!(common::history(&folder.read("out.vcd"), "clk").starts_with("0:0 5:1 10:0"));
}

#[test]
fn a_killed_run_spares_the_old_waveform_and_leaves_no_process() {
    let folder = testbench(ENDLESS);
    folder.write("out.vcd", "old");
    let mut child = started(&folder, "sim tb.v --wave out.vcd --to 1us");
    let children = std::fs::read_dir(format!("/proc/{}/task", child.id())).into_iter().flatten().flatten();
    let simulation: String =
        children.filter_map(|task| std::fs::read_to_string(task.path().join("children")).ok()).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("out.vcd"), "old");
    // Only Linux tells of the simulation's process. One that has ended has no program.
    while !simulation.is_empty() && std::fs::read_link(format!("/proc/{}/exe", simulation.trim())).is_ok() {
        std::thread::yield_now();
    }
}

#[test]
fn a_reader_that_leaves_ends_the_run() {
    let folder = testbench("initial begin forever #1 $display(\"started\"); $finish; end");
    let mut child = started(&folder, "sim tb.v");
    drop(child.stdout.take());
    Ran::from(child.wait_with_output().unwrap()).exits(0).never_says("error");
}

#[test]
fn a_random_start_shows_a_missing_reset() {
    let folder = testbench("reg [63:0] unset; reg [7:0] set = 5; initial $display(\"%0d %0d\", set, unset);");
    folder.run("sim tb.v").prints("5 0\n");
    let [first, again, other] =
        [1, 1, 2].map(|seed| folder.run(&format!("sim tb.v --init random --seed {seed}")).stdout);
    assert!(first.starts_with("5 ") && first != "5 0\n" && first == again && first != other, "{first}{other}");
}

#[test]
fn a_final_block_sees_the_time_of_the_last_event() {
    let folder =
        Folder::with(&[("tb.sv", "module tb; initial #70 $display(1'b1); final $display(\"%0d\", $time); endmodule")]);
    folder.run("sim tb.sv").prints("1\n70\n").says("stopped at 70ns").exits(0);
}
