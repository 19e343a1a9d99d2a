// The decoder's buffer neither overflows nor runs dry, and gives each beat once, in order, with its
// own correction unless its word failed, and each word with its own verdict. The corrections may take
// any time. With LOW_LATENCY a beat may leave before its verdict, and is corrected whatever that is.
`include "common.vh"
`include "lfsr.vh"

wire claim = received_claim, word_end = received_last;
wire [$bits(out_changed):0] fix_status = {fix_word_changed, fix_word_failed};
wire [$bits(out_changed):0] out_status = {out_changed, out_failed};

localparam W = $bits(received_symbols), STATUS = $bits(fix_status);
localparam BITS = $bits(write_address), VERDICT_BITS = `VERDICT_BITS;
localparam [7:0] B = `BEATS, CAPACITY = `CAPACITY;
localparam [7:0] SIZE = (1 << BITS) - 1, VERDICTS = (1 << VERDICT_BITS) - 1;
// The first beat goes to the second state.
localparam [8*SIZE-1:0] ADDRESSES = lfsr_states(BITS, 0) >> 8;
localparam [8*VERDICTS-1:0] VERDICT_ADDRESSES = lfsr_states(VERDICT_BITS, 0);
`ifdef LOW_LATENCY
localparam EARLY = 1;
`else
localparam EARLY = 0;
`endif

// The state of the buffer's three modules. ram.vh says how a `hierconn` wire reaches into one.
wire read = symbol_store_read;
wire [BITS-1:0] read_address = symbol_store_read_address, fix_address = symbol_store_fix_address;
wire [STATUS-1:0] oldest_status = {verdict_queue_word_changed, verdict_queue_word_failed};
(* hierconn *) wire \u_credit.full_q ;
wire full_q = \u_credit.full_q ;
(* hierconn *) wire [BITS-1:0] \u_credit.almost_full_address_q ;
wire [BITS-1:0] almost_full_address_q = \u_credit.almost_full_address_q ;
(* hierconn *) wire \u_symbol_store.write_q ;
wire write_q = \u_symbol_store.write_q ;
(* hierconn *) wire [1:0] \u_symbol_store.fetched_q ;
wire [1:0] fetched_q = \u_symbol_store.fetched_q ;
`ifndef LOW_LATENCY
(* hierconn *) wire [BITS-1:0] \u_symbol_store.judged_address_q ;
wire [BITS-1:0] judged_address_q = \u_symbol_store.judged_address_q ;
`endif
(* hierconn *) wire [VERDICT_BITS-1:0] \u_verdict_queue.verdict_head_q ;
wire [VERDICT_BITS-1:0] verdict_head_q = \u_verdict_queue.verdict_head_q ;
(* hierconn *) wire [VERDICT_BITS-1:0] \u_verdict_queue.verdict_tail_q ;
wire [VERDICT_BITS-1:0] verdict_tail_q = \u_verdict_queue.verdict_tail_q ;
(* hierconn *) wire [VERDICT_BITS-1:0] \u_verdict_queue.verdict_next_head ;
wire [VERDICT_BITS-1:0] verdict_next_head = \u_verdict_queue.verdict_next_head ;

// What the RAMs hold, and the first read register of the block RAM.
(* hierconn *) wire [16*SIZE+15:0] \u_symbol_store.u_ram.cells ;
(* hierconn *) wire [16*VERDICTS+15:0] \u_verdict_queue.u_verdicts.cells ;
(* hierconn *) wire [W:0] \u_symbol_store.u_ram.word_q ;

wire [7:0] position;
wire was_filling, arriving;
claim_rules #(1) in_rules (aclk, aresetn, started, claim, word_end, filling, position, was_filling, arriving);
stream_rules #(W + 1 + STATUS) out_rules (
  aclk, aresetn, out_valid, out_ready, {out_symbols, out_last, out_status}
);

// The pointers as plain numbers. The beats in memory are counted from the next to be read.
wire given = out_valid && out_ready;
wire verdict_done = advance && fetched_q[1] && symbol_store_last;
reg [7:0] oldest, oldest_position, stored, fixed, fix_position, oldest_verdict, verdicts, out_position;
always @(posedge aclk) begin
  oldest <= wrap(oldest, read, SIZE);
  oldest_position <= wrap(oldest_position, read, B);
  stored <= stored + claim - read;
  fixed <= fixed + fix_valid - read;
  fix_position <= wrap(fix_position, fix_valid, B);
  oldest_verdict <= wrap(oldest_verdict, verdict_done, VERDICTS);
  verdicts <= verdicts + word_fixed - verdict_done;
  out_position <= wrap(out_position, given, B);
  if (!aresetn)
    {oldest, oldest_position, stored, fixed, fix_position, oldest_verdict, verdicts, out_position} <= 0;
end
wire [7:0] written = stored - arriving;
wire [7:0] released = EARLY ? fixed : fixed - fix_position;
wire [7:0] fetching = fetched_q[0] + fetched_q[1];
wire [7:0] past_memory = fetching + out_valid;
wire [7:0] fetch_position = wrap(out_position, out_valid, B);

function automatic [BITS-1:0] address(input [7:0] base, offset);
  address = state_after(ADDRESSES, base, offset, SIZE);
endfunction
function automatic [VERDICT_BITS-1:0] verdict_address(input [7:0] base, offset);
  verdict_address = state_after(VERDICT_ADDRESSES, base, offset, VERDICTS);
endfunction

// The search corrects only beats that have arrived, and knows where their words end.
always @* if (started && fix_valid) assume (fixed < written && fix_last == (fix_position == B - 1));

// Any one beat is followed from its arrival to the output.
(* anyseq *) wire pick;
reg following;
reg [7:0] ahead;  // beats that leave before it
reg [W-1:0] its_symbols, its_values;
reg [STATUS-1:0] its_status;
wire in_memory = following && ahead >= past_memory;
wire [7:0] offset = ahead - past_memory;
// Until it reaches the output register: the beats, and the whole words, that do so before it.
wire inside_buffer = following && ahead >= out_valid;
wire [7:0] fetch_ahead = ahead - out_valid;
wire [7:0] words_ahead = (fetch_position + fetch_ahead) / B;
always @(posedge aclk) begin
  ahead <= (following ? ahead : written + past_memory) - given;
  if (!following) its_symbols <= received_symbols;
  if (in_memory && fix_valid && offset == fixed) its_values <= fix_values;
  if (inside_buffer && word_fixed && words_ahead == verdicts) its_status <= fix_status;
  following <= aresetn && (following ? !(given && ahead == 0) : pick && arriving);
end

wire its_word_failed = its_status[0];
always @* if (started) begin
  `HOLDS(stored <= CAPACITY && CAPACITY < SIZE && was_filling == (stored == CAPACITY));
  `HOLDS(verdicts < VERDICTS);
  `HOLDS(symbol_store_available == (released != 0));
  if (out_valid) `HOLDS(out_last == (out_position == B - 1));
  if (following && ahead == 0 && out_valid) begin
    `HOLDS(out_symbols == (its_word_failed && !EARLY ? its_symbols : its_symbols ^ its_values));
    `HOLDS(out_status == (!out_last ? 0 : its_word_failed ? 1 : its_status));
  end

  // The promise of `no_rw_check`: no read that is used meets a write to its address.
  if (read) `HOLDS(!(write_q && write_address == read_address));
  if (advance && fetched_q[0] && (!EARLY || oldest_position == 0))
    `HOLDS(!(word_fixed && verdict_tail_q == verdict_next_head));
end

// What makes this inductive.
wire [BITS-1:0] its_address = address(oldest, offset);
wire [W-1:0] its_received = \u_symbol_store.u_ram.cells >> {its_address, 4'b0};
wire [STATUS-1:0] its_verdict = \u_verdict_queue.u_verdicts.cells >> {verdict_address(oldest_verdict, words_ahead), 4'b0};
wire in_first_register = following && fetched_q[0] && ahead == past_memory - 8'd1;
wire in_second_register = following && fetched_q[1] && ahead == out_valid;
always @* if (started) begin
  `HOLDS(full_q == was_filling && write_q == arriving);
  `HOLDS(oldest < SIZE && oldest_verdict < VERDICTS && out_position < B && fix_position < B);
  `HOLDS(arriving <= stored && fixed <= written && released <= fixed);
  `HOLDS(read_address == address(oldest, 0) && fix_address == address(oldest, fixed));
`ifndef LOW_LATENCY
  `HOLDS(judged_address_q == address(oldest, released));
`endif
  `HOLDS(write_address == address(oldest, wrap(stored, SIZE - 1, SIZE)));
  `HOLDS(almost_full_address_q == address(oldest, wrap(stored, SIZE + 1 - CAPACITY, SIZE)));
  `HOLDS(verdict_head_q == verdict_address(oldest_verdict, 0));
  `HOLDS(verdict_tail_q == verdict_address(oldest_verdict, verdicts));
  `HOLDS(oldest_position == wrap(fetch_position, fetching, B));
  `HOLDS(position == (oldest_position + stored) % B);
  `HOLDS(verdicts * B + fix_position == fetch_position + fetching + fixed);
  if (fetched_q[1]) `HOLDS(symbol_store_last == (fetch_position == B - 1));
  if (fetched_q[0]) `HOLDS(\u_symbol_store.u_ram.word_q [W] == (oldest_position == 0));

  if (following) `HOLDS(ahead < written + past_memory);
  if (in_memory) `HOLDS(its_received == its_symbols);
  if (inside_buffer && words_ahead < verdicts) `HOLDS(its_verdict == its_status);
  if (in_first_register) `HOLDS(\u_symbol_store.u_ram.word_q [W-1:0] == its_symbols);
  if (in_second_register) `HOLDS(symbol_store_symbols == its_symbols);
  if (in_second_register && (!EARLY || fetch_position == B - 1)) `HOLDS(oldest_status == its_status);
end

genvar i;
for (i = 0; i < SIZE; i = i + 1) begin : beat
  wire [7:0] distance = wrap(i, SIZE - oldest, SIZE);
  wire [7:0] place = (oldest_position + distance) % B;
  always @* if (started && distance < written)
    `HOLDS(\u_symbol_store.u_ram.cells [16*ADDRESSES[8*i+:BITS]+W] == (place == B - 1));
end

`ifdef QUEUE
`include "queue.vh"
`else
// The corrections are in a RAM with the addresses of their beats.
(* hierconn *) wire [16*SIZE+15:0] \u_fix.cells ;
(* hierconn *) wire [W-1:0] \u_fix.word_q ;
wire [W-1:0] its_fix = \u_fix.cells >> {its_address, 4'b0};
always @* if (started) begin
  if (read) `HOLDS(!(fix_valid && fix_address == read_address));
  if (in_memory && offset < fixed) `HOLDS(its_fix == its_values);
  if (in_first_register) `HOLDS(\u_fix.word_q == its_values);
  if (in_second_register) `HOLDS(fix_read_data == its_values);
end
`endif
