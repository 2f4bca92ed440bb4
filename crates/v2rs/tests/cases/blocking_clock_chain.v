// Clocks made with `=` rise before any `<=` of that instant lands, however long their chain is.
module tb;
    reg clk = 0, half = 0, quarter = 0;
    reg [3:0] count = 0, at_half = 0, at_quarter = 0, direct = 0;
    wire [3:0] inverse = ~count;

    always #5 clk = !clk;
    always @(posedge clk) count <= count + 1;
    always @(posedge clk) half = !half;
    always @(posedge half) quarter = !quarter;
    always @(posedge half) at_half <= inverse;
    always @(posedge quarter) at_quarter <= inverse;
    always @(posedge quarter) direct <= count;

    initial begin
        repeat (9) #10 $display("%h %h %h %h", count, at_half, at_quarter, direct);
        $finish(0);
    end
endmodule
