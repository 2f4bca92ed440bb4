// Byte writes, two widths and two clocks.
module tb;
    reg clk = 0, slow = 0, web = 0;
    reg [3:0] we = 0, addrb = 0;
    reg [1:0] addra = 0;
    wire [31:0] word, wide;
    wire [7:0] narrow;
    byte_ram a (.clka(clk), .wea(we), .addra(addra), .dina(32'haabbccdd), .douta(word));
    mixed_ram b (.clka(clk), .wea(1'b0), .addra(addra), .dina(32'd0), .douta(wide),
                 .clkb(slow), .web(web), .addrb(addrb), .dinb(8'h5a), .doutb(narrow));
    wire [31:0] copy;
    simple_ram c (.clka(clk), .wea(we[0]), .addra(addra), .dina(32'haabbccdd), .clkb(clk), .addrb(addra), .doutb(copy));

    task tick(input [1:0] clocks);
        begin
            #5 {slow, clk} = clocks;
            #5 {slow, clk} = 0;
            $display("%h %h %h %h", word, wide, narrow, copy);
        end
    endtask

    initial begin
        addra = 1; we = 4'b0101; addrb = 5; tick(2'b01);
        we = 0; tick(2'b11);
        web = 1; addrb = 7; tick(2'b10);
        web = 0; tick(2'b01);
    end
endmodule
