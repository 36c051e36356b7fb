// SPDX-License-Identifier: GPL-3.0-or-later
// Runs every frame of a folder of golden vectors through an encoder:
//
//   gr-wlan vectors ht random:1-200 --frames 20 --coding bcc -o golden
//   iverilog -I golden testbench.v bcc_encoder.v && vvp a.out
//
// It ends with PASS, or with FAIL and a status of 1. What the encoder gave is in coded.txt,
// for gr-wlan compare. Any --width works, with the first bit lowest and without --align.

module testbench;
  `include "sizes.vh"
  localparam PATIENCE = 100;  // Clocks to wait for the end of a frame.

  reg [31:0] frames[0:N_FRAMES*FRAME_COLUMNS-1];
  reg [DATA_WIDTH-1:0] data[0:DATA_WORDS-1];
  reg [CODED_WIDTH-1:0] coded[0:CODED_WORDS-1];

  reg clock = 0, start = 0, in_valid = 0, in_bit = 0;
  reg [6:0] seed;
  reg [15:0] length;
  wire out_valid;
  wire [1:0] out_bits;

  bcc_encoder encoder (clock, start, seed, length, in_valid, in_bit, out_valid, out_bits);

  always #5 clock = !clock;

  // Each frame starts a new word of each file. These are the words of the present one.
  integer frame, data_word = 0, coded_word = 0;
  integer n_in, n_out = 0, errors = 0, dump;

  function integer column(input integer number);
    column = frames[frame*FRAME_COLUMNS+number];
  endfunction

  task check(input found);
    begin
      $fwrite(dump, "%b", found);
      if (found !== coded[coded_word+n_out/CODED_WIDTH][n_out%CODED_WIDTH]) begin
        if (errors == 0) $display("First difference: frame %0d, bit %0d", frame, n_out);
        errors = errors + 1;
      end
      n_out = n_out + 1;
    end
  endtask

  always @(posedge clock)
    if (out_valid === 1) begin
      check(out_bits[0]);
      check(out_bits[1]);
    end

  initial begin
    $readmemh("golden/frames.mem", frames);
    $readmemh("golden/data.mem", data);
    $readmemh("golden/coded.mem", coded);
    if (^{frames[N_FRAMES*FRAME_COLUMNS-1], data[DATA_WORDS-1], coded[CODED_WORDS-1]} === 1'bx)
      $fatal(1, "FAIL: the files in golden/ are missing or short");
    dump = $fopen("coded.txt");

    for (frame = 0; frame < N_FRAMES; frame = frame + 1) begin
      @(negedge clock);
      start  = 1;
      seed   = column(SEED_COLUMN);
      length = column(INPUT_COLUMN) / 8;
      n_out  = 0;
      for (n_in = 0; n_in < column(DATA_COLUMN); n_in = n_in + 1) begin
        @(negedge clock);
        start    = 0;
        in_valid = 1;
        in_bit   = data[data_word+n_in/DATA_WIDTH][n_in%DATA_WIDTH];
      end
      @(negedge clock) in_valid = 0;
      repeat (PATIENCE) @(negedge clock);
      if (n_out != column(CODED_COLUMN)) begin
        $display("Frame %0d has %0d bits, not %0d", frame, n_out, column(CODED_COLUMN));
        errors = errors + 1;
      end
      $fwrite(dump, "\n");
      data_word  = data_word + (column(DATA_COLUMN) + DATA_WIDTH - 1) / DATA_WIDTH;
      coded_word = coded_word + (column(CODED_COLUMN) + CODED_WIDTH - 1) / CODED_WIDTH;
    end

    $fclose(dump);
    if (errors != 0) $fatal(1, "FAIL: %0d errors", errors);
    $display("PASS: %0d frames, %0d bits", N_FRAMES, CODED_SIZE);
    $finish;
  end
endmodule
