// The product is that of the two polynomials, less multiples of the field's polynomial.
// The check starts from any state, so two clocks cover every case.
reg started = 1'b0;
always @(posedge aclk) started <= 1'b1;

reg [2*`M-2:0] remainder;
integer i;
always @* begin
  remainder = 0;
  for (i = 0; i < `M; i = i + 1) if (b[i]) remainder = remainder ^ (a << i);
  for (i = `M - 2; i >= 0; i = i - 1) if (remainder[`M+i]) remainder = remainder ^ (`FIELD_POLY << i);
end

reg [`M-1:0] expected;
always @(posedge aclk) expected <= remainder;
always @* if (started) assert (product == expected);
