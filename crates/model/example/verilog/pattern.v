// 640x480: red squares of 32 pixels, on blue.
module pattern (
    input  wire clk,
    output wire hsync,
    output wire vsync,
    output wire red,
    output wire green,
    output wire blue
);
    reg [9:0] x, y;

    always @(posedge clk) begin
        x <= (x == 10'd799) ? 10'd0 : x + 10'd1;
        if (x == 10'd799) y <= (y == 10'd524) ? 10'd0 : y + 10'd1;
    end

    wire visible = x < 640 && y < 480;

    assign hsync = !(x >= 656 && x < 752);
    assign vsync = !(y >= 490 && y < 492);
    assign red   = visible && x[5] == y[5];
    assign green = 1'b0;
    assign blue  = visible && x[5] != y[5];
endmodule
