// Block memories side by side on one stimulus. Each line shows the outputs just after a rising edge.
module tb;
    reg clk = 0, en = 1, we = 0, rst = 0, regce = 1;
    reg [3:0] addr = 0;
    reg [7:0] din = 0;
    wire [7:0] write_first, read_first, no_change, two, three, gated;
    write_first_ram a (.clka(clk), .ena(en), .wea(we), .addra(addr), .dina(din), .douta(write_first));
    read_first_ram b (.clka(clk), .ena(en), .wea(we), .addra(addr), .dina(din), .douta(read_first));
    no_change_ram c (clk, en, we, addr, din, no_change);
    two_cycle_rom d (.clka(clk), .addra(addr), .douta(two));
    three_cycle_rom e (.clka(clk), .addra(addr), .douta(three));
    gated_rom f (.clka(clk), .rsta(rst), .regcea(regce), .addra(addr), .douta(gated));

    task step(input [3:0] address, input [3:0] controls, input [7:0] data);
        begin
            {addr, en, we, rst, regce, din} = {address, controls, data};
            #5 clk = 1;
            #5 clk = 0;
            $display("%h %h %h  %h %h  %h", write_first, read_first, no_change, two, three, gated);
        end
    endtask

    initial begin
        step(1, 4'b1001, 8'h00);
        step(2, 4'b1101, 8'hee);
        step(2, 4'b1000, 8'h00);
        step(3, 4'b0110, 8'hdd);
        step(3, 4'b1011, 8'h00);
        step(9, 4'b1001, 8'h00);
    end
endmodule
