// Intel's multiplier, divider and shift register. Each line follows one rising edge.
module tb;
    reg clk = 0;
    reg [7:0] n = 0;
    wire signed [7:0] top_bits, quotient;
    wire [3:0] remain;
    wire [15:0] taps;
    lpm_mult #(.lpm_widtha(8), .lpm_widthb(8), .lpm_widthp(8), .lpm_pipeline(2), .lpm_representation("SIGNED"))
        a (.clock(clk), .dataa(n), .datab(8'h80), .result(top_bits), .sum(1'b0));
    lpm_divide #(.lpm_widthn(8), .lpm_widthd(4), .lpm_nrepresentation("SIGNED"), .lpm_hint("LPM_REMAINDERPOSITIVE=TRUE"))
        b (.numer(-n), .denom(4'd3), .quotient(quotient), .remain(remain));
    altshift_taps #(.width(8), .number_of_taps(2), .tap_distance(3)) c (.clock(clk), .shiftin(n), .taps(taps));
    initial repeat (6) begin
        n = n + 2;
        #5 clk = 1;
        #5 clk = 0;
        $display("%0d %0d %0d %h", top_bits, quotient, remain, taps);
    end
endmodule
