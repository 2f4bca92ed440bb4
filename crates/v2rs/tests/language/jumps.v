// Leaving blocks and tasks that wait.
module tb;
  integer n = 0, k;
  event go;
  task automatic count(input integer step, input integer times, output integer sum);
    begin : counting
      sum = 0;
      repeat (times) begin
        #step sum = sum + step;
        if (sum > 20) disable counting;
      end
    end
  endtask
  task idle; forever #7 n = n + 1; endtask
  integer x, y;
  initial begin
    fork count(3, 4, x); count(8, 9, y); join
    $display("%0d: %0d %0d", $time, x, y);
    fork : race
      begin #50 $display("timeout"); disable race; end
      begin @go $display("%0d: go", $time); disable race; end
      fork #100 $display("never"); idle; join
    join
    $display("%0d: n=%0d", $time, n);
    for (k = 0; k < 4; k = k + 1) begin : turn
      if (k == 1) disable turn;
      case (k) 0: #1; 2: begin #2 $display("%0d: two", $time); end endcase
      $display("%0d: k=%0d", $time, k);
    end
    idle;
    $display("%0d: n=%0d", $time, n);
  end
  initial begin #40 -> go; #30 disable idle; end
endmodule
