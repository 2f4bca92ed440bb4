// Buses and arrays of wires that are driven in parts and picked in loops.
module tb;
    reg  [ 3:0] x = 0;
    wire [ 3:0] hit;
    wire [23:0] colours;
    wire [ 5:0] shades [1:4];
    reg  [ 5:0] front, first;
    integer     k, n;

    genvar g;
    for (g = 0; g < 4; g = g + 1) begin : layer
        assign hit[g] = x % (g + 2) == 0;
        assign colours[6 * g +: 6] = x * 3 + g;
        assign shades[g + 1] = colours[6 * g +: 6] ^ 6'h15;
    end

    always @(*) begin
        front = 0;
        for (k = 0; k < 4; k = k + 1) if (hit[k]) front = colours[6 * k +: 6];
    end

    // It leaves early, and the counter tells where.
    always @(*) begin : search
        first = 0;
        for (n = 3; n >= 0; n = n - 1)
            if (hit[n]) begin
                first = shades[n + 1];
                disable search;
            end
    end

    initial repeat (12) #1 begin
        $display("%h %0d %h %0d %h %h", front, k, first, n, colours[9:3], shades[x[1:0] + 1]);
        x = x + 1;
    end
endmodule
