`timescale 1ns / 1ps

// EGO1: ten bars at 1280x1024 and 60 Hz.
module colorbar_top (
    input  wire        clk,  // 100 MHz
    input  wire        rst,
    output wire        hsync,
    output wire        vsync,
    output wire [11:0] rgb
);
    wire        clk_108;
    wire        locked;
    wire        valid;
    wire [11:0] h_cnt;
    wire [11:0] colour;

    // Clocking Wizard: 100 MHz in, 108 MHz out.
    pll_108 pixel_clock (.clk_in1(clk), .reset(rst), .locked(locked), .clk_out1(clk_108));

    // Nothing runs until the pixel clock is steady.
    wire reset = rst || !locked;

    vga_ctrl #(
        .H_VISIBLE(1280), .H_FRONT(48), .H_SYNC(112), .H_BACK(248),
        .V_VISIBLE(1024), .V_FRONT(1), .V_SYNC(3), .V_BACK(38),
        .SYNC_LEVEL(1'b1),
        .DELAYED(1'b1)
    ) timing (
        .pclk (clk_108),
        .reset(reset),
        .hsync(hsync),
        .vsync(vsync),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt()
    );

    vga_pic bars (.clk(clk_108), .reset(reset), .column(h_cnt), .colour(colour));

    assign rgb = valid ? colour : 12'h000;
endmodule
