`timescale 1ns / 1ps

// Divides a clock by 2^BITS. The default turns the board's 100 MHz into the 25 MHz pixel clock.
module clock_divisor #(
    parameter BITS = 2
) (
    input  wire clk,
    output wire slow_clk
);
    // There is no reset, so that the slow clock keeps running while the rest is held in reset.
    reg [BITS-1:0] count = 0;

    always @(posedge clk) count <= count + 1'b1;

    assign slow_clk = count[BITS-1];
endmodule
