// The SystemVerilog of labs.
package video;
  typedef enum logic [1:0] {IDLE, DRAW = 2, WAIT} state_t;
  typedef struct packed { logic [3:0] red, green; logic signed [3:0] blue; } colour_t;
  localparam int LINES = 480;
  function automatic int first_set(input logic [7:0] bits);
    for (int i = 0; i < 8; i++) if (bits[i]) return i;
    return -1;
  endfunction
endpackage
module brighten import video::*; (input colour_t colour, output colour_t brighter);
  always_comb begin
    brighter = colour;
    brighter.green += 1;
  end
endmodule
module tb;
  import video::*;
  state_t state = IDLE;
  colour_t colour = 12'h12e, brighter;
  logic [2:0][3:0] nibbles = '1;
  int squares [4], sum;
  string name = "vga", line;
  brighten b (.*);
  task say(input string text);
    $display("[%s] %0d", text, text.len());
  endtask
  initial begin
    #1 $display("%h %0d %0d %0d", brighter, int'(brighter.blue), $bits(colour_t), video::LINES);
    repeat (3) begin state = state.next(); say(state.name()); end
    for (int i = 0; i < 3; i++) nibbles[i] -= 4'(i);
    foreach (squares[i]) squares[i] = i * i;
    for (int i = 0; i < 9; i++) begin
      if (i == 1) continue;
      if (i == 4) break;
      sum += squares[i];
    end
    do sum--; while (sum > 10);
    $display("%h %0d %0d %0d %0d", nibbles, sum, first_set(8'h28), first_set(0), 4'(sum + 8));
    line = {name, "_", $sformatf("%0d", LINES)};
    say(line);
    say(line.substr(2, 4));
    $display("%c %b %b", line[1], line == "vga_480", name != "vga");
    assert (sum == 10) else $display("wrong");
  end
endmodule
