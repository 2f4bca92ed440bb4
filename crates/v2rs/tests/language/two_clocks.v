// Clocks whose edges interleave and sometimes fall together, with a thread that now and then waits for one.
module tb;
    reg fast = 0, slow = 0, half = 0;
    reg [15:0] a = 0, b = 0, c = 0, d = 0, late = 0;

    always #5 fast = !fast;
    always #7 slow = !slow;

    always @(posedge fast) a <= a * 3 + b + 1;
    always @(posedge slow) b <= b * 5 + a;
    always @(negedge slow) half <= !half;
    always @(posedge half) c <= c + (a ^ b);
    always @(posedge slow) if (b[3:0] == 0) late <= #9 a;
    always @(posedge c[2]) d <= d + 1;

    initial begin
        repeat (6) begin
            #1001 $display("%0d %b%b %h %h %h %h %h", $time, fast, slow, a, b, c, d, late);
            @(posedge c[5]) $display("%0d %b", $time, slow);
            @(negedge fast) $display("%0d %h", $time, a);
        end
        $finish;
    end
endmodule
