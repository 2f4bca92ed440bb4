`timescale 1ns / 1ps

// Shows the picture in block RAM at 640x480, and scrolls it by a row every 2^22 clocks while scroll is high.
module picture_screen #(
    parameter [0:0] SCROLL_DOWN = 1'b0
) (
    input  wire        clk,     // 100 MHz
    input  wire        rst,
    input  wire        scroll,
    output wire [11:0] rgb,
    output wire        hsync,
    output wire        vsync
);
    wire        pixel_clk;
    wire        scroll_clk;
    wire        valid;
    wire [11:0] h_cnt;
    wire [11:0] v_cnt;
    wire [16:0] pixel_addr;
    wire [11:0] pixel;

    clock_divisor #(.BITS(2)) pixel_divisor (.clk(clk), .slow_clk(pixel_clk));
    clock_divisor #(.BITS(22)) scroll_divisor (.clk(clk), .slow_clk(scroll_clk));

    // The RAM answers one clock after it gets its address.
    vga_ctrl #(.DELAYED(1'b1)) timing (
        .pclk (pixel_clk),
        .reset(rst),
        .hsync(hsync),
        .vsync(vsync),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt(v_cnt)
    );

    mem_addr_gen #(.SCROLL_DOWN(SCROLL_DOWN)) address (
        .clk       (scroll_clk),
        .rst       (rst),
        .en        (scroll),
        .h_cnt     (h_cnt),
        .v_cnt     (v_cnt),
        .pixel_addr(pixel_addr)
    );

    // Block Memory Generator: single port, 76800 words of 12 bits, no output register, filled from picture.coe.
    blk_mem_gen_0 picture (
        .clka (pixel_clk),
        .wea  (1'b0),
        .addra(pixel_addr),
        .dina (12'h000),
        .douta(pixel)
    );

    assign rgb = valid ? pixel : 12'h000;
endmodule
