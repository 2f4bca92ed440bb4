// After `#0` the clocked blocks have sampled their inputs, and their registers have not changed yet.
module tb;
  reg clk = 0;
  reg [3:0] d = 0, q = 0;
  always #5 clk = !clk;
  always @(posedge clk) q <= d;
  initial begin
    repeat (3) begin
      @(posedge clk) #0 d = d + 1;
      $display("before %0d", q);
      #1 $display("after %0d", q);
    end
    $finish(0);
  end
endmodule
