`timescale 1ns / 1ps

// Resets the module that `LAB names, and sums its VGA pins.
module bench (
    input  wire        clk,
    output reg  [31:0] sum = 0
);
    reg  [ 4:0] age = 0;
    reg         rst = 0;
    wire [11:0] rgb;
    wire        hsync;
    wire        vsync;

    `LAB lab (
        .clk(clk), .rst(rst), .hsync(hsync), .vsync(vsync),
`ifdef ONE_COLOUR_PORT
        .rgb(rgb)
`else
        .vgaRed(rgb[11:8]), .vgaGreen(rgb[7:4]), .vgaBlue(rgb[3:0])
`endif
    );

    always @(posedge clk) begin
        if (!age[4]) age <= age + 1'b1;
        // The reset has a rising edge, because Verilator misses one that is high from the start.
        rst <= age < 15;
        sum <= {sum[30:0], sum[31]} + {18'd0, hsync, vsync, rgb};
    end
endmodule
