`timescale 1ns / 1ps

// EGO1: four bars at 640x480, in white, black, cyan and pink.
module ego1_top (
    input  wire       clk,  // 100 MHz
    input  wire       rst_n,
    output wire [3:0] red,
    output wire [3:0] green,
    output wire [3:0] blue,
    output wire       hsync,
    output wire       vsync
);
    localparam BAR_WIDTH = 160;

    wire        clk_25m;
    wire        valid;
    wire [11:0] h_cnt;
    reg  [11:0] colour;

    // Clocking Wizard: 100 MHz in, 25 MHz out.
    clk_wiz_0 pixel_clock (.clk_in1(clk), .clk_out1(clk_25m));

    vga_ctrl timing (
        .pclk (clk_25m),
        .reset(!rst_n),
        .hsync(hsync),
        .vsync(vsync),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt()
    );

    // Every branch sets the colour. One that did not would make a latch.
    always @(*) begin
        if (!valid) colour = 12'h000;
        else if (h_cnt < BAR_WIDTH) colour = 12'hfff;
        else if (h_cnt < 2 * BAR_WIDTH) colour = 12'h000;
        else if (h_cnt < 3 * BAR_WIDTH) colour = 12'h0ff;
        else colour = 12'hfcc;
    end

    assign {red, green, blue} = colour;
endmodule
