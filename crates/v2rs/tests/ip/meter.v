`timescale 1ns / 1ps
// Prints a clock's period, taken over 1000 cycles, and its high time in ns. The line comes at 100 us, in ORDER.
module meter #(parameter NAME = "", ORDER = 0) (input clk, locked);
    realtime start, high, period;
    initial begin
        wait (locked);
        @(posedge clk) start = $realtime;
        @(negedge clk) high = $realtime - start;
        repeat (1000) @(posedge clk);
        period = ($realtime - start) / 1000;
        #(100000 + ORDER - $realtime) $display("%0s %.4f %.2f", NAME, period, high);
    end
endmodule
