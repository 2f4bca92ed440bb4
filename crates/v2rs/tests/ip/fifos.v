// Three words in, then out again, from Xilinx's and Intel's queues in both read modes.
module tb;
    reg clk = 0, write = 0, read = 0;
    reg [7:0] data = 8'h10;
    wire [7:0] standard, ahead, crossed;
    wire [1:0] used;
    wire empty, full;
    queue a (.clk(clk), .srst(1'b0), .din(data), .wr_en(write), .rd_en(read), .dout(standard), .full(), .empty(empty));
    scfifo #(.lpm_width(8), .lpm_widthu(2), .lpm_numwords(3), .lpm_showahead("ON"))
        b (.clock(clk), .data(data), .wrreq(write), .rdreq(read), .q(ahead), .usedw(used), .full(full));
    dcfifo #(.lpm_width(8), .lpm_widthu(2), .lpm_numwords(4))
        c (.wrclk(clk), .rdclk(clk), .data(data), .wrreq(write), .rdreq(read), .q(crossed));
    task step(input [1:0] controls);
        begin
            {write, read, data} = {controls, data + 8'd1};
            #5 clk = 1;
            #5 clk = 0;
        end
    endtask
    initial begin
        repeat (3) step(2'b10);
        repeat (8) step(2'b00);
        $display("%h used=%0d full=%b empty=%b", ahead, used, full, empty);
        repeat (2) begin step(2'b01); $display("%h %h %h", standard, crossed, ahead); end
        step(2'b01);
        $display("%h %h empty=%b", standard, crossed, empty);
    end
endmodule
