// Generate blocks, `defparam`, arrays of instances and names that go up and down.
module leaf #(parameter WIDTH = 1, parameter NAME = "leaf") (input [WIDTH-1:0] in, output [WIDTH-1:0] out);
  assign out = ~in;
  if (WIDTH > 2) begin : wide
    initial #(WIDTH) $display("%m %0s %0d", NAME, tb.word);
  end else if (WIDTH == 1) initial #1 $display("%m");
endmodule
module tree #(parameter DEPTH = 0) (output [7:0] leaves);
  case (DEPTH)
    0: assign leaves = 1;
    default: begin : node
      wire [7:0] left, right;
      tree #(DEPTH - 1) l (left), r (right);
      assign leaves = left + right;
    end
  endcase
endmodule
module tb;
  reg [7:0] word = 8'h1b;
  wire [7:0] pairs, leaves;
  leaf #(2) row [0:3] (word, pairs);
  leaf single (word[0], );
  tree t (leaves);
  defparam t.DEPTH = 3, lane[1].u.NAME = "renamed";
  genvar i;
  for (i = 0; i < 2; i = i + 1) begin : lane
    leaf #(.WIDTH(3 + i)) u (.in(word[2 + i:0]), .out());
  end
  initial #9 $display("%h %b %0d %0d %b", pairs, row[0].in, leaves, t.node.l.leaves, lane[1].u.out);
endmodule
