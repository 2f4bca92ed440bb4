// z passes through ports, selects and variables to the net where drivers meet.
module source (input enable, input [3:0] value, output [3:0] by_net, output reg [3:0] by_reg);
  assign by_net = enable ? value : 4'bz;
  always @* by_reg = enable ? ~value : 4'bz;
endmodule
module pad (inout [1:0] pin, input enable, input [1:0] out, output [1:0] in);
  bufif1 driver [1:0] (pin, out, enable);
  assign in = pin;
endmodule
module chip (inout [3:0] pins, input enable, output [1:0] seen);
  pad p ({pins[0], pins[3]}, enable, 2'b01, seen);
endmodule
module tb;
  reg first, second, chip_drives, held = 1'bz;
  tri1 [3:0] nets;
  tri0 [3:0] regs;
  wire [3:0] pins;
  wire [1:0] seen;
  wire line = held, bare = first ? 1'b0 : 1'bz;
  wand all;
  wor any;
  supply1 vcc;
  pullup (line);
  pullup up [3:0] (pins);
  source s1 (first, 4'h3, nets, regs), s2 (second, 4'h9, nets, regs);
  chip c (pins, chip_drives, seen);
  assign pins[0] = second ? 1'b0 : 1'bz;
  assign all = first, all = vcc, any = first, any = second;
  task show;
    #1 $display("%h %h %b %b %b %b%b %b %h", nets, regs, pins, seen, line, all, any, bare === 1'bz, s1.by_net);
  endtask
  initial begin
    #1 {first, second, chip_drives} = 0; show;
    first = 1; held = 0; show;
    first = 0; second = 1; held = 1'bz; show;
    second = 0; chip_drives = 1; show;
  end
endmodule
