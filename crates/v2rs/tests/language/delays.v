// Inertial delays, intra-assignment timing and a second time unit.
`timescale 1us/1ns
module slow (output reg done = 0);
  initial #0.0754 begin done = 1; $display("slow ", $time, " ", $realtime); end
endmodule
`timescale 1ns/100ps
module tb;
  reg a = 0, clk = 0, watch = 0;
  reg [3:0] d = 1, late = 0, by_event = 0, blocked = 0;
  wire filtered, skewed, gated, done;
  wire #2 lagging = a;
  assign #3 filtered = a;
  assign #(1, 4) skewed = a;
  not #1.5 (gated, a);
  slow s (done);
  always #5 clk = !clk;
  always @(a, filtered, skewed, gated, lagging, late, by_event, blocked)
    if (watch) $strobe("%0.1f %b%b%b%b%b %0d %0d %0d", $realtime, a, filtered, skewed, gated, lagging, late, by_event, blocked);
  initial begin
    #10.2 watch = 1; a = 1; #0.4 a = 0;
    #10 a = 1; #10.1 a = 0;
    #10 late <= #2 d; by_event <= repeat (2) @(posedge clk) d; d = 2; by_event <= @(posedge clk) d;
    fork blocked = #7 d; #1 d = 3; join
    wait (done) $display("done %0d", $time);
    $finish(0);
  end
endmodule
