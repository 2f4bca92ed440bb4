// Quartus memories with no settings hold their output while `rden` is low, and write all the same.
module tb;
    reg clk = 0, read = 1, write = 0;
    reg [3:0] address = 1;
    wire [7:0] constant, variable;
    words rom(.clock(clk), .address(address), .rden(read), .q(constant));
    scratch ram(.clock(clk), .address(address), .rden(read), .wren(write), .data(8'h77), .q(variable));

    task step;
        begin
            #1 clk = 1;
            #1 clk = 0;
            $display("%h %h", constant, variable);
        end
    endtask

    initial begin
        step;
        {address, read, write} = {4'd2, 2'b01};
        step;
        {read, write} = 2'b10;
        step;
    end
endmodule
