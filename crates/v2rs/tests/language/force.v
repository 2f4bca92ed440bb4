// A net returns to its drivers on release; a variable keeps the forced value.
module tb;
  reg clk = 0;
  reg [3:0] count = 0, source = 5, weak_one = 0;
  wire [3:0] next = count + 4'd1;
  always @(posedge clk) count <= next;
  task tick;
    begin #1 clk = 1; #1 clk = 0; $display("%0d %0d %0d", count, next, weak_one); end
  endtask
  initial begin
    tick;
    force count = source; tick;
    source = 9; count = 0; tick;
    release count; tick;
    force next[1:0] = 2'b00; tick;
    force next = 4'd15; release next[3]; tick;
    release next; tick;
    assign weak_one = source; weak_one = 1; tick;
    force weak_one = 2; source = 7; tick;
    release weak_one; tick;
    deassign weak_one; source = 3; tick;
    weak_one = 4; tick;
  end
endmodule
