// An optional register, such as those around a memory. The reset is synchronous and the clear is not.
module v2rs_register #(parameter WIDTH = 1, USED = 1, HAS_CLEAR = 0, parameter [WIDTH-1:0] VALUE = 0) (
    input clk, enable, reset, clear, input [WIDTH-1:0] d, output [WIDTH-1:0] q
);
    if (USED) begin : stage
        reg [WIDTH-1:0] value = VALUE;
        assign q = value;
        if (HAS_CLEAR) always @(posedge clk or posedge clear) if (clear) value <= VALUE; else if (enable) value <= d;
        else always @(posedge clk) if (reset) value <= VALUE; else if (enable) value <= d;
    end else assign q = d;
endmodule
