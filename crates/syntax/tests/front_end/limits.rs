//! Long, deep and damaged text.

use v2rs_syntax::ast::{ItemKind, StmtKind};
use v2rs_syntax::limits::*;

use crate::support::{clean, parse, short};

fn module(body: &str) -> String {
    format!("module m; {body} endmodule")
}

#[test]
fn long_chains_and_deep_brackets_parse() {
    for body in [
        format!("always @* {} b = 0;", "if (a == 1) b = 1; else ".repeat(2000)),
        format!("assign b = {} 0;", "a == 1 ? 1 : ".repeat(2000)),
        format!("assign b = {} 0;", "a + ".repeat(2000)),
        format!("always @({} a) b = a;", "a or ".repeat(2000)),
        format!("assign b = {}a{};", "{a, b[(".repeat(100), ")]}".repeat(100)),
    ] {
        assert_eq!(clean("a.v", &module(&body)).modules[0].items.len(), 1);
    }
}

#[test]
fn each_entry_of_a_rom_keeps_its_own_values() {
    let arms: String = (0..5000).map(|address| format!("{address}: d = {};\n", address * 7)).collect();
    let parsed = clean("a.v", &module(&format!("initial case (a) {arms} endcase")));
    let ItemKind::Process(_, body) = &parsed.modules[0].items[0].kind else { panic!("not a process") };
    let StmtKind::Case { arms, .. } = &body.kind else { panic!("not a case") };
    let expected =
        (0..5000).map(|n| format!("CaseArm(labels=[low={n}] body=Assign(target=d blocking value={}))", n * 7));
    assert!(arms.iter().map(short).eq(expected));
}

#[test]
fn a_limit_is_named_once() {
    let doubling: String = (0..20).map(|n| format!("`define A{} `A{n} `A{n}\n", n + 1)).collect();
    for (limit, body) in [
        (MAX_NESTING, format!("assign b = {}a{};", "(".repeat(5000), ")".repeat(5000))),
        (MAX_NESTING, format!("initial {}{}", "begin ".repeat(5000), "end ".repeat(5000))),
        (MAX_CHAIN, format!("assign b = {} 0;", "a+".repeat(MAX_CHAIN + 1))),
        (MAX_CHAIN, format!("initial {};", "if (a); else ".repeat(MAX_CHAIN + 2))),
        (MAX_LIST, format!("wire {} a;", "a,".repeat(MAX_LIST))),
        (MAX_TYPE_NESTING, format!("{}bit a;{}", "struct {".repeat(20), "} a;".repeat(20))),
        (MAX_MACRO_DEPTH, "`define A `A `A\n`A".to_owned()),
        (MAX_EXPANDED_BYTES, format!("`define A0 `ifdef X \"{}\" `endif\n{doubling} `A20", "a".repeat(1 << 20))),
    ] {
        let messages = parse("a.sv", &module(&body)).1;
        assert!(messages.contains(&format!("error[limit]: this exceeds the limit of {limit} ")), "{messages}");
        assert_eq!(messages.matches("error[").count(), 1, "{messages}");
    }
}

/// Whatever token is lost, there is either an error or a module.
#[test]
fn damaged_text_never_panics_or_vanishes() {
    let text = "module m # ( parameter W = 1 ) ( input a , output reg [ W : 0 ] b ) ; function f ; input x ; f = x ; \
        endfunction always @ ( posedge a ) begin : n if ( a ) b <= { 2 { a } } ; else case ( b ) 0 : b <= a ? 1 : \
        f ( a ) ; default ; endcase end generate for ( i = 0 ; i < 2 ; i = i + 1 ) s u ( . a ( a ) ) ; endgenerate endmodule";
    let words: Vec<&str> = text.split(' ').collect();
    for lost in 0..words.len() {
        for damaged in [[&words[..lost], &words[lost + 1..]].concat(), words[..=lost].to_vec()] {
            let (parsed, messages) = parse("a.v", &damaged.join(" "));
            assert!(messages.contains("error[") || parsed.modules.len() == 1, "{}", damaged.join(" "));
        }
    }
}
