// The widths of delays and counts, static variables, repeated triggers, padded text, and `==` beside x and z.
module corners;
  localparam MIXED = 4'b1x0z, ON = 1;
  reg enable = 0, late = 0;
  reg [7:0] data = 8'h11;
  reg [3:0] p = 15, q = 2;
  integer woken = 0;
  event go;
  string text;

  always @(go) woken++;

  function [3:0] kept(input load, input [3:0] value);
    reg [3:0] last;
    begin : update
      if (!load) disable update;
      last = value;
    end
    kept = last;
  endfunction

  function [3:0] marked(input [1:0] position);
    bit [3:0] seen;
    seen[position] = 1;
    marked = seen;
  endfunction

  initial begin
    if ((enable ? data : 8'bz) == 8'h55) $display("z equals a number");
    $display(MIXED[3] == data[0], data == (ON ? 8'h11 : 8'bx));
    #(p + q) $display("%0t", $time);
    #(~p) $display("%0t", $time);
    repeat (256) -> go;
    #1 $display("%0d", woken);
    for (int i = 0; i < 3; i++) begin
      int total;
      total = total + i + 1;
      $display("%0d", total);
    end
    late <= repeat (p + q) @(go) 1;
    #1 -> go;
    #1 $display(late);
    $display("%0d %0d", kept(1, 5), kept(0, 3));
    $display("%b %b", marked(0), marked(2));
    text = {"a", enable ? "yes" : "no"};
    $display("%s %0d", text, text.len());
  end
endmodule
