// A memory that is written on a clock edge and read without one.
module v2rs_lut_ram #(parameter WIDTH = 1, DEPTH = 1, ADDRESS = 1, FILE = "", FILE_WORDS = DEPTH, parameter [WIDTH-1:0] FILL = 0) (
    input clk, we, input [ADDRESS-1:0] a, dpra, input [WIDTH-1:0] d, output [WIDTH-1:0] spo, dpo
);
    reg [WIDTH-1:0] words [0:DEPTH-1], image [0:FILE_WORDS-1];
    integer i;
    initial begin
        if (FILE != "") $v2rs_readmem(FILE, image);
        for (i = 0; i < DEPTH; i = i + 1) words[i] = FILE != "" && i < FILE_WORDS ? image[i] : FILL;
    end
    always @(posedge clk) if (we) words[a] <= d;
    assign spo = words[a], dpo = words[dpra];
endmodule
