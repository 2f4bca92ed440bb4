//! `v2rs vga`, `v2rs coe`, and `v2rs view` as far as it goes without a display.

mod common;

use common::{Folder, Ran, repository};
use serde_json::Value;
use v2rs_vga::{MODES, Picture};

/// Any mode, from its inputs, with red growing to the right, green downwards, and blue in the last pixel.
const TIMING: &str = "module timing(input clk, input rst, input [11:0] w, hf, hs, hb, h, vf, vs, vb, input positive,
                                output hsync, vsync, visible, output [5:0] colour);
    reg [11:0] x, y;
    always @(posedge clk)
        if (rst) {x, y} <= 0;
        else if (x != w + hf + hs + hb - 1) x <= x + 1;
        else begin x <= 0; y <= y == h + vf + vs + vb - 1 ? 0 : y + 1; end
    assign hsync = (x >= w + hf && x < w + hf + hs) == positive;
    assign vsync = (y >= h + vf && y < h + vf + vs) == positive;
    assign visible = x < w && y < h;
    assign colour = {x[7:6], y[7:6], x == w - 1 && y == h - 1 ? 2'd3 : 2'd1};
endmodule";

fn pattern(width: u32, height: u32) -> Picture {
    let blue = |x, y| if (x + 1, y + 1) == (width, height) { 3 } else { 1 };
    Picture::from_fn(width, height, |x, y| 0x55 * ((x >> 6 & 3) << 16 | (y >> 6 & 3) << 8 | blue(x, y)))
}

/// 640x480 behind some outputs, which the body drives from `hs_`, `vs_`, `on_`, `any_` and the blanked `c_`.
fn design(ports: &str, body: &str) -> Folder {
    let top = format!(
        "module top(input clk, input rst, {ports});
            wire hs_, vs_, on_;
            wire [5:0] any_, c_ = on_ ? any_ : 6'd0;
            timing t(clk, rst, 12'd640, 12'd16, 12'd96, 12'd48, 12'd480, 12'd10, 12'd2, 12'd33, 1'b0, hs_, vs_, on_, any_);
            {body}
        endmodule"
    );
    Folder::with(&[("top.v", &top), ("timing.v", TIMING)])
}

fn plain(body: &str) -> Folder {
    design("input en, output hsync, output vsync, output [5:0] rgb", body)
}

#[track_caller]
fn shows_the_pattern(folder: &Folder, flags: &str) -> Ran {
    let ran = folder.run(&format!("vga . --clock 25MHz --strict -o out.png {flags}")).exits(0);
    let mismatch = pattern(640, 480).compare(&Picture::read(folder.path("out.png")).unwrap());
    assert_eq!(mismatch.map(|mismatch| mismatch.to_string()), None, "{}", ran.stderr);
    ran
}

fn json(ran: &Ran) -> Value {
    serde_json::from_str(&ran.stdout).unwrap()
}

#[test]
fn all_sixteen_modes_are_recognised_in_both_polarities() {
    let top = "module top(input clk, rst, input [11:0] w, hf, hs, hb, h, vf, vs, vb, input positive,
                          output hsync, vsync, output [5:0] rgb);
        wire visible;
        wire [5:0] colour;
        timing t(clk, rst, w, hf, hs, hb, h, vf, vs, vb, positive, hsync, vsync, visible, colour);
        assign rgb = visible ? colour : 6'd0;
    endmodule";
    let folder = Folder::with(&[("top.v", top), ("timing.v", TIMING)]);
    for (mode, (positive, sign)) in MODES.iter().flat_map(|mode| [(0, "-"), (1, "+")].map(|polarity| (mode, polarity)))
    {
        let (h, v) = (mode.horizontal, mode.vertical);
        let figures = [h.visible, h.front_porch, h.sync, h.back_porch, v.visible, v.front_porch, v.sync, v.back_porch];
        let names = ["w", "hf", "hs", "hb", "h", "vf", "vs", "vb"];
        let inputs: String = names.iter().zip(figures).map(|(name, value)| format!(" --set {name}={value}")).collect();
        let flags = format!("--clock {}kHz --set positive={positive}{inputs}", mode.pixel_khz);
        let report = json(&folder.run(&format!("vga . --frame 1 --json --strict -o out.png {flags}")).exits(0));
        assert_eq!(report["standard"], mode.to_string());
        assert_eq!([&report["hsync_sign"], &report["vsync_sign"]], [sign; 2], "{mode}");
        assert!((report["refresh_hz"].as_f64().unwrap() - mode.refresh_hz()).abs() < 0.01, "{mode}");
        assert_eq!(Picture::read(folder.path("out.png")).unwrap(), pattern(h.visible, v.visible), "{mode}");
    }
}

#[test]
fn tiny_tapeout_needs_no_flags() {
    let top = "module tt_um_demo(input [7:0] ui_in, output [7:0] uo_out, input ena, input clk, input rst_n);
        wire hs, vs, on;
        wire [5:0] any, c = on && ena ? any : 6'd0;
        timing t(clk, !rst_n, 12'd640, 12'd16, 12'd96, 12'd48, 12'd480, 12'd10, 12'd2, 12'd33, 1'b0, hs, vs, on, any);
        assign uo_out = {hs, c[0], c[2], c[4], vs, c[1], c[3], c[5]};
    endmodule";
    shows_the_pattern(&Folder::with(&[("top.v", top), ("timing.v", TIMING)]), "").says("red `uo_out[0],uo_out[4]`");
}

#[test]
fn tiny_tapeout_may_have_a_layout_of_its_own() {
    let project = |pins: &str| {
        let top = format!(
            "module tt_um_demo(output [7:0] uo_out, input clk, input rst_n);
                wire hsync, vsync, on;
                wire [5:0] any, rgb = on ? any : 6'd0;
                timing t(clk, !rst_n, 12'd640, 12'd16, 12'd96, 12'd48, 12'd480, 12'd10, 12'd2, 12'd33, 1'b0, hsync, vsync, on, any);
                assign {pins};
            endmodule"
        );
        Folder::with(&[("top.v", &top), ("timing.v", TIMING)])
    };
    let own = project("uo_out[7:2] = {hsync, vsync, rgb[3:0]}, uo_out[1] = rgb[4], uo_out[0] = rgb[5]");
    shows_the_pattern(&own, "").says("vsync `uo_out[6]`, red `uo_out[0],uo_out[1]`");
    let swapped = project("uo_out = {vsync, rgb[0], rgb[2], rgb[4], hsync, rgb[1], rgb[3], rgb[5]}");
    swapped.run("vga . --clock 25MHz").exits(1).says("the two seem to be swapped");
}

#[test]
fn pulses_too_slow_for_lines_are_not_waited_for() {
    let ports = "output hsync, vsync, output [5:0] rgb";
    for (syncs, reason) in [("vs_, hs_", "seem to be swapped"), ("vs_, 1'b1", "no vsync")] {
        let folder = design(ports, &format!("assign {{hsync, vsync, rgb}} = {{{syncs}, c_}};"));
        folder.run("vga . --clock 25MHz").exits(1).says(reason).says("ms were simulated");
    }
}

#[test]
fn the_boards_pins_go_before_names() {
    let folder = design(
        "output hsync, output vsync, output [11:0] rgb",
        "assign {vsync, hsync, rgb} = {hs_, vs_, {2{c_[1:0]}}, {2{c_[3:2]}}, {2{c_[5:4]}}};",
    );
    let colours = "G19 H19 J19 N19 J17 H17 G17 D17 N18 L18 K18 J18".split(' ').zip(0..);
    let pins = colours.map(|(pin, bit)| (pin, format!("{{rgb[{bit}]}}")));
    let pins =
        pins.chain([("P19", "vsync"), ("R19", "hsync"), ("W5", "clk")].map(|(pin, port)| (pin, port.to_owned())));
    let lines: String =
        pins.map(|(pin, port)| format!("set_property PACKAGE_PIN {pin} [get_ports {port}]\n")).collect();
    folder.write("pins.xdc", lines);
    shows_the_pattern(&folder, "").says("from the Basys3's pins");
}

#[test]
fn pins_with_meaningless_names_are_told_by_their_behaviour() {
    let folder = design(
        "output busy, output p, output q, output [1:0] one, two, three",
        "assign {busy, p, q, one, two, three} = {on_, vs_, hs_, c_};",
    );
    shows_the_pattern(&folder, "").says("hsync `q`, vsync `p`, red `one`").says("trial run");
    shows_the_pattern(&design("output [7:0] ja", "assign ja = {c_, hs_, vs_};"), "").says("red `ja[7:6]`");
}

#[test]
fn flags_override_and_are_checked() {
    let folder = design("output [7:0] ja", "assign ja = {c_[1:0], c_[2], c_[3], c_[5:4], hs_, vs_};");
    shows_the_pattern(&folder, "--hsync ja[1] --vsync ja[0] --red ja[3:2] --green ja[4],ja[5] --blue ja[7:6]");
    folder.run("vga . --hsync ja").exits(2).says("`ja` has 8 bits");
    folder.run("vga . --hsync jb[0]").exits(2).says("did you mean `ja`?");
    folder.run("vga . -o top.v").exits(2).says("must end in .png or .gif");
    design("output led", "assign led = on_;").run("vga .").exits(2).says("no output of `top` looks like hsync");
}

#[test]
fn a_sync_that_reaches_no_port_is_pointed_out() {
    let folder = design("output led", "assign led = 0;");
    folder.run("vga .").exits(2).says("looks like hsync").says("the instance `t` has an output `hsync`");
}

#[test]
fn a_blanking_pin_is_obeyed() {
    let ports = "output vga_hs, vga_vs, vga_blank_n, output [1:0] vga_r, vga_g, vga_b";
    let folder = design(ports, "assign {vga_hs, vga_vs, vga_blank_n, vga_r, vga_g, vga_b} = {hs_, vs_, on_, any_};");
    shows_the_pattern(&folder, "");
    let report = json(&folder.run("vga . --blank none --json").exits(0).says("warning[vga-timing]"));
    assert_eq!(report["faults"], serde_json::json!(["colour_in_blanking"]));
    folder.run("vga . --blank none --strict").exits(1).says("error[vga-timing]");
}

#[test]
fn the_refresh_rate_is_judged_only_on_a_known_clock() {
    let direct = plain("assign {hsync, vsync, rgb} = {hs_, vs_, c_};");
    direct.run("vga . --strict").exits(0);
    direct.run("vga . --strict --clock 100MHz").exits(1).says("the refresh rate is 238.10 Hz");

    let pll = "input board, input rst, output hsync, vsync, output [5:0] rgb); wire clk; pll_50 pll(.clk_in1(board), .clk_out1(clk)";
    let source = direct.read("top.v");
    direct.write("top.v", format!("module top({pll}{}", &source[source.find(");").unwrap()..]));
    let report = json(&direct.run("vga . --strict --json --clock 100MHz").exits(0));
    assert_eq!((report["clock_known"].as_bool(), report["pixel_hz"].as_u64()), (Some(false), Some(50_000_000)));
}

#[test]
fn strict_fails_on_a_warning_about_the_sources_and_still_draws() {
    let body = "assign {hsync, vsync, rgb} = {hs_, vs_, c_}; always @* if (en) held = on_;";
    let folder = design("input en, output hsync, output vsync, output [5:0] rgb, output reg held", body);
    folder.run("vga . --clock 25MHz").exits(0).says("warning[latch]");
    folder.run("vga . --clock 25MHz --strict -o out.png").exits(1).says("error[latch]");
    assert_eq!(pattern(640, 480).compare(&Picture::read(folder.path("out.png")).unwrap()), None);
    folder.run("vga . --clock 25MHz --strict --allow latch").exits(0);
}

#[test]
fn a_dark_screen_has_its_reason() {
    let folder = design(
        "input [2:0] sw, output hsync, output vsync, output [5:0] rgb",
        "assign {hsync, vsync, rgb} = {hs_ | sw[0], vs_ | sw[1], sw[2] ? 6'd0 : c_};",
    );
    for (set, reason) in [("rst=1", "held_in_reset"), ("sw=1", "no_hsync"), ("sw=2", "no_vsync"), ("sw=4", "all_black")]
    {
        let ran = folder.run(&format!("vga . --clock 25MHz --json --set {set}")).exits(1).says("error: no picture: ");
        assert_eq!(json(&ran)["no_picture"], reason);
    }
    folder.run("vga . --clock none -o out.png").exits(1).says("no clock runs");
    assert!(!folder.path("out.png").exists());
}

#[test]
fn frames_are_counted_from_reset() {
    let folder = plain(
        "reg [5:0] count = 0;
         always @(negedge vs_) begin count <= count + 1; $display(\"frame\"); end
         assign {hsync, vsync, rgb} = {hs_, vs_, on_ && count > 2 ? count : 6'd0};",
    );
    let corner = |name: &str| Picture::read(folder.path(name)).unwrap().pixel(0, 0).unwrap();
    folder.run("vga . --frame 4 --frames 2 --every 2 -o f.png").exits(0).says("f-004.png to f-006.png");
    assert_eq!([corner("f-004.png"), corner("f-006.png")], [0x00_5500, 0x00_55aa]);
    json(&folder.run("vga . --json -o first.png").exits(0).says("frame 3 is in first.png"));
    assert_eq!(corner("first.png"), 0x00_00ff);

    folder.run("vga . --frames 5 --raster -o all.gif").exits(0);
    let gif = std::fs::read(folder.path("all.gif")).unwrap();
    assert_eq!(gif[..10], *b"GIF89a\x20\x03\x0d\x02", "800 by 525");
}

#[test]
fn a_picture_survives_every_memory_format() {
    let folder = Folder::with(&[]);
    let corners =
        Picture::from_fn(8, 4, |x, y| [0xff_0000, 0x00_ff00, 0x00_00ff, 0xff_ffff][(x / 4 + y / 2 * 2) as usize]);
    folder.write("in.png", corners.to_png().unwrap());
    folder.run("coe in.png --size 2x2 -o out.coe").exits(0);
    assert!(folder.read("out.coe").ends_with("vector=\nF00,\n0F0,\n00F,\nFFF;\n"));
    for format in ["444", "332", "565", "888", "111"] {
        for file in ["out.coe", "out.mif", "out.hex"] {
            folder.run(&format!("coe in.png --format {format} -o {file}")).exits(0);
            folder.run(&format!("coe {file} --size 8x4 -o back.png")).exits(0);
            assert_eq!(Picture::read(folder.path("back.png")).unwrap(), corners, "{format} in {file}");
        }
    }
    folder.run("coe out.coe -o back.png").exits(2).says("give --size");
    folder.run("coe in.png -o in.png").exits(2).says("both the input and the output");
    folder.write("bad.jpg", "text");
    folder.run("coe bad.jpg -o out.coe").exits(2).says("not a PNG, JPEG or BMP");
}

#[test]
fn the_labs_memory_file_is_made_from_its_picture() {
    let (folder, common) = (Folder::with(&[]), repository().join("verilog/common"));
    Ran::of(folder.command(["coe", "-o", "out.coe"]).arg(common.join("picture.png"))).exits(0);
    assert!(folder.read("out.coe").lines().eq(std::fs::read_to_string(common.join("picture.coe")).unwrap().lines()));
}

#[test]
#[cfg(target_os = "linux")]
fn view_says_when_there_is_no_display() {
    let folder = plain("assign {hsync, vsync, rgb} = {hs_, vs_, c_};");
    Ran::of(folder.command(["view", "."]).env_remove("DISPLAY")).exits(2).says("there is no display");
}

#[test]
fn a_stub_reads_0_and_draws_no_warning() {
    let folder = plain(
        "wire [5:0] x;
         wire left;
         mouse #(.RATE(1)) m(.clk(clk), .x(x), .left(left));
         defparam m.LIMIT = 2;
         mouse n(clk, , );
         assign {hsync, vsync, rgb} = {hs_, vs_, c_ | x | left};",
    );
    shows_the_pattern(&folder, "--stub mouse --init random");
}

#[test]
fn a_blanking_pin_is_no_colour() {
    let folder = design("output hsync, vsync, blank_n", "assign {hsync, vsync, blank_n} = {hs_, vs_, on_};");
    assert!(folder.run("vga . --clock 25MHz").exits(2).stderr.contains("error[vga-pins]"));
}
