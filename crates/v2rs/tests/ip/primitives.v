// Xilinx's buffers, gates and flip-flops.
module tb;
    reg clk = 0, d = 1, ce = 0, reset = 0, off = 0;
    wire buffered, global, high, both, either, sync, async, pad, back;
    IBUF #(.IOSTANDARD("LVCMOS33")) input_buffer (.I(clk), .O(buffered));
    BUFG global_buffer (global, buffered);
    VCC supply (.P(high));
    AND4B1 gate (.I0(1'b0), .I1(high), .I2(d), .I3(ce), .O(both));
    XOR2 other (either, d, ce);
    FDRE #(.INIT(1'b0)) first (.C(global), .CE(ce), .R(reset), .D(d), .Q(sync));
    FDCE second (.C(global), .CE(ce), .CLR(reset), .D(d), .Q(async));
    IOBUF pin (.IO(pad), .I(1'b0), .T(off), .O(back));
    pullup (pad);
    task show; #1 $display("%b%b %b%b %b", both, either, sync, async, back); endtask
    initial begin
        #1 clk = 1; show;
        clk = 0; ce = 1; off = 1; #1 clk = 1; show;
        reset = 1; clk = 0; show;
        clk = 1; show;
    end
endmodule
