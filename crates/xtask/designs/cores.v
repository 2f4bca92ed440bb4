`timescale 1ns / 1ps

// Stand-ins for the labs' vendor cores, so that every simulator runs the same Verilog.

module blk_mem_gen_0 (
    input  wire        clka,
    input  wire        wea,
    input  wire [16:0] addra,
    input  wire [11:0] dina,
    output reg  [11:0] douta = 0
);
    reg [11:0] words[0:76799];

    initial $readmemh("picture.hex", words);

    always @(posedge clka) begin
        if (wea) words[addra] <= dina;
        douta <= words[addra];
    end
endmodule

// Passes its input on: Verilator is fastest with one clock and no delays.
module pll_108 (
    input  wire clk_in1,
    input  wire reset,
    output wire locked,
    output wire clk_out1
);
    assign locked   = !reset;
    assign clk_out1 = clk_in1;
endmodule
