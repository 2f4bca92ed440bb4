`timescale 1ns / 1ps

// VGA timing. The defaults are 640x480 at 60 Hz, for a pixel clock of 25 MHz.
// A line and a frame both run: visible part, front porch, sync pulse, back porch.
module vga_ctrl #(
    parameter H_VISIBLE = 640,
    parameter H_FRONT = 16,
    parameter H_SYNC = 96,
    parameter H_BACK = 48,
    parameter V_VISIBLE = 480,
    parameter V_FRONT = 10,
    parameter V_SYNC = 2,
    parameter V_BACK = 33,
    // The level of both sync pulses.
    parameter [0:0] SYNC_LEVEL = 1'b0,
    // Set this when the colour comes from a register or a RAM, one clock after h_cnt and v_cnt.
    // The syncs and valid then wait one clock too.
    parameter [0:0] DELAYED = 1'b0
) (
    input  wire        pclk,
    input  wire        reset,
    output wire        hsync,
    output wire        vsync,
    output wire        valid,  // low during blanking, when the colour must be black
    output wire [11:0] h_cnt,  // the visible column, or 0
    output wire [11:0] v_cnt   // the visible row, or 0
);
    localparam H_SYNC_START = H_VISIBLE + H_FRONT;
    localparam H_SYNC_END = H_SYNC_START + H_SYNC;
    localparam H_TOTAL = H_SYNC_END + H_BACK;
    localparam V_SYNC_START = V_VISIBLE + V_FRONT;
    localparam V_SYNC_END = V_SYNC_START + V_SYNC;
    localparam V_TOTAL = V_SYNC_END + V_BACK;

    reg [11:0] pixel;
    reg [11:0] line;

    // The line moves on only when the pixel wraps, so the last line is as long as the others.
    always @(posedge pclk or posedge reset) begin
        if (reset) begin
            pixel <= 12'd0;
            line  <= 12'd0;
        end else if (pixel != H_TOTAL - 1) begin
            pixel <= pixel + 12'd1;
        end else begin
            pixel <= 12'd0;
            line  <= (line == V_TOTAL - 1) ? 12'd0 : line + 12'd1;
        end
    end

    wire h_visible = pixel < H_VISIBLE;
    wire v_visible = line < V_VISIBLE;
    assign h_cnt = h_visible ? pixel : 12'd0;
    assign v_cnt = v_visible ? line : 12'd0;

    wire hsync_now = (pixel >= H_SYNC_START && pixel < H_SYNC_END) ? SYNC_LEVEL : !SYNC_LEVEL;
    wire vsync_now = (line >= V_SYNC_START && line < V_SYNC_END) ? SYNC_LEVEL : !SYNC_LEVEL;
    wire valid_now = h_visible && v_visible;

    generate
        if (DELAYED) begin : delayed
            reg hsync_late;
            reg vsync_late;
            reg valid_late;

            always @(posedge pclk or posedge reset) begin
                if (reset) begin
                    hsync_late <= !SYNC_LEVEL;
                    vsync_late <= !SYNC_LEVEL;
                    valid_late <= 1'b0;
                end else begin
                    hsync_late <= hsync_now;
                    vsync_late <= vsync_now;
                    valid_late <= valid_now;
                end
            end

            assign hsync = hsync_late;
            assign vsync = vsync_late;
            assign valid = valid_late;
        end else begin : direct
            assign hsync = hsync_now;
            assign vsync = vsync_now;
            assign valid = valid_now;
        end
    endgenerate
endmodule
