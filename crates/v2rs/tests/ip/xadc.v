`timescale 1ns / 1ps
// The converter's handshake and its rate, in cycles of DCLK.
module counter #(parameter NAME = "", ORDER = 0) (input clk, den, drdy, eoc);
    integer now = 0, asked = 0, ready = 0, ready_for = 0, ended = 0, conversion = 0;
    always @(posedge clk) begin
        now <= now + 1;
        if (den) asked <= now;
        if (drdy) begin ready <= now; ready_for <= ready_for + 1; end
        if (eoc) begin ended <= now; conversion <= now - ended; end
    end
    initial #(10001 + ORDER) $display("%0s: ready after %0d for %0d, converts in %0d", NAME, ready - asked, ready_for, conversion);
endmodule

module tb;
    reg clk = 0, den = 0;
    always #5 clk = !clk;
    wire [2:0] drdy, eoc;
    wire [15:0] data;
    XADC #(.INIT_40(16'h0003), .INIT_41(16'h3f0f)) a (.DCLK(clk), .DEN(den), .DWE(1'b0), .DADDR(7'h03), .RESET(1'b0), .DRDY(drdy[0]), .EOC(eoc[0]));
    XADC #(.INIT_40(16'h0003), .INIT_41(16'h3f0f), .INIT_42(16'h0000)) b (.DCLK(clk), .DEN(den), .DWE(1'b0), .DADDR(7'h03), .RESET(1'b0), .DRDY(drdy[1]), .EOC(eoc[1]));
    xadc_wiz_0 c (.dclk_in(clk), .den_in(den), .daddr_in(7'h03), .do_out(data), .drdy_out(drdy[2]), .eoc_out(eoc[2]));
    counter #("default", 0) m0 (clk, den, drdy[0], eoc[0]);
    counter #("fastest", 1) m1 (clk, den, drdy[1], eoc[1]);
    counter #("wizard", 2) m2 (clk, den, drdy[2], eoc[2]);
    initial begin
        #3000 den = 1;
        #10 den = 0;
        #7000 $finish;
    end
endmodule
