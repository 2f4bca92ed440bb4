`timescale 1ns / 1ps

// Basys3: a picture that scrolls up for ever.
module scroll_top (
    input  wire       clk,  // 100 MHz
    input  wire       rst,
    output wire [3:0] vgaRed,
    output wire [3:0] vgaGreen,
    output wire [3:0] vgaBlue,
    output wire       hsync,
    output wire       vsync
);
    picture_screen screen (
        .clk   (clk),
        .rst   (rst),
        .scroll(1'b1),
        .rgb   ({vgaRed, vgaGreen, vgaBlue}),
        .hsync (hsync),
        .vsync (vsync)
    );
endmodule
