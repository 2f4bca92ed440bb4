// `lpm_rom` with each choice of registers, and an `altsyncram` whose file is laid out for its narrow port.
module tb;
    reg clk = 0, enable = 1;
    reg [3:0] addr = 0;
    wire [7:0] both, in, out, neither, narrow;
    lpm_rom #(.lpm_width(8), .lpm_widthad(4), .lpm_file("words.mif"))
        a (.inclock(clk), .outclock(clk), .address(addr), .q(both));
    lpm_rom #(.lpm_width(8), .lpm_widthad(4), .lpm_numwords(0), .lpm_file("words.mif"), .lpm_outdata("UNREGISTERED"))
        b (.inclock(clk), .address(addr), .q(in));
    lpm_rom #(.lpm_width(8), .lpm_widthad(4), .lpm_file("words.mif"), .lpm_address_control("UNREGISTERED"))
        c (.outclock(clk), .address(addr), .q(out));
    lpm_rom d (.address(addr), .memenab(enable), .q(neither));
    defparam d.LPM_WIDTH = 8, d.LPM_WIDTHAD = 4, d.LPM_FILE = "words.mif", d.LPM_ADDRESS_CONTROL = "UNREGISTERED", d.LPM_OUTDATA = "UNREGISTERED";
    altsyncram #(.operation_mode("DUAL_PORT"), .width_a(16), .widthad_a(3), .width_b(8), .widthad_b(4), .address_reg_b("CLOCK0"),
        .init_file("words.mif"), .init_file_layout("PORT_B")) e (.clock0(clk), .address_b(addr), .q_b(narrow));

    // Each line has the outputs before a rising edge and after it.
    task step(input [3:0] address);
        begin
            addr = address;
            #5 $write("%h %h %h %h %h", both, in, out, neither, narrow);
            clk = 1;
            #5 clk = 0;
            $display(" -> %h %h %h %h %h", both, in, out, neither, narrow);
        end
    endtask

    initial begin step(1); step(2); enable = 0; step(3); end
endmodule
