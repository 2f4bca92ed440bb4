`timescale 1ns / 1ps

// Basys3: colour bars at 640x480.
module bars_top (
    input  wire       clk,  // 100 MHz
    input  wire       rst,
    output wire [3:0] vgaRed,
    output wire [3:0] vgaGreen,
    output wire [3:0] vgaBlue,
    output wire       hsync,
    output wire       vsync
);
    wire        pixel_clk;
    wire        valid;
    wire [11:0] h_cnt;

    clock_divisor divisor (.clk(clk), .slow_clk(pixel_clk));

    vga_ctrl timing (
        .pclk (pixel_clk),
        .reset(rst),
        .hsync(hsync),
        .vsync(vsync),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt()
    );

    pixel_gen colours (
        .h_cnt   (h_cnt),
        .valid   (valid),
        .vgaRed  (vgaRed),
        .vgaGreen(vgaGreen),
        .vgaBlue (vgaBlue)
    );
endmodule
