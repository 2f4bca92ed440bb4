`timescale 1ns / 1ps
// The iCE40's PLL on a 16 MHz reference, with each kind of feedback and of output.
module tb;
    reg clk = 0;
    always #31.25 clk = !clk;
    wire [5:0] out, locked;
    SB_PLL40_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVR(4'd0), .DIVF(7'd49), .DIVQ(3'd4), .FILTER_RANGE(3'd1))
        a (.REFERENCECLK(clk), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTCORE(out[0]), .LOCK(locked[0]));
    SB_PLL40_PAD #(.DIVF(49), .DIVQ(4), .PLLOUT_SELECT("GENCLK_HALF")) b (.PACKAGEPIN(clk), .PLLOUTGLOBAL(out[1]), .LOCK(locked[1]));
    SB_PLL40_CORE #(.FEEDBACK_PATH("DELAY"), .DIVR(1), .DIVF(9), .DIVQ(3)) c (.REFERENCECLK(clk), .PLLOUTCORE(out[2]), .LOCK(locked[2]));
    SB_PLL40_CORE #(.FEEDBACK_PATH("PHASE_AND_DELAY"), .DIVF(1), .DIVQ(3)) d (.REFERENCECLK(clk), .PLLOUTCORE(out[3]), .LOCK(locked[3]));
    SB_PLL40_CORE #(.FEEDBACK_PATH("PHASE_AND_DELAY"), .PLLOUT_SELECT("SHIFTREG_0deg"), .DIVF(4), .DIVQ(1))
        e (.REFERENCECLK(clk), .PLLOUTCORE(out[4]), .LOCK(locked[4]));
    SB_PLL40_CORE #(.DIVF(49), .DIVQ(4)) f (.REFERENCECLK(clk), .BYPASS(1'b1), .PLLOUTCORE(out[5]), .LOCK(locked[5]));
    meter #("simple", 0) m0 (out[0], locked[0]);
    meter #("half", 1) m1 (out[1], locked[1]);
    meter #("delay", 2) m2 (out[2], locked[2]);
    meter #("phase", 3) m3 (out[3], locked[3]);
    meter #("shifted", 4) m4 (out[4], locked[4]);
    meter #("bypass", 5) m5 (out[5], 1'b1);
    initial #100100 $finish;
endmodule
