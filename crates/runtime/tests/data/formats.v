// formats.out is what Icarus Verilog 13 prints for this file.
`timescale 1ns/1ps
module tb;
  reg [7:0] narrow = 10;
  reg signed [7:0] negative = -5;
  integer word = 66;
  reg [99:0] wide = 100'h4_0000_0041_0042_4344_4546_4748;
  reg signed [69:0] wide_negative = -70'sd100000000000000000001;
  reg zero = 0;
  real pi = 3.14159, tiny = -0.00001234, huge = 1.5e20, round = 100000.0, half = 2.5, none = 0.0;
  reg [8*400-1:0] line, format;

  task vectors(input [63:0] f);
    begin
      format = repeated(f);
      $sformat(line, format, narrow, negative, word, wide, wide_negative, zero);
      $display("vectors %0s %0s", f, line);
    end
  endtask

  task reals(input [63:0] f);
    begin
      format = repeated(f);
      $sformat(line, format, pi, tiny, huge, round, half, none);
      $display("reals %0s %0s", f, line);
    end
  endtask

  function [8*60-1:0] repeated(input [63:0] f);
    reg [8*10-1:0] one;
    reg [8*60-1:0] six;
    begin
      $sformat(one, "[%0s]", f);
      $sformat(six, "%0s%0s%0s%0s%0s%0s", one, one, one, one, one, one);
      repeated = six;
    end
  endfunction

  initial begin
    vectors("%d"); vectors("%0d"); vectors("%5d"); vectors("%05d"); vectors("%-5d"); vectors("%-05d");
    vectors("%1d"); vectors("%+d"); vectors("%+05d"); vectors("%-d"); vectors("%D");
    vectors("%h"); vectors("%0h"); vectors("%5h"); vectors("%05h"); vectors("%-5h"); vectors("%-05h");
    vectors("%1h"); vectors("%02x"); vectors("%X");
    vectors("%o"); vectors("%0o"); vectors("%b"); vectors("%0b"); vectors("%12b"); vectors("%03b");
    vectors("%t"); vectors("%0t"); vectors("%8t"); vectors("%-8t");
    vectors("%f"); vectors("%e"); vectors("%g");
    reals("%f"); reals("%0f"); reals("%.0f"); reals("%10.2f"); reals("%-10.2f"); reals("%010.2f"); reals("%+f");
    reals("%e"); reals("%.0e"); reals("%E"); reals("%12.3e");
    reals("%g"); reals("%G"); reals("%0.3g"); reals("%.10g"); reals("%.0g");
    reals("%d"); reals("%0d"); reals("%5d"); reals("%t"); reals("%0t");
  end
endmodule
