`timescale 1ns / 1ps

// Five bars of 128 pixels: black, blue, red, green and white.
module pixel_gen (
    input  wire [11:0] h_cnt,
    input  wire        valid,
    output wire [ 3:0] vgaRed,
    output wire [ 3:0] vgaGreen,
    output wire [ 3:0] vgaBlue
);
    localparam BAR_WIDTH = 128;

    reg [11:0] colour;

    always @(*) begin
        if (h_cnt < BAR_WIDTH) colour = 12'h000;
        else if (h_cnt < 2 * BAR_WIDTH) colour = 12'h00f;
        else if (h_cnt < 3 * BAR_WIDTH) colour = 12'hf00;
        else if (h_cnt < 4 * BAR_WIDTH) colour = 12'h0f0;
        else colour = 12'hfff;
    end

    assign {vgaRed, vgaGreen, vgaBlue} = valid ? colour : 12'h000;
endmodule
