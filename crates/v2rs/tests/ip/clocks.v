`timescale 1ns / 1ps
// The PLLs of Vivado and Quartus on a 100 MHz reference.
module tb;
    reg clk = 0;
    always #5 clk = !clk;
    wire [8:0] out;
    wire [4:0] locked;
    wire feedback;
    wizard a (.board(clk), .pixel(out[0]), .clk_out2(out[1]), .locked(locked[0]));
    pll_108 b (.clk_in1(clk), .clk_out1(out[2]), .locked(locked[1]));
    clk_wiz_0 c (.clk_in1(clk), .clk_out1(out[3]));
    wire [4:0] intel;
    altpll d (.inclk({1'b0, clk}), .clk(intel), .locked(locked[2]), .fbin(1'b1), .scanclk(1'b0), .clkbad());
    defparam d.INCLK0_INPUT_FREQUENCY = 10000, d.clk0_multiply_by = 2, d.clk0_divide_by = 5, d.clk0_phase_shift = "0",
        d.clk1_multiply_by = 1, d.clk1_divide_by = 4, d.clk1_duty_cycle = 25, d.width_clock = 5, d.lpm_type = "altpll";
    MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(9.75), .CLKOUT0_DIVIDE_F(15.0), .BANDWIDTH("OPTIMIZED"))
        e (.CLKIN1(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(out[6]), .CLKOUT1(), .LOCKED(locked[3]));
    altera_pll #(.reference_clock_frequency("100.0 MHz"), .output_clock_frequency0("25.175000 MHz"), .pll_type("General"))
        f (.refclk(clk), .rst(1'b0), .outclk(out[7]), .locked(locked[4]), .fbclk(1'b0));
    meter #("clk_wiz", 0) m0 (out[0], locked[0]);
    meter #("second", 1) m1 (out[1], locked[0]);
    meter #("named", 2) m2 (out[2], locked[1]);
    meter #("unnamed", 3) m3 (out[3], 1'b1);
    meter #("altpll", 4) m4 (intel[0], locked[2]);
    meter #("duty", 5) m5 (intel[1], locked[2]);
    meter #("mmcm", 6) m6 (out[6], locked[3]);
    meter #("altera_pll", 7) m7 (out[7], locked[4]);
    initial #100100 $finish;
endmodule
