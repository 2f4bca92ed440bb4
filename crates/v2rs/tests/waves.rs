//! `--wave`, the `$dump` tasks and `diff`.

mod common;

use common::{Folder, history};

const COUNTER: &str = "`timescale 1ns/1ns
module counter(input clk, output reg [0:3] count); always @(posedge clk) count <= count + 1; endmodule
module tb;
    reg clk = 0; wire [3:0] n; real r = 0.5; reg [99:0] wide = 0; reg [7:0] memory [0:3];
    counter dut(clk, n);
    initial begin repeat (8) #5 clk = !clk; wide = 100'd1 << 99; r = 2.25; #5 $finish; end
    `ifdef DUMP
    initial begin #12 $dumpfile(\"own.vcd\"); $dumpvars(0, dut); #5 $dumpoff; #10 $dumpon; end
    `endif
endmodule";

#[test]
fn a_waveform_holds_every_signal_under_its_hierarchy() {
    let folder = Folder::with(&[("tb.v", COUNTER)]);
    folder.run("sim tb.v --wave out/all.vcd --gtkw").exits(0).prints("");
    let vcd = folder.read("out/all.vcd");
    assert_eq!(history(&vcd, "count"), "0:0 5:1 15:10 25:11 35:100");
    assert_eq!(history(&vcd, "n"), history(&vcd, "count"));
    assert_eq!(history(&vcd, "wide"), format!("0:0 40:1{}", "0".repeat(99)));
    assert!(history(&vcd, "r").ends_with(" 40:2.25"), "{vcd}");
    assert!(vcd.contains("$scope module dut") && vcd.contains("count [0:3]") && vcd.ends_with("#45\n"), "{vcd}");
    assert!(folder.read("out/all.gtkw").contains("tb.n[3:0]"));

    folder.run("sim tb.v --wave all.fst").exits(0);
    assert_eq!(
        std::fs::read(folder.path("all.fst")).unwrap()[..9],
        [0, 0, 0, 0, 0, 0, 0, 1, 73],
        "an FST header block"
    );
}

#[test]
fn signals_and_a_window_narrow_it() {
    let folder = Folder::with(&[("tb.v", COUNTER)]);
    folder.run("sim tb.v --wave out.vcd --signals dut,!clk --from 12ns --to 25ns").exits(0);
    let vcd = folder.read("out.vcd");
    assert_eq!((history(&vcd, "count").as_str(), vcd.matches("$var").count()), ("12:1 15:10 25:11", 1));
    folder.run("sim tb.v --wave out.vcd --signals cuont").exits(2).says("cuont matches no signal");
    folder.run("sim tb.v --wave out.vcd --from 2us --to 1us").exits(2);
    folder.run("sim tb.v --wave out.gtkw --gtkw").exits(2).says("a .vcd or .fst file");
    folder.run("sim tb.v --wave out.vcd --depth 0").exits(2).says("1 or more");
    folder.run("sim tb.v --wave tb.v").exits(2).says("would overwrite");
    assert_eq!((folder.read("out.vcd"), folder.read("tb.v")), (vcd, COUNTER.to_owned()));
}

/// Icarus writes the same changes for this testbench.
#[test]
fn the_dump_tasks_choose_file_signals_and_times() {
    let folder = Folder::with(&[("tb.v", COUNTER)]);
    folder.run("sim tb.v -D DUMP").exits(0).prints("").says("own.vcd");
    let vcd = folder.read("own.vcd");
    assert_eq!(history(&vcd, "count"), "12:1 15:10 17:x 27:11 35:100");
    assert_eq!(vcd.matches("$var").count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_fails_the_run() {
    Folder::with(&[("tb.v", COUNTER)]).run("sim tb.v --wave /dev/full").exits(1).says("cannot write /dev/full");
}

#[test]
fn diff_compares_values_and_names_the_first_difference() {
    let vcd = |unit: &str, changes: &str| {
        format!(
            "$timescale {unit} $end $scope module t $end $var wire 2 ! v $end $upscope $end $enddefinitions $end {changes}\n"
        )
    };
    let folder = Folder::with(&[
        ("a.vcd", &vcd("1ns", "#0 b0 ! #5 b10 ! #9")),
        ("same.vcd", &vcd("1ps", "#0 b00 ! #5000 b10 ! #9000")),
        ("other.vcd", &vcd("1ns", "#0 bx ! #5 b11 ! #9")),
        ("broken.vcd", "module m;"),
    ]);
    folder.run("diff a.vcd same.vcd").exits(0);
    let report = folder.run("diff a.vcd other.vcd --unknown zero --gtkw view.gtkw").exits(1).stdout;
    assert!(report.contains("5ns") && report.contains("t.v"), "{report}");
    assert!(folder.read("view.gtkw").contains("other.vcd"));
    folder.run("diff a.vcd other.vcd --unknown any --to 4ns").exits(0);
    folder.run("diff a.vcd broken.vcd").exits(2).says("broken.vcd");
    folder.run("diff a.vcd absent.vcd").exits(2).says("absent.vcd");
}
