`timescale 1ns / 1ps
// A Spartan's clock manager on a 50 MHz reference: the periods, then how long each phase rises after the reference.
module tb;
    reg clk = 0, rst = 1;
    always #10 clk = !clk;
    initial #100 rst = 0;
    wire [2:0] locked;
    wire clk0, clk90, clk180, clk270, clk2x, clkdv, clkfx, half, late;
    DCM_SP #(.CLKIN_PERIOD(20.0), .CLKDV_DIVIDE(2.5), .CLKFX_MULTIPLY(4), .CLKFX_DIVIDE(5)) a (
        .CLKIN(clk), .CLKFB(clk0), .RST(rst), .PSEN(1'b0), .LOCKED(locked[0]),
        .CLK0(clk0), .CLK90(clk90), .CLK180(clk180), .CLK270(clk270), .CLK2X(clk2x), .CLKDV(clkdv), .CLKFX(clkfx));
    DCM b (.CLKIN(clk), .CLKFB(half), .RST(rst), .CLK0(half), .LOCKED(locked[1]));
    defparam b.CLKIN_DIVIDE_BY_2 = "TRUE";
    DCM_SP #(.CLKOUT_PHASE_SHIFT("FIXED"), .PHASE_SHIFT(32)) c (.CLKIN(clk), .CLKFB(late), .RST(rst), .CLK0(late), .LOCKED(locked[2]));
    meter #("CLK0", 0) m0 (clk0, locked[0]);
    meter #("CLK2X", 1) m1 (clk2x, locked[0]);
    meter #("CLKDV", 2) m2 (clkdv, locked[0]);
    meter #("CLKFX", 3) m3 (clkfx, locked[0]);
    meter #("halved", 4) m4 (half, locked[1]);

    realtime start;
    initial begin
        #100020 @(posedge clk) start = $realtime;
        @(posedge late) $display("shifted %.2f", $realtime - start);
        @(posedge clk90) $display("CLK90 %.2f", $realtime - start);
        @(posedge clk180) $display("CLK180 %.2f", $realtime - start);
        @(posedge clk270) $display("CLK270 %.2f", $realtime - start);
        @(posedge clk0) $display("CLK0 %.2f", $realtime - start);
        $finish;
    end
endmodule
