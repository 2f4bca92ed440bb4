// Costly code whose inputs seldom change, and each way in which one of them can.
module tb;
    reg         clk = 0;
    reg  [ 7:0] count = 0, line = 0, knob = 0, queued = 0, by_task = 0;
    reg  [15:0] wide = 0, mixed, result = 0, overridden = 0;
    reg  [ 7:0] cells [0:7];
    wire [ 7:0] next_line = line + 1;
    integer     i, j, k;

    task bump;
        by_task = by_task + 3;
    endtask

    always #5 clk = !clk;

    always @(posedge clk) begin
        count <= count + 1;
        if (count[2:0] == 7) line <= next_line;
        if (count == 18) cells[5] <= 77;
        if (count == 20) wide[count[3:0] +: 4] <= 4'ha;
        if (count == 26) bump;
    end

    always @(*) begin
        mixed = wide + knob + queued + by_task;
        for (i = 0; i < 32; i = i + 1) mixed = mixed * 5 + (cells[i % 8] ^ line);
    end

    // It reads a wire, which changes an edge later than the register behind it seems to.
    always @(posedge clk) begin : costly
        reg [15:0] sum;
        sum = next_line;
        for (j = 0; j < 32; j = j + 1) sum = sum * 3 + j;
        result <= sum;
    end

    always @(posedge clk) begin : restored
        reg [15:0] sum;
        integer n;
        sum = knob;
        for (n = 0; n < 32; n = n + 1) sum = sum * 7 + n;
        overridden <= sum;
    end

    always @(negedge clk) if (count != 0) $display("%0d %h %h %h", count, mixed, result, overridden);

    initial begin
        for (k = 0; k < 8; k = k + 1) cells[k] = k;
        #32 knob = 9;
        #20 queued <= 4;
        #65 overridden = 1;
        #20 cells[2] = 200;
        #204 $finish;
    end
endmodule
