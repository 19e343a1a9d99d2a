// What prove.ys proves of the cores, with their registers taken out. It treats them as black boxes.
//
// A SAT solver cannot cope with a whole word of XORs, but the code is linear. `encoder_is_linear` and
// `decoder_follows` say what adding one row of the generator matrix does, to any data and to any word.
// Every codeword is a sum of such rows. So by induction it is enough that `corrects` holds around one
// codeword, and `is_sound` for the words that have one message.

`define DATA [@K@*@W@-1:0]
`define WORD [@N@*@W@-1:0]
`define POSITION [$clog2(@N@*@W@+1)-1:0]

module encode (input `DATA data, output `WORD word);
  @NAME@_encoder core (.data_in(data), .word_out(word));
endmodule

module decode (input `WORD given, output `WORD word, output `DATA data, output failed,
               output [@COUNT_BITS@-1:0] changed);
  @NAME@_decoder core (.word_in(given), .word_out(word), .data_out(data), .failed(failed),
                       .changed(changed));
endmodule

// The symbols of a word at the message positions, and the word with zeros there.
module split (input `WORD word, output reg `DATA message, output reg `WORD parity);
  localparam [@N@-1:0] IS_MESSAGE = @IS_MESSAGE@;
  integer i, taken;
  always @* begin
    taken = 0;
    parity = word;
    for (i = 0; i < @N@; i = i + 1)
      if (IS_MESSAGE[i]) begin
        message[taken*@W@ +: @W@] = word[i*@W@ +: @W@];
        parity[i*@W@ +: @W@] = 0;
        taken = taken + 1;
      end
  end
endmodule

// Bit j is set if `errors` has at least j symbols that are not zero.
module weigh (input `WORD errors, output reg [@RADIUS@+1:0] at_least);
  integer i;
  always @* begin
    at_least = 1;
    for (i = 0; i < @N@; i = i + 1) if (errors[i*@W@ +: @W@]) at_least = at_least << 1 | 1;
  end
endmodule

// What one bit of the data adds to a codeword.
module generator_row (input `POSITION index, output `DATA unit, output `WORD row);
  wire `WORD zero_word, unit_word;
  assign unit = {{@K@*@W@{1'b0}}, 1'b1} << index;
  encode of_zero (.data({@K@*@W@{1'b0}}), .word(zero_word));
  encode of_unit (.data(unit), .word(unit_word));
  assign row = unit_word ^ zero_word;
endmodule

module encoder_is_linear (input `DATA data, input `POSITION index, output holds);
  wire `DATA unit, message;
  wire `WORD row, word, other_word;
  generator_row generator (index, unit, row);
  encode one (data, word);
  encode other (data ^ unit, other_word);
  split parts (.word(word), .message(message));
  assign holds = other_word == (word ^ row) && message == data;
endmodule

module decoder_follows (input `WORD given, input `POSITION index, output holds);
  wire `DATA data, message;
  wire `WORD row, word, other_word;
  wire failed, other_failed;
  wire [@COUNT_BITS@-1:0] changed, other_changed;
  generator_row generator (.index(index), .row(row));
  decode one (.given(given), .word(word), .data(data), .failed(failed), .changed(changed));
  decode other (.given(given ^ row), .word(other_word), .failed(other_failed), .changed(other_changed));
  split parts (.word(word), .message(message));
  assign holds = {other_word, other_failed, other_changed} == {word ^ row, failed, changed}
                 && data == message;
endmodule

module corrects (input `WORD errors, output holds);
  wire `WORD codeword, word;
  wire failed;
  wire [@COUNT_BITS@-1:0] changed;
  wire [@RADIUS@+1:0] at_least;
  encode of_zero (.data({@K@*@W@{1'b0}}), .word(codeword));
  decode core (.given(codeword ^ errors), .word(word), .failed(failed), .changed(changed));
  weigh count (errors, at_least);
  assign holds = at_least[@RADIUS@+1] || (!failed && word == codeword && at_least >> changed == 1);
endmodule

module is_sound (input `WORD any_word, output holds);
  localparam LOW_LATENCY = @LOW_LATENCY@;
  wire `WORD given, word, codeword;
  wire `DATA data;
  wire failed;
  wire [@COUNT_BITS@-1:0] changed;
  wire [@RADIUS@+1:0] at_least;
  split parts (.word(any_word), .parity(given));
  decode core (given, word, data, failed, changed);
  encode again (data, codeword);
  weigh count (word ^ given, at_least);
  assign holds = failed ? changed == 0 && (LOW_LATENCY || word == given)
                        : word == codeword && !at_least[@RADIUS@+1];
endmodule
