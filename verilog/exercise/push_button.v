`timescale 1ns / 1ps

// One pulse, a clock long, for each press of a button.
// It follows the first edge at once, then looks away while the contacts bounce: 5 ms at 100 MHz.
module push_button #(
    parameter [19:0] BOUNCE_CLOCKS = 500_000
) (
    input  wire clk,
    input  wire reset,
    input  wire button,
    output reg  pressed
);
    // The button knows nothing of the clock, so it passes two registers before any logic sees it.
    reg [ 1:0] samples;
    reg        level;
    reg [19:0] bouncing;

    always @(posedge clk or posedge reset) begin
        if (reset) begin
            samples  <= 2'b00;
            level    <= 1'b0;
            bouncing <= 20'd0;
            pressed  <= 1'b0;
        end else begin
            samples <= {samples[0], button};
            pressed <= 1'b0;
            if (bouncing != 20'd0) begin
                bouncing <= bouncing - 20'd1;
            end else if (samples[1] != level) begin
                level    <= samples[1];
                pressed  <= samples[1];
                bouncing <= BOUNCE_CLOCKS;
            end
        end
    end
endmodule
