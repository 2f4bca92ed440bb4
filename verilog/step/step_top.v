`timescale 1ns / 1ps

// STEP: the eight colours that one pin each of red, green and blue can make.
module step_top (
    input  wire       clk_in,   // the pixel clock; step_mode.vh gives its frequency
    input  wire       rst_n_in,
    output wire       sync_h,
    output wire       sync_v,
    output reg  [2:0] vga_data  // {red, green, blue}
);
    `include "step_mode.vh"

    localparam BAR_WIDTH = H_VISIBLE / 8;

    wire        valid;
    wire [11:0] h_cnt;

    vga_ctrl #(
        .H_VISIBLE(H_VISIBLE), .H_FRONT(H_FRONT), .H_SYNC(H_SYNC), .H_BACK(H_BACK),
        .V_VISIBLE(V_VISIBLE), .V_FRONT(V_FRONT), .V_SYNC(V_SYNC), .V_BACK(V_BACK),
        .SYNC_LEVEL(SYNC_LEVEL)
    ) timing (
        .pclk (clk_in),
        .reset(!rst_n_in),
        .hsync(sync_h),
        .vsync(sync_v),
        .valid(valid),
        .h_cnt(h_cnt),
        .v_cnt()
    );

    always @(*) begin
        if (!valid) vga_data = 3'b000;
        else if (h_cnt < BAR_WIDTH) vga_data = 3'b100;      // red
        else if (h_cnt < 2 * BAR_WIDTH) vga_data = 3'b010;  // green
        else if (h_cnt < 3 * BAR_WIDTH) vga_data = 3'b001;  // blue
        else if (h_cnt < 4 * BAR_WIDTH) vga_data = 3'b110;  // yellow
        else if (h_cnt < 5 * BAR_WIDTH) vga_data = 3'b101;  // magenta
        else if (h_cnt < 6 * BAR_WIDTH) vga_data = 3'b011;  // cyan
        else if (h_cnt < 7 * BAR_WIDTH) vga_data = 3'b111;  // white
        else vga_data = 3'b000;                             // black
    end
endmodule
