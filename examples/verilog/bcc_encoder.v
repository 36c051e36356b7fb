// SPDX-License-Identifier: GPL-3.0-or-later
// The scrambler and the rate 1/2 convolutional encoder of 802.11a/g/n, one bit a clock.
// It stands in for your own design.

module bcc_encoder (
    input             clock,
    input             start,     // Loads seed and length ahead of each frame.
    input      [ 6:0] seed,      // x1 in bit 0
    input      [15:0] length,    // The PSDU's octets
    input             in_valid,
    input             in_bit,    // SERVICE, the PSDU, tail and pad bits
    output reg        out_valid,
    output reg [ 1:0] out_bits   // Bit 0 is sent first.
);
  reg  [ 6:0] scrambler;
  reg  [ 5:0] history;  // The latest bit is the highest.
  reg  [19:0] count, tail_start;

  wire        feedback = scrambler[6] ^ scrambler[3];
  wire        in_tail = count >= tail_start && count < tail_start + 6;
  wire [ 6:0] window = {(in_bit ^ feedback) & !in_tail, history};

  always @(posedge clock) begin
    out_valid <= in_valid;
    if (start) begin
      scrambler  <= seed;
      history    <= 0;
      count      <= 0;
      tail_start <= 16 + 8 * length;
    end else if (in_valid) begin
      scrambler <= {scrambler[5:0], feedback};
      history   <= window[6:1];
      count     <= count + 1;
      out_bits  <= {^(window & 7'o171), ^(window & 7'o133)};
    end
  end
endmodule
