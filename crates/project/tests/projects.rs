//! Finding the files, the top and the constraints.

mod common;

use common::load;
use v2rs_project::{Goal, Pull, Request, Role};

const TOP: &str = "module top(input clk, output hsync, vsync); leaf u(clk, hsync); assign vsync = 0; endmodule";
const LEAF: &str = "module leaf(input a, output b); wire right = a; assign b = right; endmodule";
const OLD_LEAF: &str = "module leaf(input a, output b); wire wrong = a; assign b = wrong; endmodule";
const BENCH: &str = "module tb; reg clk; top dut(clk, , ); endmodule";

fn of(paths: &[&str]) -> Request {
    Request { paths: paths.iter().map(Into::into).collect(), ..Request::default() }
}

fn board() -> Request {
    Request { goal: Goal::Board, ..Request::default() }
}

#[test]
fn the_goal_decides_between_testbench_and_design() {
    let files = [("top.v", TOP), ("rtl/leaf.v", LEAF), ("sim/tb.v", BENCH)];
    assert!(load(&files, of(&[])).has("tb.dut.u.right"));
    let design = load(&files, board());
    assert!(design.has("top.u.right"));
    assert_eq!(design.messages, "");
}

#[test]
fn equal_testbenches_of_parts_yield_to_the_design() {
    let unit = |name: &str| format!("module {name}; leaf u(1'b0, ); endmodule");
    let files = [("top.v", TOP), ("leaf.v", LEAF), ("a.v", &unit("a")), ("b.v", &unit("b"))];
    load(&files, of(&[])).says("the top module is `top`, not `a` and `b`");
    load(&files[1..], of(&[])).says("could be any of `a` and `b`");
}

#[test]
fn clutter_and_broken_unused_files_do_no_harm() {
    let files = [
        ("top.v", TOP),
        ("leaf.v", LEAF),
        ("leaf_stub.v", "module leaf(input a, output b); endmodule"),
        ("leaf_sim_netlist.v", OLD_LEAF),
        ("._leaf.v", "\0\u{5}"),
        ("lab.runs/synth_1/leaf.v", OLD_LEAF),
        ("draft.v", "module draft(input a); wire = ; endmodule"),
    ];
    let loaded = load(&files, board());
    assert!(loaded.says("the top module is `top`, not `draft`").has("top.u.right"));
    assert!(!loaded.messages.contains("more than once"));
}

#[test]
fn of_two_definitions_the_nearer_wins() {
    let loaded = load(
        &[("a/leaf.v", OLD_LEAF), ("src/leaf.v", LEAF), ("src/leaf - Copy.v", OLD_LEAF), ("src/top.v", TOP)],
        board(),
    );
    assert!(loaded.says("using ./src/leaf.v, not `./a/leaf.v` and `./src/leaf - Copy.v`").has("top.u.right"));
}

#[test]
fn equal_tops_are_listed_and_equal_testbenches_in_one_file_all_run() {
    let two =
        "module a(input x, output y); assign y = x; endmodule module b(input x, output y); assign y = !x; endmodule";
    load(&[("a.v", two)], of(&["a.v"])).says("error[top]: the top module could be any of `a` and `b`");
    let benches = "module a; reg x = 1; endmodule module b; reg y = 1; endmodule";
    assert!(load(&[("a.v", benches)], of(&["a.v"])).has("a.b.y"));
    load(&[("a.v", LEAF)], Request { top: Some("laef".into()), ..of(&[]) }).says("did you mean `leaf`?");
}

#[test]
fn a_vivado_project_names_its_files_and_tops() {
    let xpr = r#"<Project Path="D:/old/lab.xpr"><FileSets>
        <FileSet Name="sources_1" Type="DesignSrcs">
          <File Path="$PSRCDIR/sources_1/new/top.v"/>
          <File Path="$PPRDIR/../../Desktop/good/Leaf.v"/>
          <File Path="$PPRDIR/leaf.v"><FileInfo><Attr Name="UserDisabled" Val="1"/></FileInfo></File>
          <File Path="C:\gone.v"/>
          <Config><Option Name="TopModule" Val="top"/></Config></FileSet>
        <FileSet Name="sim_1" Type="SimulationSrcs"><File Path="$PPRDIR/tb.v"/>
          <Config><Option Name="TopModule" Val="tb"/></Config></FileSet></FileSets></Project>"#;
    let files = [
        ("lab.xpr", xpr),
        ("lab.srcs/sources_1/new/top.v", TOP),
        ("leaf.v", OLD_LEAF),
        ("good/leaf.v", LEAF),
        ("tb.v", BENCH),
    ];
    assert!(load(&files, board()).says("lab.xpr:6:11: warning[project-file]").has("top.u.right"));
    assert!(load(&files, of(&["lab.xpr"])).says("`tb`, as lab.xpr says").has("tb.dut.u.right"));
    load(&[("lab.xpr", "<Project>\n<a></b>")], of(&["lab.xpr"])).says("lab.xpr:2:1: error[project]");
    assert!(load(&[("lab.xpr", "<"), ("leaf.v", LEAF)], of(&[])).says("damaged").has("leaf.right"));
}

#[test]
fn a_quartus_project_finds_unlisted_modules_and_its_board() {
    let qsf = "set_global_assignment -name TOP_LEVEL_ENTITY top\r\nset_global_assignment -name QIP_FILE \"ip/a b.qip\"\r\n\
        set_global_assignment -name VERILOG_FILE top.v\r\nset_location_assignment PIN_P11 -to CLK\r\n\
        set_location_assignment PIN_N3 -to hsync\r\nset_location_assignment PIN_N1 -to vsync\r\n";
    let qip = "set_global_assignment -name VERILOG_FILE [file join $::quartus(qip_path) \"pll.v\"]";
    let utf16: Vec<u8> = [0xfeff].into_iter().chain(qsf.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let files = [
        ("lab.qsf", &utf16[..]),
        ("top.v", TOP.as_bytes()),
        ("ip/a b.qip", qip.as_bytes()),
        ("ip/pll.v", LEAF.as_bytes()),
    ];
    let loaded = load(&files, board());
    let constraints = &loaded.project().constraints;
    assert_eq!((constraints.board, constraints.clocks[0].hertz), (Some("DE10-Lite"), 50e6));
    let unlisted = load(&[("lab.qsf", qsf), ("top.v", TOP), ("leaf.v", LEAF)], board());
    assert!(unlisted.says("lists no file for module `leaf`").has("top.u.right"));
}

#[test]
fn a_file_list_and_tiny_tapeout() {
    let guarded = "`ifdef ON\n`include \"leaf.vh\"\n`endif";
    let files = [
        ("run.f", "+define+ON\n+incdir+inc\ntop.v\nrest.v\n"),
        ("top.v", TOP),
        ("rest.v", guarded),
        ("inc/leaf.vh", LEAF),
    ];
    assert!(load(&files, of(&["run.f"])).has("top.u.right"));
    let yaml =
        "project:\n  clock_hz: 25175000 # Hz\n  top_module: \"top\"\n  source_files:\n    - \"top.v\"\n    - leaf.v\n";
    let loaded = load(&[("info.yaml", yaml), ("src/top.v", TOP), ("src/leaf.v", LEAF), ("test/tb.v", BENCH)], of(&[]));
    assert_eq!(loaded.project().constraints.clocks[0].hertz, 25.175e6);
}

#[test]
fn a_header_is_read_only_where_it_is_included() {
    let header = "`ifndef SIZES\n`define SIZES\nlocalparam N = 3;\n`endif";
    let top = "module top(output [7:0] y);\n`include \"D:/lab/a_sizes.v\"\nassign y = N + `LATE; endmodule";
    let loaded = load(&[("inc/a_sizes.v", header), ("src/top.v", top), ("z.vh", "`define LATE 1")], of(&[]));
    assert!(loaded.has("top.y"));
    assert_eq!(loaded.messages, "");
}

#[test]
fn constraints_give_roles_pulls_and_clocks() {
    let top = "module top(input clk, up, inout [1:0] ps2, output [4:1] red, output h, v); assign {red, h, v} = {6{clk ^ up}}; endmodule";
    let xdc = "set_property -dict {PACKAGE_PIN W5 IOSTANDARD LVCMOS33} [get_ports clk]\nset_property PACKAGE_PIN H19 [get_ports {red[2]}]\n\
        set_property PACKAGE_PIN P19 [get_ports h]\nset_property PACKAGE_PIN R19 [get_ports v]\n\
        set_property PACKAGE_PIN T18 [get_ports up]\nset_property PULLUP true [get_ports {ps2[*]}]\n";
    let other_board = "set_property PACKAGE_PIN E3 [get_ports clk]\ncreate_clock -period 8 [get_ports clk]";
    let loaded = load(&[("top.v", top), ("a.xdc", other_board), ("b.xdc", xdc)], board());
    let constraints = &loaded.project().constraints;
    let pin = |port: &str, bit| constraints.pins.iter().find(|pin| pin.port == port && pin.bit == bit).unwrap();
    assert_eq!((pin("red", 1).role, pin("up", 0).role), (Some(Role::Red(1)), Some(Role::Button { idle: false })));
    assert_eq!((pin("ps2", 0).pull, pin("ps2", 1).pull), (Some(Pull::Up), Some(Pull::Up)));
    assert_eq!((constraints.clocks.len(), constraints.clocks[0].hertz), (1, 100e6));
}

#[test]
fn a_few_pins_in_common_do_not_name_a_board() {
    let ucf = "NET clk LOC = P11; NET hsync LOC = N3; NET vsync LOC = N1;";
    assert_eq!(load(&[("top.v", TOP), ("leaf.v", LEAF), ("a.ucf", ucf)], board()).project().constraints.board, None);
    let xdc = "set_property LOC P19 [get_ports hsync]\nset_property LOC R19 [get_ports vsync]";
    assert_eq!(load(&[("top.v", TOP), ("leaf.v", LEAF), ("a.xdc", xdc)], board()).project().constraints.board, None);
}

#[test]
fn a_missing_module_is_explained() {
    load(&[("top.v", TOP), ("x.vhd", "ENTITY Leaf IS end;")], of(&[])).says("top.v:1:").says("it is VHDL, in ./x.vhd");
    load(&[("top.v", TOP), ("leaf.v", LEAF)], of(&["top.v"])).says("./leaf.v defines it");
    load(&[("top.v", TOP), ("b.v", &LEAF.replace("leaf", "Leaf"))], board()).says("did you mean `Leaf`?");
    load(&[("notes.md", "")], of(&[])).says("there is no Verilog module");
    load(&[("a.v", LEAF)], of(&["b.v"])).says("error[file]: cannot read ./b.v");
}

#[test]
fn a_confined_project_reads_nothing_outside() {
    let qsf =
        "set_global_assignment -name VERILOG_FILE top.v\nset_global_assignment -name VERILOG_FILE ../secret/leaf.v";
    let files = [("lab/top.qsf", qsf), ("lab/top.v", TOP), ("secret/leaf.v", LEAF)];
    assert!(load(&files, of(&["lab"])).has("top.u.right"));
    load(&files, Request { confine_to: vec!["lab".into()], ..of(&["lab"]) })
        .says("no source defines the module `leaf`");
}

#[test]
fn a_memory_file_is_found_by_name() {
    let top = "module top; reg [7:0] m [0:1]; initial $readmemh(\"C:/Users/me/font.hex\", m); endmodule";
    let loaded = load(&[("rtl/top.v", top), ("assets/font.hex", "1 2")], of(&[]));
    assert!(loaded.project().data_dirs.iter().any(|folder| folder.ends_with("assets")));
    assert!(loaded.project().files.iter().any(|file| file.ends_with("font.hex")));
}

#[test]
fn a_header_is_found_for_a_header_and_for_an_unlisted_module() {
    let leaf = "`include \"outer.vh\"\nmodule leaf(input a, output b); wire `NAME = a; assign b = a; endmodule";
    let qsf = "set_global_assignment -name VERILOG_FILE top.v";
    let files = [
        ("top.qsf", qsf),
        ("top.v", TOP),
        ("rtl/leaf.v", leaf),
        ("one/outer.vh", "`include \"inner.vh\""),
        ("two/inner.vh", "`define NAME right"),
    ];
    assert!(load(&files, board()).has("top.u.right"));
}

#[test]
fn the_macros_of_vivados_simulation_set_stay_off_the_board() {
    let xpr = r#"<Project><FileSet Type="DesignSrcs"><File Path="top.v"/></FileSet>
        <FileSet Type="SimulationSrcs"><Config><Define Name="FAST" Val="1"/></Config></FileSet></Project>"#;
    let top = "module top(input a);\n`ifdef FAST\nwire fast = a;\n`endif\nendmodule";
    let files = [("lab.xpr", xpr), ("top.v", top)];
    assert!(load(&files, of(&[])).has("top.fast"));
    assert!(!load(&files, board()).has("top.fast"));
}

#[test]
fn a_backup_loses_inside_a_folder_that_is_itself_a_copy() {
    let files = [("lab copy/top.v", TOP), ("lab copy/leaf_old.v", OLD_LEAF), ("lab copy/rtl/leaf.v", LEAF)];
    assert!(load(&files, board()).has("top.u.right"));
}

#[test]
fn a_stub_replaces_a_module_only_when_asked() {
    let stub = |name: &str| Request { stubs: vec![name.into()], ..board() };
    load(&[("top.v", TOP)], board()).says("error[unknown-module]").says("`--stub leaf` goes on without it");
    load(&[("top.v", TOP)], stub("leaf")).says("note[ip-assumed]: `leaf` is a stub").project();
    load(&[("top.v", TOP)], stub("lef")).says("the stub `lef` is not used").says("did you mean `leaf`?");
    let files = [("top.v", TOP), ("leaf.v", LEAF)];
    assert!(!load(&files, stub("leaf")).has("top.u.right"));
    assert!(load(&files, stub("top")).says("the stub `top` is not used").has("top.u.right"));
}

#[test]
fn the_stub_that_is_offered_for_a_part_is_its_whole_system() {
    let files = [
        ("top.v", TOP),
        ("leaf/synthesis/leaf.v", "module leaf(input a, output b); part u(a, b); endmodule"),
        ("leaf/synthesis/submodules/part.v", "module part(input a, output b); secret u(a, b); endmodule"),
    ];
    load(&files, board()).says("the module `secret`").says("`--stub leaf` goes on without the system");
}

#[test]
fn of_several_labs_the_one_with_video_is_taken() {
    let qsf = |top: &str| format!("set_global_assignment -name VERILOG_FILE {top}.v\n");
    let (lights, video) = (qsf("lights"), qsf("top") + &qsf("leaf"));
    let other = "module lights(input clk, a, b, c, output led); assign led = a; endmodule";
    let files =
        [("lights.v", other), ("lights.qsf", &lights), ("b/top.v", TOP), ("b/leaf.v", LEAF), ("b/top.qsf", &video)];
    assert!(load(&files, board()).has("top.u.right"));
    let pins =
        ["clk", "a", "b", "c", "hsync"].map(|port| format!("set_property PACKAGE_PIN P{port} [get_ports {port}]\n"));
    assert!(load(&[files[0], files[2], files[3], ("pins.xdc", &pins.concat())], board()).has("top.u.right"));
}

#[test]
fn the_current_revision_is_taken() {
    let qsf = |files: &[&str]| -> String {
        files.iter().map(|file| format!("set_global_assignment -name VERILOG_FILE {file}.v\n")).collect()
    };
    let (first, second) = (qsf(&["top", "other", "spare"]), qsf(&["top", "leaf"]));
    let sources = [("top.v", TOP), ("leaf.v", LEAF), ("other.v", OLD_LEAF), ("spare.v", "")];
    let project = [("a.qpf", "PROJECT_REVISION = \"b\"\n"), ("a.qsf", &first), ("b.qsf", &second)];
    assert!(load(&[&sources[..], &project].concat(), board()).has("top.u.right"));
}

#[test]
fn a_definition_in_a_folder_named_like_the_tops_wins() {
    let files = [("game/xc7/top.v", TOP), ("lib/ice40/leaf.v", OLD_LEAF), ("lib/xc7/leaf.vf", LEAF)];
    assert!(load(&files, board()).has("top.u.right"));
}
