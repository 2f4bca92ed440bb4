`timescale 1ns / 1ps

// A diamond of 16 by 16 pixels that bounces off the edges of the screen, one step a frame.
module sprite #(
    parameter ID = 0
) (
    input  wire        frame,
    input  wire        rst,
    input  wire [ 9:0] h_cnt,
    input  wire [ 9:0] v_cnt,
    input  wire [11:0] behind,
    output wire [11:0] colour
);
    localparam SPEED = 1 + ID % 3;

    reg  [9:0] x = 0, y = 0;
    reg        right = 0, down = 0;
    wire [9:0] column = h_cnt - x;
    wire [9:0] row = v_cnt - y;
    reg [15:0] shape;

    always @(*)
        case (row[3:1])
            0, 7: shape = 16'h0180;
            1, 6: shape = 16'h07e0;
            2, 5: shape = 16'h1ff8;
            default: shape = 16'h7ffe ^ ID;
        endcase

    wire hit = column < 16 && row < 16 && shape[column[3:0]];
    assign colour = hit ? ID * 211 + {row[3:0], column[3:0]} : behind;

    always @(posedge frame or posedge rst)
        if (rst) begin
            x <= 16 + ID * 37 % 590;
            y <= 16 + ID * 23 % 430;
            right <= ID % 2;
            down <= ID / 2 % 2;
        end else begin
            x <= right ? x + SPEED : x - SPEED;
            y <= down ? y + SPEED : y - SPEED;
            if (x > 616 || x < 8) right <= x < 8;
            if (y > 456 || y < 8) down <= y < 8;
        end
endmodule

// `SPRITES sprites, each drawn over those before it. The clock is the pixel clock.
module sprites_top (
    input  wire        clk,
    input  wire        rst,
    output wire        hsync,
    output wire        vsync,
    output reg  [11:0] rgb = 0
);
    wire        valid;
    wire [11:0] h_cnt;
    wire [11:0] v_cnt;

    vga_ctrl #(.SYNC_LEVEL(1'b1)) timing (
        .pclk(clk), .reset(rst), .hsync(hsync), .vsync(vsync), .valid(valid), .h_cnt(h_cnt), .v_cnt(v_cnt)
    );

    genvar i;
    generate
        for (i = 0; i < `SPRITES; i = i + 1) begin : layer
            wire [11:0] behind;
            wire [11:0] colour;

            if (i == 0) assign behind = 12'h013;
            else assign behind = layer[i-1].colour;

            sprite #(.ID(i)) sprite (
                .frame(vsync), .rst(rst), .h_cnt(h_cnt[9:0]), .v_cnt(v_cnt[9:0]), .behind(behind), .colour(colour)
            );
        end
    endgenerate

    always @(posedge clk) rgb <= valid ? layer[`SPRITES-1].colour : 12'h000;
endmodule
