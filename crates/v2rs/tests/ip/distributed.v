// A distributed memory reads without a clock; its registered output takes one edge.
module tb;
    reg clk = 0, we = 0;
    reg [3:0] a = 1, dpra = 2;
    wire [7:0] spo, dpo, qspo, qdpo, fixed;
    lut_ram ram (.a(a), .d(8'hee), .dpra(dpra), .clk(clk), .we(we), .spo(spo), .dpo(dpo), .qspo(qspo), .qdpo(qdpo));
    lut_rom rom (.a(a), .spo(fixed));
    task show; #1 $display("%h %h %h %h %h", spo, dpo, qspo, qdpo, fixed); endtask
    initial begin
        show;
        a = 2; we = 1; show;
        clk = 1; show;
        a = 12; show;
    end
endmodule
