// The order of events within an instant, where the standard fixes it.
`timescale 1ns/1ps
module tb;
  reg clk = 0;
  always #5 clk = !clk;

  // Registers that read one another, in two blocks and through a function.
  reg [7:0] a = 1, b = 2, c = 3;
  function [7:0] b_plus(input [7:0] n); b_plus = b + n; endfunction
  always @(posedge clk) a <= b_plus(c);
  always @(posedge clk) begin b <= a; c <= b_plus(1); end

  // Two ports that read what the other writes.
  reg [7:0] ram [0:3];
  reg [7:0] left = 0, right = 0;
  integer i;
  initial for (i = 0; i < 4; i = i + 1) ram[i] = i;
  always @(posedge clk) begin ram[{1'b0, a[0]}] <= right + a; left <= ram[{1'b1, b[0]}]; end
  always @(posedge clk) begin ram[{1'b1, a[0]}] <= left + b; right <= ram[{1'b0, b[0]}]; end

  // A clock made with `=` comes before the registers of its edge, one made with `<=` after them.
  reg early = 0, late = 0;
  reg [7:0] by_early = 0, by_late = 0, by_delta = 0;
  reg delta;
  always @(posedge clk) early = !early;
  always @(posedge clk) late <= !late;
  always @(clk) delta <= clk;
  always @(posedge early) by_early <= a;
  always @(posedge late) by_late <= a;
  always @(posedge delta) by_delta <= a;

  // The last non-blocking write wins, whatever blocks in between.
  reg [7:0] mixed = 0, held = 0;
  always @(posedge clk) begin mixed <= a; mixed = 99; held <= 7; held <= held; end

  // A pulse of no width is still an edge.
  reg pulse = 0;
  integer pulses = 0;
  always @(posedge pulse) pulses <= pulses + 1;
  task blip; begin pulse = 1; pulse = 0; end endtask

  // A clock that only a waiting process can see.
  reg slow = 0;
  always begin slow = 1; #3; slow = 0; #4; end

  initial begin
    repeat (6) begin
      @(posedge clk) $display("%0t edge %0d %0d %0d", $time, a, b, c);
      @(negedge clk) blip;
      $strobe("  %0d %0d | %0d %0d %0d | %0d %0d | %0d", left, right, by_early, by_late, by_delta, mixed, held, pulses);
    end
    #1001 $display("slow=%b", slow);
    @(negedge slow) $display("%0t", $time);
    #702 @(posedge slow) $display("%0t %0d %0d", $time, a, left);
    $finish(0);
  end
endmodule
