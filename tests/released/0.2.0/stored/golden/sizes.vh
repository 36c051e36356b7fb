// gr-wlan-vectors version=1 width=8 bit_order=lsb align=false
// he: length=8 format=he mcs=7 bandwidth=20 coding=ldpc stbc=0 short_gi=false smoothing=true aggregation=false streams=1 guard_ns=800 ltf=2 dcm=false extended_range=0 midamble=0 padding_us=16 bss_color=0 uplink=false ru_size=0 ru_index=1 sta_id=0 seed=93
// Table sizes: include this inside a module.
localparam N_FRAMES = 1;
localparam INPUT_WIDTH = 8;
localparam INPUT_WORDS = 8;
localparam INPUT_SIZE = 64;
localparam DATA_WIDTH = 8;
localparam DATA_WORDS = 38;
localparam DATA_SIZE = 300;
localparam SCRAMBLED_WIDTH = 8;
localparam SCRAMBLED_WORDS = 38;
localparam SCRAMBLED_SIZE = 300;
localparam SHORTENED_WIDTH = 8;
localparam SHORTENED_WORDS = 68;
localparam SHORTENED_SIZE = 540;
localparam ENCODED_WIDTH = 8;
localparam ENCODED_WORDS = 81;
localparam ENCODED_SIZE = 648;
localparam CODED_WIDTH = 8;
localparam CODED_WORDS = 176;
localparam CODED_SIZE = 1404;
