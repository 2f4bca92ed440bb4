//! The syntax tree of each construct.

use insta::assert_snapshot;

use crate::support::{parse, short};

/// Each item under its source text, then the messages.
fn listing(name: &str, text: &str) -> String {
    let (parsed, messages) = parse(name, text);
    let in_packages = parsed.packages.iter().flat_map(|package| &package.items);
    let items = parsed.items.iter().chain(in_packages).chain(parsed.modules.iter().flat_map(|module| &module.items));
    let items =
        items.map(|item| format!("{}\n    {}\n", &text[item.span.start as usize..item.span.end as usize], short(item)));
    let headers = parsed.modules.iter().map(|m| format!("{:?} {} {}\n", m.language, m.name.name, short(&m.ports)));
    headers.chain(items).chain([messages]).collect()
}

#[test]
fn verilog_items() {
    let text = r#"
module a #(parameter [3:0] W = 1, V = 2, parameter integer N = 3) (input p, q, output reg signed [W-1:0] r = 0); endmodule
module b (p, .q(r[1]), {s, t}, , u);
output reg p = 0, u;
tri1 [0:3] #(1, 2:3:4) n = 1, m [0:1];
localparam real R = 1.5;
defparam u0.g[1].W = 2;
assign #1 {s, t} = {2{n[1+:2]}};
a #(.W(4), .V()) u0 (.p(1'b0), .q()), u1 [1:0] (x, , y);
a #1 u2 ();
nand #(1, 2) g (o, i, j), (o, i, k);
function automatic [1:0] f(input a, b); integer i; f = a; endfunction
task t; output o; ; endtask
generate for (i = 0; i < 2; i = i + 1) begin : g if (i) wire w; else if (W) begin end end endgenerate
case (W) 0, 1: wire z; default: ; endcase
endmodule"#;
    assert_snapshot!(listing("a.v", text));
}

#[test]
fn verilog_statements() {
    let text = r#"module m;
always @(posedge c or negedge r, e) if (a) if (b) x <= #1 y; else ; else if (d) x <= y <= z;
always @ * casez (s) 2'b1?, 0: x = 1; default x = 0; endcase
initial begin : b reg r; r = repeat (2) @(posedge c) 1; disable b; end
initial fork #d -> e; @u.e t; wait (a) u.t(1); join
initial for (i = 0; i < 2; i = i + 1) while (a) repeat (2) forever #5c=~c;
initial begin force a = 1; release a; assign a = 1; deassign a; end
initial begin $display(a,,b); $finish; $stop(); end
endmodule"#;
    assert_snapshot!(listing("a.v", text));
}

#[test]
fn system_verilog() {
    let text = r#"package p;
typedef enum logic [1:0] {A, B = 2} state_t;
typedef struct packed signed { logic [3:0] x, y; state_t s; } point_t;
endpackage : p
module m import p::*; #(type T = int, localparam int N = $bits(logic [3:0])) (input var T a, p::point_t [1:0] b);
point_t q [4] = '{default: '0};
always_comb unique case (a) inside [1:2], 3: q[0] = '{x: 1, y: 2}; endcase
always_ff @(edge a) for (int i = 0, j = 1; i < N; i++, j <<= 1) if (i) break; else continue;
initial foreach (q[i, , k]) do --n; while (n inside {[0:N]});
initial check: assert (signed'(a) < 4'(b) + T'(c) + int'(d)) else $error("no");
initial q = '{2{p::A, B}};
function void f(int a = 1, output b); void'(g(.a(a))); return; endfunction
sub u (.a, .*);
sub #(.T(logic [1:0])) v ();
for (genvar i = 4; i > 0; i--) $fatal(1, "no");
endmodule"#;
    assert_snapshot!(listing("a.sv", text));
}

#[test]
fn loose_code_is_accepted_with_warnings() {
    let text = r#"parameter BIAS = 1;
module m (input a, );
function f; input wire v; f = v; endfunction
sub (.a(a), );
generate begin : g end endgenerate
assign y = a ~& b;
/* one /* two */
specify (a => y) = 1; endspecify
and (y, a, b,);
endmodule"#;
    assert_snapshot!(listing("a.v", text));
}

#[test]
fn newer_keywords_are_names_in_a_verilog_file() {
    let text = "module checker (bit, do);
input bit, do;
reg [1:0] final, logic [0:1];
program int (.new(final));
initial begin : break final = bit + do; end
endmodule";
    assert_snapshot!(listing("a.v", text));
}

#[test]
fn spare_commas_in_a_concatenation_are_passed_over() {
    let listed = listing("a.v", "module m; assign y = {a,, b, }; endmodule");
    assert_eq!(listed.matches("this `,` separates nothing").count(), 2, "{listed}");
    assert!(listed.contains("Concat([a b])"), "{listed}");
}
