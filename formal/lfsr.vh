// The cores count with shift registers. These are the states of one of 2 to 6 bits, a byte each.
function automatic [511:0] lfsr_states(input integer bits);
  integer i;
  reg [7:0] state;
  begin
    state = 0;
    for (i = 0; i < 64; i = i + 1) begin
      lfsr_states[8*i+:8] = state;
      state = {state, state[bits-1] == state[bits == 5 ? 2 : bits-2]} & ((1 << bits) - 1);
    end
  end
endfunction

// a + b modulo `period`, if the sum is below twice that.
function automatic [7:0] wrap(input [7:0] a, input [7:0] b, input [7:0] period);
  wrap = a + b >= period ? a + b - period : a + b;
endfunction
