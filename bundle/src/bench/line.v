// Drives one top that has a bus or a line, and checks what comes out. The beats go through twice: at full
// rate, and after a reset with idle clocks and back-pressure.
module NAME_tb_line #(
  parameter IN_BITS = 8,
  parameter OUT_BITS = 8,
  parameter STATUS_BITS = 16,
  parameter ROW_BITS = 256,
  parameter GIVEN = 1,  // beats
  parameter WANTED = 1,
  parameter MOST_BEFORE = 0,  // beats that may come out before the wanted ones, while a receiver locks
  parameter MOST_AFTER = 0,  // and after them
  parameter STEADY_INPUT = 0,  // at full rate the input takes a beat on every clock
  parameter STEADY_OUTPUT = 0,  // at full rate the output gives one on every clock
  parameter DRAIN_CLOCKS = 1  // nothing stays inside for longer
) (
  output reg                    aclk = 1'b0,
  output reg                    aresetn = 1'b0,
  output reg      [IN_BITS-1:0] s_axis_tdata = 0,
  output reg                    s_axis_tvalid = 1'b0,
  input  wire                   s_axis_tready,
  output reg                    s_axis_tlast = 1'b0,
  input  wire    [OUT_BITS-1:0] m_axis_tdata,
  input  wire [STATUS_BITS-1:0] m_axis_tuser,
  input  wire                   m_axis_word_end,
  input  wire                   m_axis_tvalid,
  output reg                    m_axis_tready = 1'b1,
  input  wire                   m_axis_tlast,
  input  wire                   locked
);

  // A beat is {tlast, tdata} going in, and {tuser, word_end, tlast, tdata} coming out. In a row of a vector
  // it takes whole hexadecimal digits.
  localparam IN_BEAT = IN_BITS + 1, OUT_BEAT = STATUS_BITS + 2 + OUT_BITS;
  localparam IN_STRIDE = (IN_BEAT + 3) / 4 * 4, OUT_STRIDE = (OUT_BEAT + 3) / 4 * 4;
  localparam ROOM = MOST_BEFORE + WANTED + MOST_AFTER;

  reg [IN_BEAT-1:0] given [0:GIVEN-1];
  reg [OUT_BEAT-1:0] wanted [0:WANTED-1];
  reg [OUT_BEAT-1:0] specified [0:WANTED-1];  // the bits of a wanted beat that count
  reg [OUT_BEAT-1:0] seen [0:ROOM-1];
  integer in_beat, out_beat, seed;

  // One rising edge, and then the time at which the inputs may change.
  task tick;
    begin
      #5 aclk = 1'b1;
      #5 aclk = 1'b0;
    end
  endtask

  task fail(input [8*64-1:0] cause);
    begin
      $display("FAIL: %m: %0s, after %0d beats in and %0d out", cause, in_beat, out_beat);
      $fatal(1);
    end
  endtask

  // Stores beats of the input from number `first` on. The earliest is leftmost in the row.
  task give(input integer first, input integer count, input [ROW_BITS-1:0] row);
    integer at;
    for (at = 0; at < count; at = at + 1) given[first + at] = row >> IN_STRIDE * (count - 1 - at);
  endtask

  // The same for the output, with a row of the bits that count.
  task want(input integer first, input integer count, input [ROW_BITS-1:0] row, input [ROW_BITS-1:0] mask);
    integer at;
    for (at = 0; at < count; at = at + 1) begin
      wanted[first + at] = row >> OUT_STRIDE * (count - 1 - at);
      specified[first + at] = mask >> OUT_STRIDE * (count - 1 - at);
    end
  endtask

  task play(input full_rate);
    integer quiet;
    reg taken, waiting;
    begin
      {in_beat, out_beat, quiet, waiting} = 0;
      aresetn = 1'b0;
      tick;
      if (s_axis_tready !== 1'b0) fail("s_axis_tready is not low in reset");
      aresetn = 1'b1;
      // AXI4-Stream allows no beat at the first edge after a reset.
      tick;
      while (in_beat < GIVEN || quiet < DRAIN_CLOCKS) begin
        if (!s_axis_tvalid && in_beat < GIVEN && (full_rate || ($random(seed) & 3) != 0))
          {s_axis_tvalid, s_axis_tlast, s_axis_tdata} = {1'b1, given[in_beat]};
        m_axis_tready = full_rate || ($random(seed) & 3) != 0;

        if (^{s_axis_tready, m_axis_tvalid, locked} === 1'bx) fail("a handshake signal is unknown");
        if (waiting && !m_axis_tvalid) fail("m_axis_tvalid fell before the beat was taken");
        if (full_rate && STEADY_INPUT && s_axis_tvalid && !s_axis_tready)
          fail("the input waits although the output is ready");
        if (full_rate && STEADY_OUTPUT && out_beat > 0 && out_beat < WANTED && !m_axis_tvalid)
          fail("the output has a gap");
        waiting = m_axis_tvalid && !m_axis_tready;
        if (m_axis_tvalid && m_axis_tready) begin
          if (out_beat == ROOM) fail("too many beats come out");
          seen[out_beat] = {m_axis_tuser, m_axis_word_end, m_axis_tlast, m_axis_tdata};
          out_beat = out_beat + 1;
          quiet = 0;
        end
        taken = s_axis_tvalid && s_axis_tready;
        if (quiet > DRAIN_CLOCKS) fail("the input is not taken");
        tick;
        quiet = taken ? 0 : quiet + 1;
        in_beat = in_beat + taken;
        if (taken) s_axis_tvalid = 1'b0;
      end
      if (!locked) fail("the receiver is not locked");
    end
  endtask

  // The wanted beats must have come out in one piece.
  task compare;
    integer first, at, longest;
    begin
      longest = 0;
      for (first = 0; first <= MOST_BEFORE; first = first + 1) begin
        at = 0;
        while (at < WANTED && first + at < out_beat
               && ((seen[first + at] ^ wanted[at]) & specified[at]) === 0)
          at = at + 1;
        if (at > longest) longest = at;
      end
      if (longest < WANTED) begin
        $display("%m: only the first %0d of the %0d wanted beats have come out", longest, WANTED);
        fail("the output differs from the model");
      end
    end
  endtask

  task run;
    begin
      seed = 1;
      play(1'b1);
      compare;
      play(1'b0);
      compare;
      $display("%m: %0d beats match the model", WANTED);
    end
  endtask

endmodule
