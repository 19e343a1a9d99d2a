`default_nettype none

// A RAM of 64-bit words that corrects one wrong bit in each and detects two.
//
// Every access takes two clocks: one reads the stored word, and the next decodes it and may write it
// back. So a write of some bytes is a read-modify-write, and a read repairs what it corrects. A
// scrubber reads one word after the other, so that single errors do not grow into double ones.
module ecc_ram #(
  parameter ADDRESS_BITS = 8,
  parameter SCRUB_INTERVAL = 1024  // clocks from one word that is scrubbed to the next; at least 4
) (
  input  wire                    aclk,
  input  wire                    aresetn,       // after it, all words are cleared
  input  wire                    valid,         // an access is offered
  output wire                    ready,         // it is taken
  input  wire [ADDRESS_BITS-1:0] address,
  input  wire              [7:0] write_bytes,   // the bytes to write; none for a read
  input  wire             [63:0] write_data,
  output reg                     done,          // two clocks after an access was taken
  output reg              [63:0] read_data,     // with done: the word before any write
  output reg                     corrected,     // an access or the scrubber has repaired a word
  output reg                     lost,          // it has met a word that cannot be repaired
  output reg  [ADDRESS_BITS-1:0] event_address  // with either: which word
);

  reg [71:0] memory [0:(1 << ADDRESS_BITS) - 1];
  reg [71:0] stored;

  // Who has the RAM.
  reg clearing, busy, scrubbing;
  reg [ADDRESS_BITS-1:0] current, sweep;
  reg [7:0] bytes;
  reg [63:0] new_data;
  reg [$clog2(SCRUB_INTERVAL):0] timer;
  wire scrub_due = timer >= SCRUB_INTERVAL - 1;
  wire scrub = !clearing && !busy && scrub_due;
  assign ready = !clearing && !busy && !scrub_due;
  wire [ADDRESS_BITS-1:0] next = scrub ? sweep : address;

  // The stored word, corrected, with the new bytes in it.
  wire [63:0] old_data;
  wire failed, changed;
  ecc_decoder decoder (.word_in(stored), .data_out(old_data), .word_out(), .failed(failed),
      .changed(changed));
  reg [63:0] merged;
  integer i;
  always @*
    for (i = 0; i < 8; i = i + 1)
      merged[8*i +: 8] = clearing ? 8'h0 : bytes[i] ? new_data[8*i +: 8] : old_data[8*i +: 8];
  wire [71:0] codeword;
  ecc_encoder encoder (.data_in(merged), .word_out(codeword));

  // A write of some bytes to a lost word is dropped: new parity would make its other bytes look good.
  wire whole = &bytes;
  wire write = clearing || (busy && (whole || (!failed && (|bytes || changed))));
  always @(posedge aclk) begin
    if (write) memory[clearing ? sweep : current] <= codeword;
    stored <= memory[next];
  end

  always @(posedge aclk) begin
    busy <= scrub || (valid && ready);
    {scrubbing, current, new_data} <= {scrub, next, write_data};
    bytes <= scrub ? 8'h0 : write_bytes;
    timer <= scrub || clearing ? 0 : timer + 1'b1;
    if (scrub || clearing) sweep <= sweep + 1'b1;
    if (&sweep) clearing <= 1'b0;

    {done, read_data, event_address} <= {busy && !scrubbing, old_data, current};
    corrected <= busy && !whole && changed;
    lost <= busy && !whole && failed;
    if (!aresetn) begin
      {busy, done, corrected, lost, sweep} <= 0;
      clearing <= 1'b1;
    end
  end

endmodule

`default_nettype wire
