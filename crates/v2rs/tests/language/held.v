// Non-blocking writes that cannot land at once.
module tb;
    reg       clk = 0, other = 0;
    reg [7:0] count = 0, both = 0, seen = 0, parts = 0, looped = 0, by_task = 0, copy = 0;
    reg [7:0] left [0:3], right [0:3];
    integer   i, k;

    task set(input [7:0] value);
        by_task <= by_task + value;
    endtask

    always #5 clk = !clk;
    always #15 other = !other;

    always @(posedge clk) begin
        count <= count + 1;
        // `<=` wins over a later `=`, which the block itself sees.
        if (count[0]) both <= count;
        both = both + 3;
        seen <= both;
        parts = parts + 1;
        parts[count[1:0] +: 3] <= 3'b101;
        if (count[1]) parts[2] <= 0;
        looped = 0;
        for (i = 0; i < 4; i = i + 1) if (count[i]) looped <= i + 1;
        set(count);
        if (count[0]) set(100);
    end

    // Each reads the array that the other writes.
    always @(posedge clk) left[count[1:0]] <= right[count[1:0]] + 1;
    always @(posedge clk) right[count[1:0]] <= left[count[1:0]] + 16;
    always @(posedge other) copy <= by_task + left[0];

    initial begin
        for (k = 0; k < 4; k = k + 1) {left[k], right[k]} = k;
        repeat (12) #10 $display("%h %h %h %h %h %h %h %h", both, seen, parts, looped, by_task, copy, left[1], right[1]);
        $finish;
    end
endmodule
