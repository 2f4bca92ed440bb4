`timescale 1ns / 1ps
// Reset stops a PLL. Its outputs start before it locks, in step with the reference.
module tb;
    reg clk = 0, resetn = 0;
    always #5 clk = !clk;
    wire same, later, locked;
    wizard pll (.clk_in1(clk), .resetn(resetn), .clk_out1(same), .clk_out2(later), .locked(locked));
    integer edges = 0;
    time start;
    always @(posedge same) edges = edges + 1;
    initial begin
        repeat (2) begin
            #1 edges = 0;
            #1000 $display("in reset: locked=%b edges=%0d", locked, edges);
            resetn = 1;
            @(posedge locked) $display("locked after edges=%b", edges > 2);
            @(posedge same) start = $time;
            @(posedge later) $display("offset=%0d quarter=%0d", (start - 5) % 10, $time - start);
            resetn = 0;
        end
        $finish;
    end
endmodule
