// A task outside any module counts in the unit of its file.
timeunit 1us;
timeprecision 1ns;

task automatic pause(input real length);
  #length;
endtask

module file_scope;
  timeunit 1ns;
  timeprecision 1ns;
  initial begin
    pause(2.5);
    $display("%0d", $time);
  end
endmodule
