// A static function's variable keeps every bit that a call does not write.
module statics;
  function integer last(input integer n);
    integer i, seen;
    begin
      for (i = 0; i < n; i = i + 1) seen = i;
      last = seen;
    end
  endfunction

  function [7:0] halves(input high, input [3:0] value);
    reg [7:0] both;
    begin
      if (high) both[7:4] = value; else both[3:0] = value;
      halves = both;
    end
  endfunction

  function [3:0] fill(input integer n, input value);
    integer i;
    reg [3:0] bits;
    begin
      for (i = 0; i < n; i = i + 1) bits[i] = value;
      fill = bits;
    end
  endfunction

  function [3:0] shifted(input value);
    integer i;
    reg taps [0:3];
    begin
      for (i = 3; i > 0; i = i - 1) taps[i] = taps[i - 1];
      taps[0] = value;
      for (i = 0; i < 4; i = i + 1) shifted[i] = taps[i];
    end
  endfunction

  function integer chosen(input [1:0] key);
    integer value;
    begin
      case (key) 0: value = 5; 1: value = 6; 2: value = 7; endcase
      chosen = value;
    end
  endfunction

  integer n, unused;
  initial begin
    n = 4;
    $display("%0d", last(n));
    $display("%0d", last(n - 4));
    unused = halves(1, n);
    $display("%h", halves(0, n + 1));
    unused = fill(n, 1);
    $display("%b", fill(n - 2, 0));
    repeat (3) unused = shifted(n[2]);
    $display("%b", shifted(n[0]));
    unused = chosen(n - 2);
    $display("%0d", chosen(n - 1));
  end
endmodule
