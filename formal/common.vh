// What the proofs of a module start from: any state of all registers and memories, and one clock of
// reset. Later resets may come at any time.
`ifdef STEP
// Induction as a check of two clocks, which ABC does one property at a time and so much sooner. The
// first clock is either that reset or any state in which all properties hold.
reg started, hypothesis = 1'b1;
always @(posedge aclk) hypothesis <= 1'b0;
`define HOLDS(condition) if (hypothesis) assume (condition); else assert (condition)
`else
reg started = 1'b0;
`define HOLDS(condition) assert (condition)
`endif
always @(posedge aclk) started <= 1'b1;
always @* if (!started) assume (!aresetn);
