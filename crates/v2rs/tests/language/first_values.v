// Logic that would never end on zeros, which the `initial` block replaces before it runs.
module tb;
    reg [3:0] n, d, q, r;
    reg hold;
    wire ring = hold ? 1'b1 : !ring;

    always @(n, d) begin
        q = 0;
        r = n;
        while (r >= d) begin
            r = r - d;
            q = q + 1;
        end
    end

    initial begin
        {n, d, hold} = {4'd9, 4'd2, 1'b1};
        #1 $display(q, r, ring);
    end
endmodule
