// Drives one unit, and checks its outputs on each clock that has a result.
module NAME_tb_unit #(
  parameter INPUT_BITS = 1,
  parameter OUTPUT_BITS = 1,
  parameter RESULTS = 1,
  parameter PATIENCE = 1,
  // So many field elements from this bit of the outputs on may have a common factor.
  parameter SCALED_LOW = 0,
  parameter SCALED_COUNT = 0,
  parameter ELEMENT_BITS = 1,
  parameter FIELD_POLY = 3
) (
  output reg                    aclk = 1'b0,
  output reg                    aresetn = 1'b0,
  output reg                    strobe = 1'b0,
  output reg   [INPUT_BITS-1:0] inputs = 0,
  input  wire                   result,
  input  wire [OUTPUT_BITS-1:0] outputs
);

  reg [OUTPUT_BITS-1:0] wanted [0:RESULTS-1];
  reg [OUTPUT_BITS-1:0] specified [0:RESULTS-1];

  // These are set by `want`, because it may be called before any initial block runs.
  reg begun;
  integer loaded, checked;

  // One rising edge, and then the time at which the inputs may change.
  task tick;
    begin
      #5 aclk = 1'b1;
      #5 aclk = 1'b0;
      if (result !== 1'b0) check;
    end
  endtask

  // Adds a result to those that the unit owes. Only the bits of the mask count.
  task want(input [OUTPUT_BITS-1:0] value, input [OUTPUT_BITS-1:0] mask);
    begin
      if (begun !== 1'b1) begin
        begun = 1'b1;
        {loaded, checked} = 0;
        tick;
        aresetn = 1'b1;
      end
      wanted[loaded] = value;
      specified[loaded] = mask;
      loaded = loaded + 1;
    end
  endtask

  // Holds the inputs for some clocks, with the strobe high in the first.
  task give(input [INPUT_BITS-1:0] value, input integer clocks);
    begin
      {inputs, strobe} = {value, 1'b1};
      repeat (clocks) begin
        tick;
        strobe = 1'b0;
      end
    end
  endtask

  task fail(input [8*64-1:0] cause);
    begin
      $display("FAIL: %m: result %0d: %0s", checked, cause);
      $fatal(1);
    end
  endtask

  function [ELEMENT_BITS-1:0] times(input [ELEMENT_BITS-1:0] a, input [ELEMENT_BITS-1:0] b);
    integer i;
    begin
      times = 0;
      for (i = ELEMENT_BITS - 1; i >= 0; i = i - 1)
        times = (times << 1) ^ (times[ELEMENT_BITS-1] ? FIELD_POLY : 0) ^ (b[i] ? a : 0);
    end
  endfunction

  task check;
    integer i, low;
    reg [OUTPUT_BITS-1:0] hardware, model;
    reg [ELEMENT_BITS-1:0] hardware_pivot, model_pivot;
    begin
      if (result !== 1'b1 || checked == loaded) fail("a result that no input accounts for");
      hardware = outputs & specified[checked];
      model = wanted[checked];
      // Proportional lists are equal once each is multiplied by the other's pivot.
      model_pivot = 0;
      for (i = 0; i < SCALED_COUNT && model_pivot == 0; i = i + 1) begin
        low = SCALED_LOW + i * ELEMENT_BITS;
        hardware_pivot = hardware[low +: ELEMENT_BITS];
        model_pivot = model[low +: ELEMENT_BITS];
      end
      if (model_pivot != 0 && hardware_pivot != 0)
        for (i = 0; i < SCALED_COUNT; i = i + 1) begin
          low = SCALED_LOW + i * ELEMENT_BITS;
          hardware[low +: ELEMENT_BITS] = times(model_pivot, hardware[low +: ELEMENT_BITS]);
          model[low +: ELEMENT_BITS] = times(hardware_pivot, model[low +: ELEMENT_BITS]);
        end
      if (hardware !== model) begin
        $display("the outputs are %h, and the model has %h", outputs, wanted[checked]);
        fail("wrong outputs");
      end
      checked = checked + 1;
    end
  endtask

  // Waits for the results that are still owed.
  task run;
    begin
      repeat (PATIENCE) tick;
      if (checked != RESULTS) fail("no result comes");
      $display("%m: %0d results match the model", checked);
    end
  endtask

endmodule
