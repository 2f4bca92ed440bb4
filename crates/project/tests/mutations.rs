//! Damaged project, constraint and settings files give a design or an error, never a panic.
//! `V2RS_MUTATIONS=1000000` makes it a fuzzer.

#[allow(dead_code)]
mod common;

use v2rs_project::Request;

const TOP: &str = "module top(input clk, inout [1:0] a, output [7:0] q, output c);
    rom r(.clka(clk), .addra(a), .douta(q)); pll p(.clk_in1(clk), .clk_out1(c)); endmodule";

const SEEDS: [(&str, &str); 9] = [
    (
        "a.xdc",
        "set_property -dict {PACKAGE_PIN W5 PULLUP true} [get_ports {a[*] clk}]; #é\ncreate_clock -period 10.0 \\\n[get_ports clk]",
    ),
    ("a.ucf", "NET \"a<1>\" LOC = U7 | PULLUP;\nNET clk TNM_NET = g; TIMESPEC T = PERIOD g 100 MHz;"),
    (
        "top.qsf",
        "set_global_assignment -name VERILOG_FILE \"top.v\"\nset_location_assignment PIN_P11 -to a[0]\nsource top.qsf",
    ),
    (
        "a.xpr",
        r#"<Project Path="a.xpr"><FileSet Type="DesignSrcs"><File Path="$PSRCDIR/top.v"/><Option Name="TopModule" Val="top"/></FileSet></Project>"#,
    ),
    ("info.yaml", "top_module: \"top\"\nclock_hz: 25000000\nsource_files:\n  - 'top.v'"),
    ("a.coe", "memory_initialization_radix=16;\nmemory_initialization_vector=1,2,\n3;"),
    (
        "rom.xco",
        "SELECT a b:ip:blk_mem_gen:7.3\nCSET memory_type=Single_Port_ROM\nCSET write_width_a=8\nCSET read_width_a=16\nCSET write_depth_a=4",
    ),
    (
        "pll.xco",
        "SELECT a b:ip:clk_wiz:6.0\nCSET prim_in_freq=100.0\nCSET clkout1_requested_out_freq=25\nCSET primary_port=clk_in1",
    ),
    (
        "pll.xci",
        r#"<a><componentRef name="clk_wiz"/><configurableElementValue referenceId="PARAM_VALUE.CLKOUT1_REQUESTED_OUT_FREQ">25</configurableElementValue></a>"#,
    ),
];

#[test]
fn no_mutation_panics() {
    let rounds = std::env::var("V2RS_MUTATIONS").ok().and_then(|count| count.parse().ok()).unwrap_or(90);
    let cache = tempfile::tempdir().unwrap();
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    for (name, seed) in SEEDS.iter().cycle().take(rounds) {
        let mut bytes = seed.as_bytes().to_vec();
        for _ in 0..=below(4) {
            const MARKS: &[u8] = b"[]{}\"\\;#<>/*`$=-.09 \n\0\xe4\xff";
            let (at, from) = (below(bytes.len()), below(seed.len()));
            match below(4) {
                0 => drop(bytes.remove(at)),
                1 => drop(bytes.splice(at..at, seed.bytes().skip(from).take(below(20)))),
                _ => bytes.insert(at, MARKS[below(MARKS.len())]),
            }
        }
        let request = Request { cache_dir: Some(cache.path().into()), ..Request::default() };
        let loaded = common::load(&[("top.v", TOP.as_bytes()), (name, &bytes)], request);
        assert!(loaded.project.is_some() || loaded.messages.contains("error["), "{}", String::from_utf8_lossy(&bytes));
    }
}
