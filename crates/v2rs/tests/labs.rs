//! The labs in `verilog/`, with `testbenches/` and `snapshots/`.

mod common;

use common::{Folder, Ran, repository};
use v2rs_vga::Picture;

#[test]
fn every_lab_matches_its_snapshots_without_a_warning() {
    let mut command = Folder::with(&[]).command(["test", "--strict", "--timeout", "900"]);
    let ran = Ran::of(command.current_dir(repository())).exits(0).never_says("warning");
    assert!(ran.stdout.ends_with(" passed, 0 failed\n"), "{}", ran.stdout);
}

#[test]
fn a_changed_constant_fails_by_name_and_a_changed_comment_passes() {
    let folder = Folder::with(&[]);
    for name in ["verilog/common/vga_ctrl.v", "testbenches/vga_ctrl_frame.toml", "snapshots/vga_ctrl_frame.vcd"] {
        folder.write(name, std::fs::read(repository().join(name)).unwrap());
    }
    let source = folder.read("verilog/common/vga_ctrl.v");
    folder.write("verilog/common/vga_ctrl.v", source.replace("// VGA timing.", "// Video timing.\n//"));
    folder.run("test").exits(0);
    folder.write("verilog/common/vga_ctrl.v", source.replace("V_FRONT = 10", "V_FRONT = 11"));
    folder.run("test").exits(1).says("the waveform differs at 15.680").says("vga_ctrl.vsync: 0 in the snapshot, 1 in");
}

/// The first test shows that the snapshots are what the design draws. This one, that they are what it should draw.
#[test]
fn the_exercise_rests_scrolls_pauses_resumes_and_resets() {
    const CLOCK_HZ: f64 = 100e6;
    let start = |frame: u32| f64::from(490 + 525 * (frame - 1)) * 800.0 * 4.0 / CLOCK_HZ;
    // The rising edges of clk / 2^22 up to the start of a frame.
    let edges = |frame| (start(frame) * CLOCK_HZ / f64::from(1 << 22) + 0.5) as u32;
    let (started, paused, resumed) = (edges(3), edges(8), edges(11));
    let rows = [
        (2, 0),
        (7, edges(7) - started),
        (10, paused - started),
        (12, paused - started + edges(12) - resumed),
        (14, 0),
    ];
    assert_eq!(rows.map(|(_, rows)| rows), [0, 2, 2, 3, 0]);
    assert!(edges(2) > 0 && resumed > paused, "an edge must pass while it rests and while it is paused");

    let source = Picture::read(repository().join("verilog/common/picture.png")).unwrap();
    let in_four_bits =
        |pixel: u32| u32::from_be_bytes(pixel.to_be_bytes().map(|level| (level / 17 + level % 17 / 9) * 17));
    for (frame, rows) in rows {
        let expected =
            Picture::from_fn(640, 480, |x, y| in_four_bits(source.pixel(x / 2, (y / 2 + 240 - rows) % 240).unwrap()));
        let shown = Picture::read(repository().join(format!("snapshots/exercise.frame{frame}.png"))).unwrap();
        assert_eq!(expected.compare(&shown).map(|mismatch| mismatch.to_string()), None, "frame {frame}");
    }
}
