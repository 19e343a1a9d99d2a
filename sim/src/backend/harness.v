// Runs one module in Icarus Verilog. Reads steps from standard input, each as one hexadecimal number,
// and prints one sample a clock. step.rs says what they mean, and harness.cpp is the same machine for
// Verilator. It judges nothing.
//
// icarus.rs puts macros in front of this text. WORDS is the size of a frame, and CORE declares the
// module's instance and its nets. DRIVE sets the inputs from `frame` and `flip`, and READ copies the
// outputs into `frame`. If the module has an output stream, SINK_VALID, SINK_READY and SINK_LAST are
// bits of a frame. TRACE asks for a waveform.

`timescale 1ns/1ns

module alternant_harness;
  localparam STDIN = 32'h8000_0000, FRAME_BITS = 32 * `WORDS;
  localparam UNTIL_CLOCKS = 0, UNTIL_HIGH = 1, UNTIL_WORDS = 2, UNTIL_RESET = 3;

  reg aclk = 1'b0;
  `CORE

  reg [FRAME_BITS+6*32-1:0] step;
  reg [31:0] ending, argument, pattern, waits_for_valid, block, probe;
  reg [FRAME_BITS-1:0] frame, earlier;
  reg [63:0] clock, blocked_until;
  reg [31:0] words, held;
  reg done;
  // 1 + the offset of an output word that followed the inputs, or 0.
  integer moved, word;

  task drive(input flip);
    begin `DRIVE end
  endtask

  task read_outputs;
    begin `READ end
  endtask

  // Reads the outputs again, and notes one that has changed.
  task compare_outputs;
    begin
      earlier = frame;
      read_outputs;
      if (frame !== earlier)
        for (word = 0; word < `WORDS && moved == 0; word = word + 1)
          if (frame[32*word +: 32] !== earlier[32*word +: 32]) moved = 1 + word;
    end
  endtask

  // Takes 10 ns, with the rising edge in the middle. It leaves in `frame` what the ports held before
  // that edge.
  task run_clock;
    begin
      moved = 0;
      read_outputs;
`ifdef SINK_READY
      frame[`SINK_READY] = clock >= blocked_until && pattern[clock[4:0]]
                           && (!waits_for_valid || frame[`SINK_VALID] === 1'b1);
`endif
      aclk = 1'b0;
      drive(probe[0]);
      #1;
      if (probe[0]) begin
        compare_outputs;
        drive(1'b0);
      end
      #4 compare_outputs;
      aclk = 1'b1;
      #5 clock = clock + 1;
`ifdef TRACE
      // The checker may stop this process as soon as it has seen the sample.
      $dumpflush;
`endif
      $display("@sample %0d %b", moved, frame);
`ifdef SINK_READY
      if (frame[`SINK_VALID] && frame[`SINK_READY] && frame[`SINK_LAST]) words = words + 1;
`endif
    end
  endtask

  initial begin
`ifdef TRACE
    $dumpfile(`TRACE);
    $dumpvars(0, core);
`endif
    {clock, blocked_until, words} = 0;
    while ($fscanf(STDIN, "%h", step) == 1) begin
      {ending, argument, pattern, waits_for_valid, block, probe, frame} = step;
      if (block != 0) blocked_until = clock + block;
      done = 1'b0;
      for (held = 1; !done; held = held + 1) begin
        run_clock;
        case (ending)
          UNTIL_CLOCKS: done = held >= argument;
          UNTIL_HIGH: done = frame[32*argument] === 1'b1;
          UNTIL_WORDS: done = words == argument;
          UNTIL_RESET: {done, blocked_until, words} = {1'b1, 64'd0, 32'd0};
        endcase
      end
    end
    $display("@end");
    $finish(0);
  end

endmodule
