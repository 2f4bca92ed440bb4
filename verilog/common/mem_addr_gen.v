`timescale 1ns / 1ps

// The address of a 320x240 picture's pixel on a 640x480 screen, where each is drawn two by two.
// While en is high, each clock scrolls the picture by one row, and it wraps round.
module mem_addr_gen #(
    parameter [0:0] SCROLL_DOWN = 1'b0
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        en,
    input  wire [11:0] h_cnt,
    input  wire [11:0] v_cnt,
    output wire [16:0] pixel_addr
);
    localparam [16:0] WIDTH = 320;
    localparam [11:0] HEIGHT = 240;

    // The picture's row at the top of the screen.
    reg [11:0] position;

    always @(posedge clk or posedge rst) begin
        if (rst) position <= 12'd0;
        else if (en && SCROLL_DOWN) position <= (position == 12'd0) ? HEIGHT - 12'd1 : position - 12'd1;
        else if (en) position <= (position == HEIGHT - 12'd1) ? 12'd0 : position + 12'd1;
    end

    wire [11:0] column = h_cnt >> 1;
    wire [11:0] unwrapped = (v_cnt >> 1) + position;
    wire [11:0] row = (unwrapped < HEIGHT) ? unwrapped : unwrapped - HEIGHT;

    assign pixel_addr = {5'd0, row} * WIDTH + {5'd0, column};
endmodule
