`default_nettype none

// Checks the RTL against vectors from the software model. It prints PASS, or prints FAIL with the
// cause and ends with $fatal. It reads no file.
//   @COMMAND@
module @NAME@_tb;
  localparam DATA_BITS = @K@ * @W@, WORD_BITS = @N@ * @W@, STAGES = @STAGES@, LOW_LATENCY = @LOW_LATENCY@;

  reg aclk = 1'b0, enable = 1'b0;
  reg [DATA_BITS-1:0] data_in;
  reg [WORD_BITS-1:0] word_in;
  wire [WORD_BITS-1:0] encoded, word_out;
  wire [DATA_BITS-1:0] data_out;
  wire failed;
  wire [@COUNT_BITS@-1:0] changed;
  integer checked;

  @NAME@_encoder encoder (@CLOCK@.data_in(data_in), .word_out(encoded));
  @NAME@_decoder decoder (@CLOCK@.word_in(word_in), .data_out(data_out),
      .word_out(word_out), .failed(failed), .changed(changed));

  task tick(input enabled);
    begin
      enable = enabled;
      #5 aclk = 1'b1;
      #5 aclk = 1'b0;
    end
  endtask

  task fail(input [8*32-1:0] cause);
    begin
      $display("FAIL: word %0d: %0s", checked, cause);
      $fatal(1);
    end
  endtask

  // The inputs stand for one enabled clock and are unknown after it. Every other clock is disabled.
  task check(input [DATA_BITS-1:0] data, input [WORD_BITS-1:0] codeword, received, corrected,
             input [DATA_BITS-1:0] message, input fails, input [@COUNT_BITS@-1:0] count);
    begin
      {data_in, word_in} = {data, received};
      repeat (STAGES) begin
        tick(1'b1);
        {data_in, word_in} = {DATA_BITS + WORD_BITS{1'bx}};
        tick(1'b0);
      end
      #1;
      if (encoded !== codeword) fail("wrong word_out of the encoder");
      if (failed !== fails) fail("wrong failed");
      if (changed !== count) fail("wrong changed");
      // With low latency the symbols of a failed word are unspecified.
      if (!(LOW_LATENCY && fails) && word_out !== corrected) fail("wrong word_out of the decoder");
      if (!(LOW_LATENCY && fails) && data_out !== message) fail("wrong data_out");
      checked = checked + 1;
    end
  endtask

  initial begin
    checked = 0;
@CHECKS@    $display("%0d words match the model", checked);
    $display("PASS");
    $finish;
  end

endmodule

`default_nettype wire
