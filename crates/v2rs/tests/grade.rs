//! `v2rs grade`.

mod common;

use common::{Folder, repository};

/// A change to the solution, and the verdict that it earns.
const EDITS: [(&str, &str, &str); 14] = [
    ("", "", "pass"),
    ("// Basys3:", "// Mine:", "pass"),
    ("pixel_clk", "clk25", "pass"),
    ("h_cnt < BAR_WIDTH", "h_cnt <= 12'd127", "pass"),
    ("output wire       vsync\n", "output wire vsync, output wire led\n", "pass"),
    ("module pixel_gen", "module tb; bars_top dut(); endmodule\nmodule pixel_gen", "pass"),
    ("assign slow_clk =", "assign slow_clk", "error"),
    ("module bars_top", "module my_top", "error"),
    ("reg [11:0] colour;", "reg [11:0] colour; initial $system(\"true\");", "error"),
    ("H_SYNC = 96,\n    parameter H_BACK = 48", "H_SYNC = 95,\n    parameter H_BACK = 49", "fail"),
    ("V_SYNC = 2,\n    parameter V_BACK = 33", "V_SYNC = 3,\n    parameter V_BACK = 32", "fail"),
    ("12'h00f", "12'h00e", "fail"),
    ("reg [11:0] colour;", "reg [11:0] colour; reg r; always r = !r;", "fail"),
    ("reg [11:0] colour;", "reg [11:0] colour; always #0.001 $display(\"%500d\", 0);", "fail"),
];

const SOURCES: [&str; 4] = ["bars/bars_top.v", "bars/pixel_gen.v", "common/vga_ctrl.v", "common/clock_divisor.v"];

fn copy_lab(folder: &Folder, to: &str, edit: (&str, &str)) {
    for name in SOURCES {
        let text = std::fs::read_to_string(repository().join("verilog").join(name)).unwrap().replace('\r', "");
        folder.write(&format!("{to}/{name}"), text.replace(edit.0, edit.1));
    }
}

#[test]
fn thirty_copies_of_a_lab_each_get_their_verdict() {
    let testbench = "sources = ['../verilog']\ntop = 'bars_top'\nclocks = { clk = '100MHz' }\nframes = [1]
        signals = ['hsync', 'vga???', 'pixel_clk', 'timing.line']\nwindow = { to = '35us' }\nvga = { strict = true }";
    let folder = Folder::with(&[("staff/testbenches/bars.toml", testbench)]);
    copy_lab(&folder, "staff/verilog", ("", ""));
    folder.run("grade staff staff").exits(2).says("there is no snapshot");
    folder.run("test staff --update").exits(0);

    let mut expected = Vec::new();
    for (number, &(old, new, verdict)) in (1..=30).zip(EDITS.iter().cycle()) {
        // Half keep the solution's folders.
        let (old, new, verdict) = if number == 30 { ("vgaRed", "vga_red", "fail") } else { (old, new, verdict) };
        copy_lab(
            &folder,
            &format!("class/s{number:02}/{}", if number % 2 == 0 { "verilog" } else { "lab5/src" }),
            (old, new),
        );
        expected.push(format!("s{number:02},{verdict}"));
    }
    let ran = folder.run("grade staff --each class --timeout 900 --csv grades.csv").exits(1);
    let csv = folder.read("grades.csv");
    let verdicts: Vec<_> =
        csv.lines().skip(1).map(|row| row.split(',').take(2).collect::<Vec<_>>().join(",")).collect();
    assert_eq!(verdicts, expected, "\n{}", ran.stdout);
    assert_eq!(ran.stdout.lines().count(), 31);
    assert!(folder.read("staff/v2rs-out/s07/report.txt").contains("clock_divisor.v:15:"));
    assert!(folder.read("staff/v2rs-out/s10/report.txt").contains("bars_top.hsync"));

    // Beside a short time-out, a sound submission's verdict would depend on the machine's speed.
    let crawl = "reg [11:0] colour; integer n; always #0.001 repeat (9999) n = $random;";
    copy_lab(&folder, "slow/verilog", ("reg [11:0] colour;", crawl));
    folder.run("grade staff slow class/s07 --timeout 0.5 --csv grades.csv").exits(1);
    let csv = folder.read("grades.csv");
    assert!(csv.contains("slow,timeout,") && csv.contains("s07,error,"), "{csv}");
}

#[test]
fn the_staffs_verilog_testbench_and_snapshots_cannot_be_replaced_or_read() {
    let checker = "module tb; wire [1:0] y; adder dut(y); initial #1 if (y != 2) $error(\"y is %0d\", y); endmodule";
    let adder = |body: &str| format!("module adder(output reg [1:0] y); initial begin {body} end endmodule");
    let folder = Folder::with(&[
        ("staff/testbenches/sum.toml", "sources = ['tb.v', '../rtl']\ntop = 'tb'\nsignals = []"),
        ("staff/testbenches/tb.v", checker),
        ("staff/rtl/adder.v", &adder("y = 2;")),
        ("good/adder.v", &adder("y = 1 + 1;")),
        ("own_tb/adder.v", &adder("y = 3;")),
        ("own_tb/testbenches/tb.v", "module tb; initial $finish; endmodule"),
        ("copier/adder.v", "`include \"../staff/rtl/adder.v\""),
        ("=empty/readme.txt", ""),
    ]);
    folder.run("grade staff good").exits(0);
    folder.run("grade staff good own_tb copier =empty").exits(1);
    let csv = folder.read("staff/v2rs-out/grades.csv");
    let rows: Vec<_> = csv.lines().map(|row| row.split(',').take(5).collect::<Vec<_>>().join(" ")).collect();
    let expected = ["good pass 1 1 pass", "own_tb fail 0 1 fail", "copier error 0 1 error", "'=empty error 0 1 error"];
    assert_eq!(rows[1..], expected, "{csv}");
}

const REGISTER: &str = "module top(input clk, input d, output reg q, output seen);
    wire next = d; assign seen = 1; always @(posedge clk) q <= next; endmodule";

fn register_lab(testbench: &str) -> Folder {
    Folder::with(&[("staff/rtl/top.v", REGISTER), ("staff/testbenches/t.toml", testbench), ("same/top.v", REGISTER)])
}

#[test]
fn only_the_solutions_ports_are_expected_and_each_must_be_a_port() {
    let folder = register_lab(
        "sources = '../rtl'\nsignals = []\nstep = { at = '1ns', set = { d = 1 }, expect = { next = 1, seen = 1 } }",
    );
    folder.write("renamed/top.v", REGISTER.replace("next", "coming"));
    folder.write("reused/top.v", REGISTER.replace("= d", "= !d").replace("<= next", "<= !next"));
    folder.write("hidden/top.v", REGISTER.replace(", output seen);", "); wire seen;"));
    folder.run("grade staff same renamed reused").exits(0);
    assert!(folder.run("grade staff hidden").exits(1).stdout.contains("has no port `seen`"));
}

#[test]
fn a_fault_of_the_staff_grades_nobody() {
    for (keys, complaint) in [
        ("signals = []\nstep = { at = '1ns', expect = { sene = 1 } }", "did you mean `seen`?"),
        ("time = '1us'", "cannot read"),
    ] {
        let folder = register_lab(&format!("sources = '../rtl'\n{keys}"));
        folder.write("staff/snapshots/t.vcd", "<<<<<<< HEAD");
        folder.run("grade staff same").exits(2).prints("").says(complaint);
    }
    let folder = register_lab("sources = 'top.v'\ntime = '1us'");
    folder.write("staff/testbenches/top.v", REGISTER);
    folder.run("grade staff same").exits(2).says("no testbench checks");
}

#[test]
fn without_the_solution_an_empty_module_does_not_pass() {
    let folder = register_lab("sources = '../rtl'\ntop = 'top'\ntime = '1us'");
    folder.run("test staff --update").exits(0);
    std::fs::remove_dir_all(folder.path("staff/rtl")).unwrap();
    folder.write("empty/top.v", "module top; endmodule");
    folder.run("grade staff same").exits(0).says("has no solution");
    folder.run("grade staff empty").exits(1);
}

#[test]
fn a_submission_passes_only_if_the_staffs_testbench_gets_to_its_end() {
    let checker = "module tb; wire done; unit dut(done); initial begin wait (done); #1 $finish; end endmodule";
    let unit = |body: &str| format!("module unit(output reg done); initial begin {body} end endmodule");
    let folder = Folder::with(&[
        ("staff/testbenches/t.toml", "sources = ['tb.v', '../rtl']\nsignals = []"),
        ("staff/testbenches/tb.v", checker),
        ("staff/rtl/unit.v", &unit("#5 done = 1;")),
        ("good/unit.v", &unit("#7 done = 1; if (!done) $finish;")),
        ("stuck/unit.v", &unit("done = 0;")),
        ("quits/unit.v", &unit("$finish;")),
    ]);
    folder.run("grade staff good").exits(2).says("must name its `top`");
    folder.write("staff/testbenches/t.toml", "sources = ['tb.v', '../rtl']\ntop = 'tb'\nsignals = []");
    folder.run("grade staff good").exits(0).never_says("warning");
    assert!(folder.run("grade staff stuck").exits(1).stdout.contains("the testbench never gets here"));
    assert!(folder.run("grade staff quits").exits(1).stdout.contains("the submission ends the run"));

    folder.write("staff/testbenches/t.toml", "sources = ['..']\ntop = 'tb'\nsignals = []");
    folder.run("grade staff good").exits(1).says("each submission brings its own testbench");
}
