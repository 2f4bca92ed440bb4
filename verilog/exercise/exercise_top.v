`timescale 1ns / 1ps

// Basys3: the picture rests at the origin after reset. Each press of en starts or pauses it scrolling down.
module exercise_top (
    input  wire       clk,  // 100 MHz
    input  wire       reset,
    input  wire       en,
    output wire [3:0] vgaRed,
    output wire [3:0] vgaGreen,
    output wire [3:0] vgaBlue,
    output wire       hsync,
    output wire       vsync
);
    wire pressed;
    reg  running;

    push_button debounce (.clk(clk), .reset(reset), .button(en), .pressed(pressed));

    always @(posedge clk or posedge reset) begin
        if (reset) running <= 1'b0;
        else if (pressed) running <= !running;
    end

    picture_screen #(.SCROLL_DOWN(1'b1)) screen (
        .clk   (clk),
        .rst   (reset),
        .scroll(running),
        .rgb   ({vgaRed, vgaGreen, vgaBlue}),
        .hsync (hsync),
        .vsync (vsync)
    );
endmodule
