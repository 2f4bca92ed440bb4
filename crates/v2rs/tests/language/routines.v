// Static and automatic routines, events and `disable`.
module tb;
  event go;
  integer total = 0, i, low, high;
  wire [31:0] echo = i;
  function integer calls(input reset);
    integer so_far;
    begin if (reset) so_far = 0; so_far = so_far + 1; calls = so_far; end
  endfunction
  function automatic [63:0] factorial(input [7:0] n);
    factorial = n < 2 ? 1 : n * factorial(n - 1);
  endfunction
  task halves(input [7:0] whole, output signed [3:0] upper, output [3:0] lower);
    #1 {upper, lower} = whole;
  endtask
  task automatic add_later(input integer delay, input integer amount);
    #delay total = total + amount;
  endtask
  initial begin : ticker
    forever #2 $display("tick %0d", $time);
  end
  reg armed;
  always @(total) armed = 0;
  initial begin #1 armed = 1; #6 $display("armed %b", armed); end
  always @(go) $display("go %0d", $time);
  initial begin
    i = calls(1); i = calls(0);
    $display("%0d %0d %0d", calls(0), tb.calls.so_far > 0, factorial(20));
    halves(8'hc9, high, low);
    $display("%0d %0d", high, low);
    fork add_later(4, 10); add_later(2, 1); join
    disable ticker;
    -> go;
    begin : search
      for (i = 0; i < 9; i = i + 1) if (i * i > total) disable search;
    end
    fork : race
      #3 disable race;
      #9 $display("too late");
    join
    repeat (-1) $display("never");
    repeat (2) begin i = i + 1; wait (echo == i); end
    $display("%0d %0d %0d", total, i, $time);
  end
endmodule
