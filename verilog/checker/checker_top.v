`timescale 1ns / 1ps

// A checkerboard of four by four fields at 640x480, through an ADV7123 video DAC.
module checker_top (
    input  wire       clk_25m,
    input  wire       rst_n,
    output wire       lcd_hs,
    output wire       lcd_vs,
    output wire       lcd_dclk,
    output wire       lcd_blank_n,
    output wire       lcd_sync_n,
    output wire [9:0] lcd_red,
    output wire [9:0] lcd_green,
    output wire [9:0] lcd_blue
);
    localparam FIELD_WIDTH = 160;
    localparam FIELD_HEIGHT = 120;

    wire        valid;
    wire [11:0] h_cnt;
    wire [11:0] v_cnt;

    vga_ctrl timing (
        .pclk (clk_25m),
        .reset(!rst_n),
        .hsync(lcd_hs),
        .vsync(lcd_vs),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt(v_cnt)
    );

    wire odd_column = (h_cnt >= FIELD_WIDTH && h_cnt < 2 * FIELD_WIDTH) || h_cnt >= 3 * FIELD_WIDTH;
    wire odd_row = (v_cnt >= FIELD_HEIGHT && v_cnt < 2 * FIELD_HEIGHT) || v_cnt >= 3 * FIELD_HEIGHT;
    wire [9:0] level = (valid && odd_column != odd_row) ? 10'h3ff : 10'h000;

    assign lcd_red = level;
    assign lcd_green = level;
    assign lcd_blue = level;

    // The DAC samples on its rising edge, which this puts in the middle of each pixel.
    assign lcd_dclk = !clk_25m;
    assign lcd_blank_n = valid;
    // The monitor has its own sync lines, so green carries none.
    assign lcd_sync_n = 1'b0;
endmodule
