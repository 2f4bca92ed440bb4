// Selects on every kind of range. A write that misses must touch nothing else.
module tb;
  reg [0:7] up = 8'b1100_1010;
  reg [3:-4] negative = 8'ha5;
  reg [11:4] raised = 8'h3c;
  reg [7:0] grid [1:3][2:0];
  reg [7:0] offset [-2:1];
  reg [3:0] a = 1, b = 2;
  reg [3:0] table_of [0:3];
  reg signed [2:0] small_index;
  wire [3:0] taps [0:3];
  integer i, j;
  genvar g;
  for (g = 0; g < 4; g = g + 1) assign taps[g] = g == 0 ? a : taps[g - 1] + b;
  initial begin
    for (i = 0; i < 5; i = i + 1)
      $display("%b %b %b %b %b", up[i], up[i +: 3], up[i + 3 -: 3], negative[i - 4 +: 4], raised[i + 7 -: 4]);
    up[6 +: 4] = 4'b0111; i = -6; negative[i +: 4] = 4'b1011; raised[13:10] = 4'b0011;
    $display("%b %b %b", up, negative, raised);
    for (i = 1; i < 4; i = i + 1) for (j = 0; j < 3; j = j + 1) grid[i][j] = 16 * i + j;
    i = 3; j = 1; grid[i][j][j +: 2] = 2'b11;
    for (i = 1; i < 4; i = i + 1) $display("%h %h %h", grid[i][0], grid[i][1], grid[i][2]);
    for (i = -4; i < 4; i = i + 1) begin small_index = i; offset[small_index] = i + 20; end
    $display("%0d %0d %0d %0d", offset[-2], offset[-1], offset[0], offset[1]);
    {a, b} = {b, a};
    for (i = 0; i < 4; i = i + 1) table_of[i] = 0;
    {table_of[b], a[0], a[3:1]} = 8'h9d;
    #1 $display("%h %h %h", a, b, table_of[1]);
    for (i = 0; i < 4; i = i + 1) $display("%0d", taps[i]);
  end
endmodule
