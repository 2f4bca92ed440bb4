// `===` tells a floating bus from one that is driven low, also through the arguments of routines.
module floating;
  reg enable = 0;
  reg [3:0] data = 0, copy, spare;
  wire [3:0] bus = enable ? data : 4'bz;

  function is_free(input [3:0] value);
    is_free = value === 4'bz;
  endfunction

  function automatic same(input [3:0] left, input [3:0] right);
    same = left === right;
  endfunction

  task expect_equal(input [3:0] got, input [3:0] wanted);
    #1 $display("equal %b", got === wanted);
  endtask

  task sample(output [3:0] value);
    value = bus;
  endtask

  task show;
    begin
      #1 $display("%b %b %b", bus === 0, bus !== data, bus === (enable ? data : 4'bz));
      $display("%b %b %b", is_free(bus), is_free(data), same(bus, {4{is_free(data)}}));
      expect_equal(bus, 4'bz);
      expect_equal(bus, 0);
      sample(spare);
      sample(copy);
      $display("copy %b", copy === 4'bz);
    end
  endtask

  initial begin
    show;
    enable = 1;
    show;
    enable = 0;
    #1 enable <= #5 1;
    wait (bus === 0) $display("driven at %0d", $time);
  end
endmodule
