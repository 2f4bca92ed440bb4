// Each call and `$random` runs exactly once, wherever it stands.
module evaluation;
  integer calls = 0, seed = 1, i;
  reg [7:0] grid [0:2][0:2];
  reg [7:0] counts [0:3];
  reg [3:0][7:0] lanes;
  reg [7:0] bus;

  function integer next(input integer value);
    calls = calls + 1;
    next = value;
  endfunction

  function [63:0] wide(input integer value);
    wide = next(value);
  endfunction

  function integer counted(input integer start);
    integer issued;
    if (start) issued = 0; else issued = issued + 1;
    counted = issued;
  endfunction

  task show(input [8*16:1] what, input integer value);
    $display("%0s: %0d after %0d", what, value, calls);
    calls = 0;
  endtask

  initial begin
    for (i = 0; i < 4; i = i + 1) counts[i] = 0;
    lanes = 0;
    grid[next(1)][next(2)] = 7;
    show("inner write", grid[1][2]);
    show("inner read", grid[next(1)][next(2)]);
    counts[wide(2)] = 5;
    show("wide index", counts[wide(2)]);
    counts[next(2)] += 3;
    show("compound", counts[2]);
    counts[next(2)]++;
    show("increment", counts[2]);
    lanes[1][next(2) +: 4] = 4'hf;
    show("nested part", lanes);
    show("no copies", {{0{next(1)}}, 8'd4});
    i = counted(1);
    counts[counted(0)] += 10;
    show("static state", counts[1]);
    for (i = 0; i < 4; i = i + 1) counts[i] = 0;
    repeat (40) counts[{$random(seed)} % 4] += 1;
    $display("%0d %0d %0d %0d", counts[0], counts[1], counts[2], counts[3]);
    repeat (8) begin
      bus = $random(seed) & 1 ? 8'h5a : 8'bz;
      $write("%b%b ", bus === 8'h5a, bus === 8'bz);
    end
    $display;
  end
endmodule
