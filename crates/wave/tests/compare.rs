use v2rs_wave::{CompareOptions, Comparison, Filter, Unknowns, compare};

const PLAIN: &str = "$timescale 1ns $end $scope module top $end
$var wire 1 ! clk $end $var reg 4 \" n [3:0] $end $upscope $end $enddefinitions $end
#0 $dumpvars 0! b0 \" $end
#5 1! b1100 \"
#10 0!
#20";

fn with(second: &str, options: &CompareOptions) -> Comparison {
    compare(("a", PLAIN.as_bytes()), ("b", second.as_bytes()), options).unwrap()
}

fn against(second: &str) -> Comparison {
    with(second, &CompareOptions::default())
}

#[test]
fn timescale_codes_wrapper_glitches_and_splitting_do_not_matter() {
    let other = "$date today $end $timescale\r\n 100 ps\r\n$end $scope module TOP $end $var wire 1 clk clk $end
        $scope module top $end $var wire 1 a n [0] $end $var wire 2 $ n[3:2] $end $var wire 1 # n [1] $end
        $var parameter 32 p WIDTH $end $var wire 1 clk clk $end $upscope $end $upscope $end $enddefinitions $end
        #0 0clk 0a b0 $ 0# #50 1clk 1a b11 $ $comment 0clk $end #50 0a #70 1clk #100 b0 clk #200";
    let comparison = against(other);
    assert!(comparison.is_equal(), "{comparison}");
    assert_eq!(comparison.to_string(), "2 signals agree");
}

#[test]
fn the_first_difference_lists_every_signal() {
    let comparison = against(&PLAIN.replace("#5", "#6"));
    assert_eq!(
        comparison.to_string(),
        "first difference at 5ns:\n  top.clk: 1 in a, 0 in b\n  top.n: 4'hc (12) in a, 4'h0 in b"
    );
    let save = comparison.save_file("b.vcd").unwrap().to_string();
    assert!(save.contains(" 5 -1 ") && save.ends_with("top.clk\n@22\ntop.n[3:0]\n"), "{save}");
}

#[test]
fn a_difference_at_the_last_time_counts() {
    assert_eq!(against(&format!("{PLAIN} 1!")).mismatch.unwrap().time.to_string(), "20ns");
}

#[test]
fn missing_signals_widths_and_ends_are_reported() {
    let other = PLAIN.replace("clk", "clock").replace("4 \" n [3:0]", "5 \" n [4:0]").replace("#20", "#30");
    assert_eq!(
        against(&other).to_string(),
        "top.n has width 4 in a, width 5 in b\nonly in a: top.clk\nonly in b: top.clock\n\
         the waveforms end at different times: 20ns in a, 30ns in b\nno signal could be compared"
    );
    let other = PLAIN.replace("clk", "clock").replace("#20", "#30 b1 \"");
    assert!(with(&other, &CompareOptions { ignore_missing: true, ignore_end: true, ..Default::default() }).is_equal());
}

#[test]
fn unknowns_follow_the_option() {
    let equal = |other: &str, unknowns| with(other, &CompareOptions { unknowns, ..Default::default() }).is_equal();
    let (for_zero, for_one) = (PLAIN.replace("b0 ", "bz "), PLAIN.replace("b1100", "bx00"));
    assert_eq!([Unknowns::Distinct, Unknowns::Zero, Unknowns::Any].map(|u| equal(&for_zero, u)), [false, true, true]);
    assert_eq!([Unknowns::Distinct, Unknowns::Zero, Unknowns::Any].map(|u| equal(&for_one, u)), [false, false, true]);
}

#[test]
fn filters_and_windows_narrow_the_comparison() {
    let other = PLAIN.replace("1! ", "");
    let signals =
        |pattern| with(&other, &CompareOptions { signals: Filter::new(["n", pattern]), ..Default::default() });
    assert!(signals("!clk").is_equal());
    assert_eq!(signals("typo").unmatched_patterns, ["typo"]);

    let window = |from: &str, to: &str| {
        with(&other, &CompareOptions { from: from.parse().unwrap(), to: to.parse().ok(), ..Default::default() })
    };
    assert!(window("0", "4ns").is_equal() && window("10ns", "").is_equal());
    assert_eq!(window("7ns", "8ns").mismatch.unwrap().time.to_string(), "7ns");
    assert!(!window("1us", "").is_equal());
}

#[test]
fn a_design_is_found_inside_a_testbench() {
    let other = PLAIN.replace("module top", "module tb $end $scope module dut");
    assert_eq!(against(&other).to_string(), "taken as the same scope: top in a, tb.dut in b\n2 signals agree");
}

#[test]
fn reals_events_and_array_words_are_compared() {
    let file = |word: &str, changes: &str| {
        format!(
            "$scope module t $end $var real 1 r x $end $var event 1 e go $end $var reg 2 m {word} $end \
             $upscope $end $enddefinitions $end #0 b1 m {changes} #9"
        )
    };
    let first = file("\\mem[1] [1:0]", "r0.30000000000000004 r #3 1e");
    let report = |changes| {
        let second = file("mem[1]", changes);
        compare(("a", first.as_bytes()), ("b", second.as_bytes()), &CompareOptions::default()).unwrap().to_string()
    };
    assert_eq!(report("$dumpvars 1e r0.3 r $end #3 1e"), "3 signals agree");
    assert!(report("r0.31 r #3 1e").contains("t.x: 0.30000000000000004 in a, 0.31 in b"));
    assert!(report("r0.3 r #4 1e").contains("t.go: triggered at 3ns in a, never triggered in b"));
}

#[test]
fn malformed_files_name_their_line() {
    let cases = [
        (String::new(), "b:1: the file ends before `$enddefinitions`"),
        ("\n\nmodule top;".into(), "b:3: expected a VCD keyword such as `$var`, found `module`"),
        (PLAIN.replace("1ns", "3ns"), "b:1: `3ns` is not a timescale such as 1ns or 10ps"),
        (PLAIN.replace("reg 4", "reg four"), "b:2: `four` is not a width"),
        (PLAIN.replace("1!", "1?"), "b:4: no variable has the identifier code `?`"),
        (PLAIN.replace("b1100", "b11000"), "b:4: `11000` is not a value that `top.n` can hold"),
        (PLAIN.replace("#10", "#4"), "b:5: time goes back from 5ns to 4ns"),
        (PLAIN.replace("#10", "#1e1"), "b:5: expected a time, found `#1e1`"),
        (format!("{PLAIN}\nb10\n"), "b:7: the file ends in the middle of a value change"),
    ];
    for (text, message) in cases {
        let result = compare(("a", PLAIN.as_bytes()), ("b", text.as_bytes()), &CompareOptions::default());
        assert_eq!(result.unwrap_err().to_string(), message);
    }
}

#[test]
fn a_cut_file_is_never_equal() {
    for length in 0..PLAIN.len() {
        let result = compare(("a", PLAIN.as_bytes()), ("b", &PLAIN.as_bytes()[..length]), &CompareOptions::default());
        assert!(!result.is_ok_and(|comparison| comparison.is_equal()), "{length}");
    }
}
