`default_nettype none

// Flips bits in the array of ecc_ram, and compares the RAM with a plain one. It prints PASS or FAIL.
module ecc_ram_tb;
  localparam WORDS = 16, SCRUB_INTERVAL = 64;

  reg aclk = 1'b0, aresetn = 1'b0, valid = 1'b0;
  reg [3:0] address = 0;
  reg [7:0] write_bytes = 0;
  reg [63:0] write_data = 0;
  wire ready, done, corrected, lost;
  wire [63:0] read_data;
  ecc_ram #(.ADDRESS_BITS(4), .SCRUB_INTERVAL(SCRUB_INTERVAL)) ram (
    .aclk(aclk), .aresetn(aresetn), .valid(valid), .ready(ready), .address(address),
    .write_bytes(write_bytes), .write_data(write_data), .done(done), .read_data(read_data),
    .corrected(corrected), .lost(lost), .event_address());
  always #5 aclk = !aclk;

  reg [63:0] plain [0:WORDS-1];
  reg [71:0] intact [0:WORDS-1];
  integer repairs = 0, i, b;
  always @(posedge aclk) if (corrected === 1'b1) repairs = repairs + 1;

  task require(input holds, input [8*48-1:0] cause);
    if (holds !== 1'b1) begin
      $display("FAIL: %0s", cause);
      $fatal(1);
    end
  endtask

  // One access. `is_lost` says whether it has to find the word lost.
  task access(input [3:0] at, input [7:0] bytes, input is_lost);
    begin
      {valid, address, write_bytes, write_data} = {1'b1, at, bytes, $random, $random};
      while (!ready) @(negedge aclk);
      @(negedge aclk) valid = 1'b0;
      @(negedge aclk) require(done && lost == is_lost, "wrong done or lost");
      if (!is_lost && !(&bytes)) require(read_data == plain[at], "wrong read_data");
      for (b = 0; b < 8; b = b + 1)
        if (bytes[b] && !is_lost) plain[at][8*b +: 8] = write_data[8*b +: 8];
    end
  endtask

  task flip(input [3:0] at, input integer position);
    ram.memory[at] = ram.memory[at] ^ 72'h1 << position;
  endtask

  initial begin
    for (i = 0; i < WORDS; i = i + 1) plain[i] = 0;
    @(negedge aclk) aresetn = 1'b1;
    for (i = 0; i < 200; i = i + 1) access($random, i % 3 == 0 ? 8'h0 : $random, 1'b0);
    require(repairs == 0, "a repair without a fault");

    // A wrong bit in every place, under reads and under writes of a byte.
    for (i = 0; i < 2 * 72; i = i + 1) begin
      flip(i, i / 2);
      access(i, i % 2 << i / 2 % 8, 1'b0);
      access(i, 8'h0, 1'b0);
    end
    require(repairs == 2 * 72, "not every fault was repaired once");

    // The scrubber repairs all words with no access, so a second fault in each does no harm.
    repeat (2) begin
      for (i = 0; i < WORDS; i = i + 1) begin
        intact[i] = ram.memory[i];
        flip(i, {$random} % 72);
      end
      repeat ((WORDS + 1) * SCRUB_INTERVAL) @(negedge aclk);
      for (i = 0; i < WORDS; i = i + 1) require(ram.memory[i] == intact[i], "a word was not scrubbed");
    end

    // A word with two faults stays lost until all of it is written.
    flip(5, 3);
    flip(5, 70);
    access(5, 8'h00, 1'b1);
    access(5, 8'h0f, 1'b1);
    access(5, 8'h00, 1'b1);
    access(5, 8'hff, 1'b0);
    access(5, 8'h00, 1'b0);
    $display("PASS");
    $finish;
  end

endmodule

`default_nettype wire
