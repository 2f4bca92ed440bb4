// An optional register, such as those around a memory. The reset is synchronous and the clear is not.
module v2rs_register #(parameter WIDTH = 1, USED = 1, HAS_CLEAR = 0, parameter [WIDTH-1:0] VALUE = 0) (
    input clk, enable, reset, clear, input [WIDTH-1:0] d, output [WIDTH-1:0] q
);
    if (USED) begin : stage
        reg [WIDTH-1:0] value = VALUE;
        assign q = value;
        if (HAS_CLEAR) begin
            always @(posedge clk or posedge clear) if (clear) value <= VALUE; else if (reset) value <= VALUE; else if (enable) value <= d;
        end else begin
            always @(posedge clk) if (reset) value <= VALUE; else if (enable) value <= d;
        end
    end else assign q = d;
endmodule

// Any number of registers in a row.
module v2rs_pipeline #(parameter WIDTH = 1, STAGES = 0) (input clk, enable, reset, clear, input [WIDTH-1:0] d, output [WIDTH-1:0] q);
    if (STAGES == 0) assign q = d;
    else begin : row
        reg [WIDTH*STAGES-1:0] stages = 0;
        assign q = stages[WIDTH*STAGES-1 -: WIDTH];
        always @(posedge clk or posedge clear) if (clear) stages <= 0; else if (reset) stages <= 0; else if (enable) stages <= {stages, d};
    end
endmodule
