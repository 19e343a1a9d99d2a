// Drives one core and checks what comes out. The first words go at full rate, where the
// latency and the rate are checked too; the others meet idle clocks and back-pressure.
module NAME_tb_stream #(
  parameter LANES = 1,
  parameter SYMBOL_BITS = 8,
  parameter LANE_BITS = 8,  // of tdata, for each lane
  parameter MARKS = 1,  // the same of tkeep and s_axis_tuser
  parameter DATA_BITS = 8,
  parameter OUTPUT_BITS = 8,  // of m_axis_tdata
  parameter ADDRESS_BITS = 1,
  parameter ELEMENT_BITS = 1,
  parameter STATUS_BITS = 16,
  parameter CODE_BITS = 1,
  parameter INTERLEAVE = 1,
  parameter NEVER_STALLS = 0,  // at full rate the input takes a beat on every clock
  parameter MSB_FIRST = 0,
  parameter HAS_KEEP = 0,
  parameter LOW_LATENCY = 0,
  parameter REPORT = 0,  // the core has m_axis_error
  parameter LIST = 0,  // it gives a list of errors in place of each word
  parameter LATENCY = 1,  // of the words at full rate
  parameter EXACT_LATENCY = 1,  // otherwise LATENCY is the least that they may take
  parameter MAY_BE_EARLY = 0,  // LATENCY is the most that they may take
  parameter STEADY_RATE = 1,  // otherwise only the first word has that latency
  parameter CLOCKS_PER_WORD = 1,  // of the words at full rate
  parameter MOST_CLOCKS = 1,  // from the first beat of any word going in to its last coming out
  parameter ROOM = 1,  // word w starts at w * ROOM in the memories below
  parameter FULL_RATE_WORDS = 1,
  parameter WORDS = 1
) (
  output reg                     aclk = 1'b0,
  output reg                     aresetn = 1'b0,
  output reg     [DATA_BITS-1:0] s_axis_tdata = 0,
  output reg   [LANES*MARKS-1:0] s_axis_tkeep = 0,
  output reg   [LANES*MARKS-1:0] s_axis_tuser = 0,
  output reg                     s_axis_tvalid = 1'b0,
  input  wire                    s_axis_tready,
  output reg                     s_axis_tlast = 1'b0,
  output reg     [CODE_BITS-1:0] s_axis_tid = 0,
  input  wire  [OUTPUT_BITS-1:0] m_axis_tdata,
  input  wire    [DATA_BITS-1:0] m_axis_error,
  input  wire  [LANES*MARKS-1:0] m_axis_tkeep,
  input  wire  [STATUS_BITS-1:0] m_axis_tuser,
  input  wire                    m_axis_tvalid,
  output reg                     m_axis_tready = 1'b1,
  input  wire                    m_axis_tlast,
  input  wire    [CODE_BITS-1:0] m_axis_tid,
  output reg                     table_write = 1'b0,
  output reg  [ADDRESS_BITS-1:0] table_address = 0,
  output reg  [ELEMENT_BITS-1:0] table_locator = 0,
  output reg  [ELEMENT_BITS-1:0] table_multiplier = 0
);

  // In a row of a vector, a symbol is one binary digit or whole hexadecimal digits.
  localparam STRIDE = SYMBOL_BITS == 1 ? 1 : (SYMBOL_BITS + 3) / 4 * 4;
  // The lane of a beat's earliest symbol, and the way from there to the next.
  localparam FIRST_LANE = MSB_FIRST ? LANES - 1 : 0, LANE_STEP = MSB_FIRST ? -1 : 1;
  localparam PATIENCE = 2 * MOST_CLOCKS + 100;

  reg [SYMBOL_BITS-1:0] given [0:WORDS*ROOM-1];
  reg erased [0:WORDS*ROOM-1];  // 1 for an erasure, and else never set
  reg [SYMBOL_BITS-1:0] wanted [0:WORDS*ROOM-1];
  reg [SYMBOL_BITS-1:0] received [0:REPORT*WORDS*ROOM];  // what went in, at the places of `wanted`
  reg [63:0] listed [0:LIST*WORDS*ROOM];  // a position, and above it a value
  integer given_length [0:WORDS-1];
  integer wanted_length [0:WORDS-1];
  reg [STATUS_BITS-1:0] wanted_status [0:WORDS-1];
  reg [CODE_BITS-1:0] code [0:WORDS-1];

  // These are set by `begin_once`, because the tasks may be called before any initial block runs.
  reg begun;
  integer loaded, given_count, wanted_count;
  integer in_word, in_position, out_word, out_position, clock, quiet, seed, latency;

  // One rising edge, and then the time at which the inputs may change.
  task tick;
    begin
      #5 aclk = 1'b1;
      #5 aclk = 1'b0;
    end
  endtask

  task begin_once;
    if (begun !== 1'b1) begin
      begun = 1'b1;
      {loaded, given_count, wanted_count} = 0;
      tick;
      if (s_axis_tready !== 1'b0) fail("s_axis_tready is not low in reset");
      aresetn = 1'b1;
      // AXI4-Stream allows no beat at the first edge after a reset.
      tick;
    end
  endtask

  // Writes one entry of a programmable decoder's table.
  task load(input integer address, input integer locator, input integer multiplier);
    begin
      begin_once;
      table_write = 1'b1;
      table_address = address;
      table_locator = locator;
      table_multiplier = multiplier;
      tick;
      table_write = 1'b0;
    end
  endtask

  // Appends symbols to the input of the current word. The earliest is leftmost in the row.
  task give(input integer count, input [255:0] row);
    integer at;
    begin
      begin_once;
      given_count = given_count + count;
      at = loaded * ROOM + given_count;
      repeat (count) begin
        at = at - 1;
        given[at] = row[SYMBOL_BITS-1:0];
        row = row >> STRIDE;
      end
    end
  endtask

  // The same for its output.
  task want(input integer count, input [255:0] row);
    integer at;
    begin
      wanted_count = wanted_count + count;
      at = loaded * ROOM + wanted_count;
      repeat (count) begin
        at = at - 1;
        wanted[at] = row[SYMBOL_BITS-1:0];
        row = row >> STRIDE;
      end
    end
  endtask

  // With REPORT: the symbols that were received in the place of the latest `count` of the output.
  task was(input integer count, input [255:0] row);
    integer back;
    for (back = 1; back <= count; back = back + 1) begin
      received[loaded * ROOM + wanted_count - back] = row[SYMBOL_BITS-1:0];
      row = row >> STRIDE;
    end
  endtask

  // With LIST: appends an entry to the list of the current word.
  task list(input [31:0] position, input [31:0] value);
    begin
      listed[loaded * ROOM + wanted_count] = {value, position};
      wanted_count = wanted_count + 1;
    end
  endtask

  task erase(input integer position);
    erased[loaded * ROOM + position] = 1'b1;
  endtask

  // Ends the current word, with the number of its code and the m_axis_tuser that it must have.
  task close(input [CODE_BITS-1:0] number, input [STATUS_BITS-1:0] status);
    begin
      code[loaded] = number;
      given_length[loaded] = given_count;
      wanted_length[loaded] = wanted_count;
      wanted_status[loaded] = status;
      loaded = loaded + 1;
      {given_count, wanted_count} = 0;
    end
  endtask

  task fail(input [8*64-1:0] cause);
    begin
      $display("FAIL: %m: word %0d, position %0d, clock %0d: %0s", out_word, out_position, clock,
               cause);
      $fatal(1);
    end
  endtask

  // The marks of a beat's first `count` lanes.
  function [LANES*MARKS-1:0] first_lanes(input integer count);
    first_lanes = MSB_FIRST ? ~({LANES * MARKS{1'b1}} >> count * MARKS)
                            : ~({LANES * MARKS{1'b1}} << count * MARKS);
  endfunction

  // Puts the next beat on the input. What the core must ignore is all ones.
  task offer;
    integer count, at, lane;
    reg [DATA_BITS-1:0] data;
    reg [LANES*MARKS-1:0] keep, user;
    begin
      count = given_length[in_word] - in_position;
      if (count > LANES) count = LANES;
      keep = first_lanes(count);
      user = ~keep;
      data = {DATA_BITS{1'b1}};
      at = in_word * ROOM + in_position;
      lane = FIRST_LANE;
      repeat (count) begin
        data[lane * LANE_BITS +: SYMBOL_BITS] = given[at];
        if (erased[at] === 1'b1) user[lane * MARKS +: MARKS] = {MARKS{1'b1}};
        at = at + 1;
        lane = lane + LANE_STEP;
      end
      {s_axis_tdata, s_axis_tkeep, s_axis_tuser, s_axis_tvalid} = {data, keep, user, 1'b1};
      s_axis_tid = code[in_word];
      in_position = in_position + LANES;
      s_axis_tlast = in_position >= given_length[in_word];
      if (s_axis_tlast) begin
        in_word = in_word + 1;
        in_position = 0;
      end
    end
  endtask

  task check_symbols;
    integer count, at, lane;
    reg [DATA_BITS-1:0] data, source;
    reg [LANES*MARKS-1:0] keep;
    begin
      count = wanted_length[out_word] - out_position;
      if (count > LANES) count = LANES;
      keep = first_lanes(count);
      {data, source} = 0;
      at = out_word * ROOM + out_position;
      lane = FIRST_LANE;
      repeat (count) begin
        data[lane * LANE_BITS +: SYMBOL_BITS] = wanted[at];
        if (REPORT) source[lane * LANE_BITS +: SYMBOL_BITS] = received[at];
        // With low latency the symbols of a failed word are unspecified.
        if (LOW_LATENCY)
          if (wanted_status[out_word][INTERLEAVE > 1 ? 16 + at % ROOM % INTERLEAVE : 0])
            data[lane * LANE_BITS +: SYMBOL_BITS] = m_axis_tdata[lane * LANE_BITS +: SYMBOL_BITS];
        at = at + 1;
        lane = lane + LANE_STEP;
      end
      if (m_axis_tdata !== data) begin
        $display("m_axis_tdata is %h, and the model has %h", m_axis_tdata, data);
        fail("wrong m_axis_tdata");
      end
      if (REPORT && m_axis_error !== (source ^ data)) begin
        $display("m_axis_error is %h, and the model has %h", m_axis_error, source ^ data);
        fail("wrong m_axis_error");
      end
      if (HAS_KEEP && m_axis_tkeep !== keep) fail("wrong m_axis_tkeep");
      if (m_axis_tlast !== (out_position + LANES >= wanted_length[out_word]))
        fail("wrong m_axis_tlast");
    end
  endtask

  // A list ends with a beat of zeros. With LOW_LATENCY, the entries of a failed word are unspecified.
  task check_entry;
    reg [63:0] entry;
    if (!LOW_LATENCY || !wanted_status[out_word][0]) begin
      entry = out_position < wanted_length[out_word] ? listed[out_word * ROOM + out_position] : 0;
      if (m_axis_tdata !== entry) begin
        $display("m_axis_tdata is %h, and the model has %h", m_axis_tdata, entry);
        fail("wrong m_axis_tdata");
      end
      if (m_axis_tlast !== (out_position == wanted_length[out_word])) fail("wrong m_axis_tlast");
    end else if (out_position > ROOM) fail("wrong m_axis_tlast");
  endtask

  // Checks the beat on the output, on every clock that it stands there.
  task check;
    begin
      if (out_word == WORDS) fail("output that no input accounts for");
      if (LIST) check_entry;
      else check_symbols;
      if (m_axis_tid !== code[out_word]) fail("wrong m_axis_tid");
      if ((m_axis_tlast || (REPORT && !LOW_LATENCY))
          && m_axis_tuser !== wanted_status[out_word]) begin
        $display("m_axis_tuser is %h, and the model has %h", m_axis_tuser, wanted_status[out_word]);
        fail("wrong m_axis_tuser");
      end
      if (out_position == 0 && out_word == 0)
        latency = (clock < LATENCY ? !MAY_BE_EARLY : EXACT_LATENCY) ? LATENCY : clock;
      if (out_position == 0 && out_word < (STEADY_RATE ? FULL_RATE_WORDS : 1)
          && clock != latency + out_word * CLOCKS_PER_WORD)
        fail("wrong latency or rate");
    end
  endtask

  task run;
    reg taken, waiting;
    begin
      {in_word, in_position, out_word, out_position, clock, quiet, waiting} = 0;
      seed = 1;
      // After the last word the output has to stay idle for a while.
      while (out_word < WORDS || quiet < 16) begin
        if (!s_axis_tvalid && in_word < WORDS)
          if (in_word < FULL_RATE_WORDS || ($random(seed) & 3) != 0) offer;
        m_axis_tready = out_word < FULL_RATE_WORDS || ($random(seed) & 3) != 0;

        if (^{s_axis_tready, m_axis_tvalid} === 1'bx) fail("a handshake signal is unknown");
        if (waiting && !m_axis_tvalid) fail("m_axis_tvalid fell before the beat was taken");
        if (NEVER_STALLS && out_word < FULL_RATE_WORDS && in_word < FULL_RATE_WORDS
            && !s_axis_tready)
          fail("the input waits although the output is ready");
        if (m_axis_tvalid) check;
        waiting = m_axis_tvalid && !m_axis_tready;
        if (m_axis_tvalid && m_axis_tready) begin
          out_word = out_word + m_axis_tlast;
          out_position = m_axis_tlast ? 0 : out_position + (LIST ? 1 : LANES);
          quiet = 0;
        end
        if (quiet > PATIENCE) fail("no output comes");

        taken = s_axis_tready;
        tick;
        if (taken) s_axis_tvalid = 1'b0;
        clock = clock + 1;
        quiet = quiet + 1;
      end
      $display("%m: %0d words match the model", out_word);
    end
  endtask

endmodule
