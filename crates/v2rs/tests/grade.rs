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
