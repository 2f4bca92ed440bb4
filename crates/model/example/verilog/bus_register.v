// A register that is written and read through one bus.
module bus_register #(
    parameter WIDTH = 8
) (
    input wire             clk,
    input wire             write,
    input wire             read,
    inout wire [WIDTH-1:0] bus
);
    reg [WIDTH-1:0] value;

    always @(posedge clk) if (write) value <= bus;

    assign bus = read ? value : {WIDTH{1'bz}};
endmodule
