# SPDX-License-Identifier: GPL-3.0-or-later
# scripts/refresh-stubs writes this file from the bindings. It keeps the lines above
# __version__, and each type that is more exact than pybind11 can tell.

import os
from typing import Any, ClassVar, Iterable, Sequence

import numpy as np
from gnuradio import fec, gr
from numpy.typing import ArrayLike, NDArray

from .simulation.links import CodeLink, PsduLink, WaveformLink

# Whole numbers: octets 0 to 255, or unpacked bits.
_Octets = bytes | bytearray | memoryview | NDArray[Any] | Sequence[int]
_Path = str | os.PathLike[str]

__version__: str

class AmpduBuilder:
    """Fills A-MPDUs frame by frame. See also aggregate()."""
    def __init__(
        self,
        min_spacing: int = 0,
        max_length: int = 65535,
        mode: Mode | None = None,
    ) -> None:
        """min_spacing and mode are as for aggregate().

        max_length is the most octets in one. 0 is the most that the mode allows.
        """
    def add(self, frame: _Octets) -> None:
        """Adds a frame, which includes its FCS."""
    @property
    def count(self) -> int:
        """The frames added."""
    def fits(self, size: int) -> bool:
        """Whether a frame of size octets has room. Raises if it never could."""
    @property
    def max_frame_size(self) -> int:
        """The most octets in a frame."""
    def take(self) -> bytes:
        """Returns the A-MPDU and starts an empty one."""

class BurstWriter:
    """Turns PSDUs into bursts, as the transmitter block does.

    Call begin(), and then take() or skip() the burst's samples in pieces of any size.
    """
    def __init__(
        self,
        seed: int = 93,
        advance_seed: bool = False,
        window: bool = True,
        oversample: int = 1,
        level: float = 0.18000000715255737,
        clamp: bool = True,
        lead_in: int = 0,
        tail: int = 0,
        interval: int = 0,
        sample_rate: float | None = None,
        degree: int = 7,
    ) -> None:
        """The arguments are those of the transmitter block.

        The tail grows until a burst has at least interval samples. degree 11 allows the seeds of
        EHT, up to 2047.
        """
    def begin(self, psdu: _Octets, mode: Mode) -> None:
        """Starts the burst of a PSDU, which includes its FCS."""
    @property
    def clamped(self) -> int:
        """The I and Q values that were limited."""
    @property
    def left(self) -> int:
        """The samples still to come."""
    @property
    def packet_size(self) -> int:
        """The samples of this burst without the zeros around them."""
    @property
    def seed(self) -> int:
        """That of the next packet."""
    @seed.setter
    def seed(self, arg1: int) -> None: ...
    def skip(self, count: int) -> None:
        """Passes over up to count samples."""
    def take(self, count: int, antennas: int = 1) -> NDArray[np.complex64]:
        """Up to count samples of the burst, as complex64 [antenna, sample]."""

class CapturedFrame:
    """A frame in a capture, with what radiotap says of it."""
    def __init__(
        self,
        octets: _Octets,
        has_fcs: bool = True,
        time_ns: int = 0,
        mode: Mode | None = None,
        frequency: float = 0.0,
        snr: float | None = None,
        ampdu_reference: int | None = None,
        ampdu_last: bool = False,
        clock_divider: int = 1,
    ) -> None:
        """The arguments are the attributes of the same names."""
    @property
    def ampdu_last(self) -> bool:
        """Whether it ends its A-MPDU."""
    @property
    def ampdu_reference(self) -> int | None:
        """A number that the frames of an A-MPDU share, or None."""
    @property
    def bad_fcs(self) -> bool:
        """Whether the frame failed its FCS check."""
    @property
    def clock_divider(self) -> int:
        """2 for a channel of 10 MHz, 4 for one of 5 MHz, and otherwise 1."""
    @property
    def frequency(self) -> float:
        """Hz, or 0 if unknown."""
    @property
    def has_fcs(self) -> bool:
        """Whether octets ends in the FCS."""
    @property
    def mode(self) -> Mode | None:
        """None if it is unknown, or none of ours."""
    @property
    def octets(self) -> bytes:
        """The frame as captured, without radiotap header or padding."""
    @property
    def psdu(self) -> bytes:
        """The frame as it was sent: an FCS that the capture left out is put back."""
    @property
    def snr(self) -> float | None:
        """dB, or None."""
    @property
    def time_ns(self) -> int:
        """Nanoseconds since 1970."""

class DecodedData:
    """What decode() returns."""
    def __bool__(self) -> bool: ...
    @property
    def codeword_iterations(self) -> NDArray[np.int32]:
        """For each codeword; empty with BCC."""
    @property
    def codeword_ok(self) -> NDArray[np.bool_]:
        """For each codeword; empty with BCC."""
    @property
    def iterations(self) -> float:
        """The mean for a codeword; 0 with BCC."""
    @property
    def ok(self) -> bool:
        """Whether there is a seed and, with LDPC, every codeword is ok. BCC cannot tell that it failed."""
    @property
    def psdu(self) -> bytes:
        """With its FCS, which has not been checked."""
    @property
    def scrambler_seed(self) -> int:
        """From the first SERVICE bits, 7 or in EHT 11; 0 if they are all zero."""

class DecodedWords:
    """What LdpcCode.decode() returns."""
    def __bool__(self) -> bool:
        """Whether every word is ok."""
    @property
    def bits(self) -> NDArray[np.uint8]:
        """[..., k]; the best guess where not ok."""
    @property
    def iterations(self) -> NDArray[np.int32]:
        """[...]; 0 where the input was a codeword already."""
    @property
    def ok(self) -> NDArray[np.bool_]:
        """[...]: whether every bit was decided and every parity check holds."""
    @property
    def soft(self) -> NDArray[np.float32] | None:
        """[..., n] a posteriori values, positive for 1; None unless asked for."""

class EdmgHeader:
    """An encoded EDMG-Header-A."""
    @property
    def bits(self) -> NDArray[np.uint8]:
        """Coded bits: [nsts, 2, block size]."""
    @property
    def stages(self) -> dict[str, NDArray[np.uint8]]:
        """Every stage, in order, as a dict of unpacked bits.

        data       the header and its HCS
        scrambled  the same after the data scrambler: bq
        shortened  for each half, its 64 bits and 440 zeros
        encoded    for each half, a codeword of 672 bits
        copies     c1 and c2
        blocks     cb1 and cb2
        repeated   cb1 and cb2 for each stream
        coded      the same after the mask
        """
    @property
    def state(self) -> int:
        """The data scrambler's state after the header."""
    @property
    def symbols(self) -> NDArray[np.complex64]:
        """SC: [nsts, chips], guards included. OFDM: tones [nsts, 2, NSD]."""

class EdmgHeaderResult:
    """What edmg_header_a_decode() found."""
    def __bool__(self) -> bool: ...
    @property
    def bits(self) -> NDArray[np.uint8]:
        """The 112 bits. On failure, the best guess."""
    @property
    def ok(self) -> bool:
        """Whether the HCS is right."""
    @property
    def state(self) -> int:
        """The data scrambler's, after the header."""

class FadingChannel:
    """A standard fading channel, with a mean power gain of 1 and no noise."""
    def __init__(
        self,
        model: str,
        sample_rate: float = 20000000.0,
        n_tx: int = 1,
        n_rx: int = 1,
        frequency: float = 5250000000.0,
        speed: float | None = None,
        los: bool = False,
        seed: int = 0,
        bandwidth: int = 0,
        mains: float = 0.0,
    ) -> None:
        """model        "tgn_a" to "tgn_f", or a "v2v_..." model for 802.11p: see fading_models()
        sample_rate  in Hz
        n_tx, n_rx   antennas, 1 to 8. TGn's are half a wavelength apart; V2V's fade independently.
        frequency    of the carrier in Hz, which turns a speed into a Doppler shift
        speed        in km/h; 0 holds the channel still. By default 1.2 for TGn, and the V2V models
                     have their tabled shifts.
        los          add TGn's line of sight to the first path
        seed         the same seed gives the same channels
        bandwidth    of the signal in MHz; from 80 on, TGac adds paths. If 0, the sample rate's.
        mains        50 or 60 Hz turns on the fluorescent lamps of TGn D and E
        """
    def apply(self, samples: ArrayLike) -> NDArray[np.complex64]:
        """From complex [n_tx, n] to complex64 [n_rx, n], continuing in time.

        The result is the same however the samples are cut into calls. The end of a packet comes out
        with the next call, so follow the last one with some zeros.
        """
    @property
    def delay(self) -> int:
        """The samples by which the first path is late, to interpolate between samples."""
    @property
    def impulse_response(self) -> NDArray[np.complex64]:
        """What the next sample meets: complex64 [n_rx, n_tx, sample], with the delay."""
    @property
    def n_rx(self) -> int:
        """Receive antennas."""
    @property
    def n_tx(self) -> int:
        """Transmit antennas."""
    @property
    def path_delays(self) -> NDArray[np.float64]:
        """In seconds."""
    @property
    def path_gains(self) -> NDArray[np.complex64]:
        """What the next sample meets: complex64 [n_rx, n_tx, path]."""
    @property
    def path_powers(self) -> NDArray[np.float64]:
        """Their means, which sum to 1."""
    def reset(self, seed: int | None = None) -> None:
        """Draws an independent channel, or the first of this seed, and clears the echoes."""

class LdpcCode:
    """A quasi-cyclic LDPC code. A codeword is k information bits, then the parity."""
    def decode(
        self,
        soft: ArrayLike,
        max_iterations: int = 20,
        algorithm: str = "min_sum",
        soft_output: bool = False,
    ) -> DecodedWords:
        """Decodes float32 [..., n] to .bits [..., k], .ok and .iterations.

        Positive means 1, the opposite of MATLAB. Zero and NaN say nothing, and an infinity is the
        strongest value. A word's result does not depend on the other words.

        soft_output     also give .soft [..., n], on the scale of the input. It is much slower.
        max_iterations  1 to 10000; decoding stops sooner once a codeword is found
        algorithm       "min_sum" takes any scale. "sum_product" is the slow floating-point
                        reference: it needs log-likelihood ratios, and usually 50 iterations.
        """
    @staticmethod
    def dmg(n: int, rate: str) -> LdpcCode:
        """An 802.11ad/ay code: n 672 or 1344; rate "1/2", "5/8", "3/4" or "13/16"."""
    def encode(self, bits: _Octets, method: str = "auto") -> NDArray[np.uint8]:
        """Encodes unpacked bits: [..., k] to [..., n].

        method is "auto", or one of the direct methods "1a", "1b" and "2" of 802.16 Annex G,
        which need a double diagonal. All give the same codewords.
        """
    def encode_packed(self, octets: _Octets, method: str = "auto") -> NDArray[np.uint8]:
        """Encodes [..., ceil(k/8)] to [..., ceil(n/8)], first bit lowest in its octet."""
    @staticmethod
    def from_file(path: _Path, z: int | None = None) -> LdpcCode:
        """A code from a file: alist, .qc, or rows of shifts as text, .npy or .mat.

        Rows of shifts need z, the size of a block. The other formats tell it themselves.
        """
    @staticmethod
    def from_prototype(matrix: Sequence[Sequence[float]] | NDArray[Any], z: int) -> LdpcCode:
        """A code from its prototype matrix, whose last columns are the parity.

        Entry -1 is a zero block. Entry s is the z by z identity with its columns shifted right
        by s. A matrix that cannot be encoded raises ValueError with the reason.
        """
    @staticmethod
    def ht(n: int, rate: str) -> LdpcCode:
        """An 802.11n code: n 648, 1296 or 1944; rate "1/2", "2/3", "3/4" or "5/6"."""
    @property
    def k(self) -> int:
        """Information bits in a codeword."""
    @property
    def n(self) -> int:
        """Bits in a codeword."""
    def parity_check_matrix(self) -> Any:
        """H, of n - k rows and n columns, as a scipy.sparse.csr_matrix of uint8."""
    @property
    def prototype(self) -> list[list[int]]:
        """The matrix, as a list of rows."""
    @property
    def rate(self) -> str:
        """k/n."""
    def syndrome(self, bits: _Octets) -> NDArray[np.uint8]:
        """The parity checks of [..., n] bits: [..., n - k], all zero for a codeword."""
    @property
    def z(self) -> int:
        """The size of a block."""

class LdpcParameters:
    """The quantities of the LDPC PPDU encoding process."""
    def as_dict(self) -> dict[str, Any]:
        """All the fields."""
    @property
    def code(self) -> LdpcCode:
        """The LDPC code, before shortening and puncturing."""
    @property
    def codewords(self) -> list[tuple[int, int, int]]:
        """What each codeword sends: (payload bits, parity bits, repeated bits)."""
    @property
    def extra_symbol(self) -> bool:
        """Whether heavy puncturing added a symbol, or two with STBC."""
    @staticmethod
    def from_sizes(rate: str, n_pld: int, n_avbits: int, extra_bits: int = 0) -> LdpcParameters:
        """For payload and available bits that come from no mode. n_cbps and n_sym are 0.

        n_avbits is the value before the test for heavy puncturing, and grows by extra_bits if that
        test fires.
        """
    @property
    def l_ldpc(self) -> int:
        """Codeword length."""
    @property
    def n_avbits(self) -> int:
        """Coded bits sent."""
    @property
    def n_cbps(self) -> int:
        """Coded bits per symbol."""
    @property
    def n_cw(self) -> int:
        """Codewords."""
    @property
    def n_pld(self) -> int:
        """Payload bits: SERVICE and the PSDU."""
    @property
    def n_punc(self) -> int:
        """Punctured bits in all."""
    @property
    def n_rep(self) -> int:
        """Repeated bits in all."""
    @property
    def n_shrt(self) -> int:
        """Shortening bits in all."""
    @property
    def n_sym(self) -> int:
        """OFDM symbols."""
    @property
    def rate(self) -> str:
        """Code rate."""

class MacFecResult:
    """What mac_fec_decode() found."""
    def __bool__(self) -> bool: ...
    @property
    def corrected(self) -> int:
        """Octets corrected in all blocks."""
    @property
    def frame(self) -> bytes:
        """The frame as it was given to the encoder. Empty on failure."""
    @property
    def ok(self) -> bool:
        """Whether the frame passed the FEC FCS."""
    @property
    def reason(self) -> str:
        """Why decoding failed."""

class Mode:
    """How a frame is sent. A Mode cannot be changed.

    A field that is left out takes the default of the format. mode_formats() lists each
    format's defaults, MCS values and bandwidths. A mode that the standard lacks raises
    ValueError.
    """
    def __init__(
        self,
        format: str = "ht",
        mcs: int = 0,
        bandwidth: int = 20,
        coding: str | None = None,
        stbc: int = 0,
        short_gi: bool = False,
        smoothing: bool = True,
        aggregation: bool = False,
        streams: int = 1,
        group_id: int = 63,
        partial_aid: int = 0,
        guard_ns: int = 800,
        ltf: int = 2,
        dcm: bool = False,
        extended_range: int = 0,
        midamble: int = 0,
        padding_us: int = 16,
        bss_color: int = 0,
        uplink: bool = False,
        guard: str | None = None,
        long_ldpc: bool = False,
        extended_mcs: int = 0,
        txop_ps_not_allowed: bool = False,
        eof_padding: int = 0,
        ru_size: int = 0,
        ru_index: int = 1,
        sta_id: int = 0,
        short_preamble: bool = False,
    ) -> None: ...
    @property
    def aggregation(self) -> bool:
        """The PSDU is an A-MPDU."""
    def as_dict(self) -> dict[str, Any]:
        """The constructor's arguments, which are also the metadata keys."""
    @property
    def bandwidth(self) -> int:
        """The channel bandwidth in MHz."""
    @property
    def bss_color(self) -> int:
        """The BSS color, 0 to 63."""
    @property
    def coding(self) -> str:
        """LDPC, or the convolutional code (BCC)."""
    @property
    def data_rate(self) -> float:
        """Mb/s."""
    @property
    def dcm(self) -> bool:
        """Dual carrier modulation: send each symbol on two tones."""
    @property
    def eof_padding(self) -> int:
        """If the A-MPDU already ends in EOF padding, its length in octets."""
    @property
    def extended_mcs(self) -> int:
        """The digit after the point of MCS 9.1 and 12.1 to 12.6, or 0."""
    @property
    def extended_range(self) -> int:
        """Send an extended-range (ER SU) packet on 242 or 106 tones; 0 for a normal one."""
    @property
    def format(self) -> str:
        """The packet format."""
    @property
    def group_id(self) -> int:
        """The group ID: 0 for a packet to an access point, otherwise 63."""
    @property
    def guard(self) -> str:
        """The guard interval: 32, 64 or 128 chips."""
    @property
    def guard_ns(self) -> int:
        """The guard interval: 800, 1600 with the 2x LTF, or 3200 with the 4x LTF."""
    @property
    def long_ldpc(self) -> bool:
        """Use codewords of 1344 bits, not 672."""
    @property
    def ltf(self) -> int:
        """1, 2 or 4, for the 1x, 2x and 4x LTF. Only HE SU has 1x."""
    @property
    def mcs(self) -> int:
        """The modulation and coding scheme."""
    @property
    def midamble(self) -> int:
        """The data symbols between midambles, 10 or 20; 0 for none."""
    @property
    def n_bpsc(self) -> int:
        """Coded bits per tone and stream."""
    @property
    def n_cbps(self) -> int:
        """Coded bits per symbol."""
    @property
    def n_dbps(self) -> int:
        """Data bits per symbol."""
    @property
    def n_ss(self) -> int:
        """Spatial streams."""
    @property
    def n_sts(self) -> int:
        """Space-time streams: antennas."""
    @property
    def n_tone(self) -> int:
        """Data and pilot tones; of one copy in non-HT duplicate."""
    @property
    def padding_us(self) -> int:
        """Sets the packet extension: 0, 8 or 16, and in EHT also 20."""
    @property
    def partial_aid(self) -> int:
        """The receiver's partial association ID, 0 to 511."""
    @property
    def rate(self) -> str:
        """Code rate."""
    def replace(self, **kwargs: Any) -> Mode:
        """A copy with these fields changed, as a frame's metadata changes a block's mode.

        If the format changes, the fields that it lacks go back to its defaults.
        """
    @property
    def ru_index(self) -> int:
        """The resource unit's index; 1 is the lowest in frequency."""
    @property
    def ru_size(self) -> int:
        """The size in tones of the user's OFDMA resource unit; 0 for a single-user packet."""
    @property
    def sample_rate(self) -> float:
        """Hz, without oversampling."""
    @property
    def scrambler_degree(self) -> int:
        """The bits of a seed: 7, or 11 in EHT."""
    @property
    def short_gi(self) -> bool:
        """Use the 400 ns guard interval."""
    @property
    def short_preamble(self) -> bool:
        """Use the short preamble (96 us with the header). Not allowed at 1 Mb/s."""
    @property
    def smoothing(self) -> bool:
        """Let the receiver smooth its channel estimate."""
    @property
    def sta_id(self) -> int:
        """The station ID in an OFDMA or EHT packet."""
    @property
    def stbc(self) -> int:
        """Space-time block coding: N_STS - N_SS."""
    @property
    def streams(self) -> int:
        """The number of spatial streams."""
    @property
    def txop_ps_not_allowed(self) -> bool:
        """Set the TXOP_PS_NOT_ALLOWED bit of VHT-SIG-A."""
    @property
    def uplink(self) -> bool:
        """The packet goes to an access point."""

class ModeField:
    """A field of Mode, from mode_fields()."""
    @property
    def choices(self) -> list[bool | int | str]:
        """Its values, if they are few and the same in every format."""
    @property
    def formats(self) -> list[str]:
        """The names of the formats that have it."""
    @property
    def help(self) -> str:
        """What it means."""
    @property
    def label(self) -> str:
        """For forms."""
    @property
    def name(self) -> str:
        """The argument and metadata key."""

class ModeFormat:
    """A packet format, from mode_formats()."""
    @property
    def bandwidths(self) -> list[int]:
        """MHz."""
    @property
    def defaults(self) -> Mode:
        """The same as Mode(name)."""
    @property
    def label(self) -> str:
        """For legends."""
    @property
    def max_length(self) -> int:
        """Of a PSDU, in octets."""
    @property
    def mcs(self) -> list[int]:
        """Every MCS."""
    @property
    def mcs_labels(self) -> list[str]:
        """The rate of each MCS if the format goes by rates, or else empty."""
    @property
    def name(self) -> str:
        """As in Mode.format."""
    @property
    def title(self) -> str:
        """For menus."""

class ParsedFrame:
    """What parse_frame() found."""
    def __init__(self, frame: _Octets, has_fcs: bool = True) -> None:
        """As parse_frame()."""
    @property
    def addresses(self) -> list[str]:
        """In the header's order, the receiver first."""
    @property
    def amsdu(self) -> bool:
        """Whether the body holds several MSDUs."""
    @property
    def body(self) -> bytes:
        """All between the header and the FCS."""
    @property
    def bssid(self) -> str | None:
        """None in a control frame, and with four addresses."""
    @property
    def destination(self) -> str | None:
        """None in a control frame."""
    @property
    def encrypted(self) -> bool:
        """Whether the body is encrypted."""
    @property
    def ethertype(self) -> int | None:
        """From the LLC/SNAP header, or None."""
    @property
    def fcs_ok(self) -> bool:
        """Whether the frame ends in its FCS."""
    @property
    def fragmented(self) -> bool:
        """Whether the body is a piece of an MSDU."""
    @property
    def kind(self) -> str:
        """"data", "qos_data", "beacon", "ack" and so on."""
    @property
    def payload(self) -> bytes:
        """The body without an LLC/SNAP header."""
    @property
    def retry(self) -> bool:
        """Whether it has been sent before."""
    @property
    def sequence(self) -> int | None:
        """0 to 4095; None in a control frame."""
    @property
    def source(self) -> str | None:
        """None in a control frame."""
    @property
    def subtype(self) -> int:
        """0 to 15."""
    @property
    def tid(self) -> int | None:
        """The traffic identifier of QoS data, or None."""
    @property
    def type(self) -> int:
        """0 management, 1 control, 2 data, 3 extension."""

class PcapReader:
    """Iterates over the CapturedFrames of a pcap or pcapng.

    The link type is 802.11: bare, or with radiotap, PPI, Prism or AVS. Records that hold no
    whole frame are counted and skipped.
    """
    def __init__(self, path: _Path) -> None:
        """Opens the file."""
    def __iter__(self) -> PcapReader: ...
    def __next__(self) -> CapturedFrame: ...
    @property
    def cut_off(self) -> bool:
        """Whether the file ended inside a record."""
    @property
    def damaged(self) -> int:
        """Those with a damaged header, or no frame."""
    @property
    def foreign(self) -> int:
        """Those of other networks than 802.11."""
    @property
    def records(self) -> int:
        """The records read."""
    @property
    def snapped(self) -> int:
        """Those cut short by the snapshot length."""

class PcapWriter:
    """Writes a pcap with radiotap, to a file or a named pipe.

    A file is complete after every write, and needs no closing. A pipe never holds the writer
    up: the newest 16 MiB wait for a reader that is absent or slow.
    """
    def __init__(self, path: _Path) -> None:
        """Replaces any file."""
    @property
    def dropped(self) -> int:
        """The frames that found no reader."""
    def flush(self) -> None:
        """Waits until a pipe has taken every frame, or nothing for a second."""
    @staticmethod
    def header() -> bytes:
        """The bytes that start a capture, for a stream of your own."""
    @staticmethod
    def record(frame: CapturedFrame) -> bytes:
        """The bytes for one CapturedFrame, for a stream of your own."""
    def write(self, frame: CapturedFrame) -> None:
        """Adds a CapturedFrame."""

class ReceivedPacket:
    """A frame, and how it was received."""
    @property
    def ampdu_count(self) -> int:
        """The frames found in its A-MPDU; 0 if it was not split from one."""
    @property
    def ampdu_index(self) -> int:
        """Its place in its A-MPDU."""
    @property
    def antennas(self) -> int:
        """How many received it."""
    @property
    def cfo(self) -> float:
        """The carrier's offset in Hz."""
    @property
    def channel_offset(self) -> int:
        """MHz from the centre of the channel to that of a narrower packet."""
    @property
    def constellation(self) -> NDArray[np.complex64] | None:
        """complex64 [symbol, data tone] on request, once for an A-MPDU; or None.

        With several spatial streams it is [symbol, stream, data tone].
        """
    @property
    def csi(self) -> NDArray[np.complex64]:
        """The first antenna's smoothed channel: complex64 [space-time stream, tone]."""
    @property
    def csi_raw(self) -> NDArray[np.complex64]:
        """The channel as measured: complex64 [antenna, space-time stream, tone]."""
    @property
    def csi_tones(self) -> NDArray[np.int32]:
        """The tones of csi, in steps of tone_spacing from the centre."""
    @property
    def evm(self) -> float:
        """dB, from the nearest ideal points."""
    @property
    def fcs_ok(self) -> bool:
        """Of a whole A-MPDU: of all its frames."""
    @property
    def impulse_response(self) -> NDArray[np.complex64]:
        """complex64, a tap for each chip from start on. It is empty for OFDM."""
    @property
    def iterations(self) -> float:
        """The mean for an LDPC codeword; 0 for BCC."""
    @property
    def mode(self) -> Mode:
        """As the headers give it."""
    @property
    def n_samples(self) -> int:
        """How long the packet lasts."""
    @property
    def power(self) -> float:
        """dB over a sample of magnitude 1."""
    @property
    def ppdu_index(self) -> int:
        """Its place in its A-PPDU."""
    @property
    def psdu(self) -> bytes:
        """With its FCS."""
    @property
    def scrambler_seed(self) -> int:
        """1 to 127, or in EHT to 2047; 0 if lost."""
    @property
    def snr(self) -> float:
        """dB, with the noise of the whole sample rate."""
    @property
    def sta_id(self) -> int | None:
        """The user, in a packet for several; or None."""
    @property
    def start(self) -> int:
        """The index of the packet's first sample."""
    @property
    def tone_spacing(self) -> float:
        """In Hz."""

class Resampler:
    """Brings one channel of a recording to the receiver's rate.

    Output sample n lies at input sample n * step, however the input is cut into pieces.
    """
    def __init__(self, rate_in: float, rate_out: float, offset: float = 0.0) -> None:
        """In hertz. offset is from the recording's centre to the channel's."""
    def flush(self) -> NDArray[np.complex64]:
        """Returns the rest of the output, and is then ready for another recording."""
    min_step: ClassVar[float]
    def process(self, samples: ArrayLike) -> NDArray[np.complex64]:
        """Takes the next complex samples, and returns the output that they complete."""
    @property
    def step(self) -> float:
        """rate_in / rate_out."""

class StreamReceiver:
    """Receives a stream in pieces of any size, with the same result however it is cut."""
    def __init__(
        self,
        bandwidth: int = 20,
        bad_fcs: bool = False,
        constellation: bool = False,
        split_ampdu: bool = True,
        max_iterations: int = 20,
        sample_rate: float | None = None,
        offset: float = 0.0,
        antennas: int | None = None,
        formats: str | list[str] | None = None,
        header_only: bool = False,
        threads: int = 1,
    ) -> None:
        """bandwidth       the channel in MHz: 20 to 320; 10 or 5 for 802.11p; 2160 for 60 GHz
        bad_fcs         also deliver frames whose FCS is wrong
        constellation   also deliver the equalised points
        split_ampdu     deliver the frames of an A-MPDU one by one, and not the whole PSDU
        max_iterations  of the LDPC decoder
        sample_rate     in Hz, from 0.9 to 64 times the bandwidth; by default the bandwidth
        offset          from the centre of the stream to that of the channel, in Hz
        antennas        1 to 8; by default as many as the first samples have
        formats         the names of those to look for, as in ["non_ht", "ht"]; by default all
        header_only     also deliver the mode and channel, with an empty psdu, of soundings and of
                        packets with more streams than there are antennas
        threads         1, or 2 to decode one OFDM packet while searching for the next
        """
    @property
    def counts(self) -> dict[str, int]:
        """What became of the packets found, as a dict.

        frames        good frames; each of an A-MPDU counts
        bad_fcs       frames whose FCS is wrong, delivered or not
        bad_header    a signal field or header failed its checks
        cut_short     the signal or the stream ended inside the packet
        overrun       another packet began inside it
        more_streams  it has more spatial streams than there are antennas
        too_wide      it is wider than the receiver
        vht           802.11ac that was not decoded
        unsupported   of another kind that is not decoded
        soundings     it has training and no data
        """
    def flush(self) -> list[ReceivedPacket]:
        """Ends the stream, or marks a break in it, and returns the frames still held."""
    @property
    def position(self) -> int:
        """The samples taken so far."""
    def process(self, samples: ArrayLike) -> list[ReceivedPacket]:
        """Takes the next [n] or [antenna, n], and returns the frames that they complete."""

class _Analyzer:
    """The engine of wlan.Analyzer."""
    def __init__(
        self,
        bandwidth: int,
        sample_rate: float,
        offset: float,
        antennas: int,
        frequency: float,
        formats: list[str],
        address: str | bytes | None,
        track_amplitude: bool,
        estimate_from_data: bool,
        remove_iq: bool,
    ) -> None: ...
    def flush(self) -> list[dict[str, Any]]:
        """The packets still held."""
    def process(self, samples: ArrayLike) -> list[dict[str, Any]]:
        """The packets completed."""
    def report(self) -> dict[str, Any]:
        """The figures of all packets so far."""

class _LdpcStatus:
    """Part of a DecodedData's pickle."""

def _coded_bits(length: int, mode: Mode) -> int:
    """The coded bits of the data field, without those of any header."""

def _dft_size(mode: Mode) -> float:
    """The tones in a data symbol, used or not."""

def _simulate_code(
    link: CodeLink,
    snr: float,
    seed: int,
    first: int,
    count: int,
) -> NDArray[np.int32]:
    """Bits, bit errors, codewords and iterations for each of a batch of frames."""

def _simulate_psdu(
    link: PsduLink,
    snr: float,
    seed: int,
    first: int,
    count: int,
) -> NDArray[np.int32]:
    """Bits, bit errors, codewords and iterations for each of a batch of frames."""

def _simulate_waveform(
    link: WaveformLink,
    snr: float,
    seed: int,
    first: int,
    count: int,
) -> NDArray[np.int32]:
    """Bits, bit errors, codewords and iterations for each of a batch of frames."""

def _transmit_users(
    users: list[tuple[_Octets, Mode, int]],
    allocation: int | list[int],
    sig_b_mcs: int,
    sig_b_dcm: bool,
    window: bool,
    oversample: int,
    sample_rate: float,
) -> NDArray[np.complex64]:
    """transmit_ofdma() for users that are given as (psdu, mode, seed)."""

def advance_scrambler(state: int, n_bits: int, degree: int = 7) -> int:
    """The data scrambler's state after n_bits more bits. Negative steps back."""

def aggregate(frames: Iterable[_Octets], min_spacing: int = 0, mode: Mode | None = None) -> bytes:
    """An A-MPDU of frames that include their FCS. Send it with aggregation=True.

    min_spacing is the least distance in octets from one frame's start to the next, which empty
    delimiters make up. With a mode, the A-MPDU must fit one packet of that mode. Without, the
    limits are HT's: 4095 octets for a frame and 65535 for the whole.
    """

def append_fcs(frame: _Octets) -> bytes:
    """The frame with the four octets of its FCS added."""

def bcc_decode(
    soft: ArrayLike,
    rate: str = "1/2",
    n_bits: int | None = None,
    tail: bool = True,
) -> NDArray[np.uint8]:
    """The inverse of bcc_encode(): soft values, positive for 1, to unpacked bits.

    n_bits  how many bits to decode, the tail included; by default all that soft holds
    tail    whether the last six bits are known to be zero. bcc_encode() adds no tail, so
            append one before encoding, or pass False.
    """

class bcc_decoder(pdu_block):
    """Turns a PDU of BCC soft values back into the PSDU.

    It needs the metadata of parameter_calculator, and adds scrambler_seed and ok.
    """
    def __init__(self) -> None:
        """It has no settings."""

def bcc_encode(bits: _Octets, rate: str = "1/2") -> NDArray[np.uint8]:
    """The convolutional code on unpacked bits, from state zero. No tail is added."""

class bcc_encoder(pdu_block):
    """Encodes a data field with the convolutional code, by the mode in the metadata."""
    def __init__(self) -> None: ...

def beacon_frame(
    ssid: str | bytes = "gr-wlan",
    channel: int = 6,
    bssid: str | _Octets = "02:00:00:00:00:01",
    sequence: int = 0,
    interval: int = 100,
    timestamp: int = 0,
    elements: _Octets = b"",
    band: float | None = None,
    bandwidth: int = 20,
    vht: bool = False,
) -> bytes:
    """The beacon of an open 802.11n or 802.11ac network, with its FCS.

    Send it in Mode(format="non_ht", mcs=0), on the channel that it names. ssid is text or
    bytes, up to 32 octets. interval is in units of 1024 us, and timestamp in us. elements
    holds further elements, each with its ID and length. band is as for channel_frequency();
    at 6 GHz the network is 802.11ax. bandwidth is the network's, in MHz. vht adds the elements
    of 802.11ac, which 80 and 160 MHz always have.
    """

class burst_source(pdu_block):
    """A block that turns PDUs into bursts.

    It has one output for each antenna. A burst's first sample has the tags packet_len and
    tx_sob and one for each metadata key, such as tx_time. Its last has tx_eob.
    """
    def clamped(self) -> int:
        """The I and Q values that were limited."""
    def level(self) -> float:
        """Each antenna's RMS amplitude."""
    def overflows(self) -> int:
        """The frames refused by a full queue."""
    def queued(self) -> int:
        """The frames that wait."""
    def sample_rate(self) -> float:
        """In Hz, or 0 if oversample sets it."""
    def set_level(self, level: float) -> None:
        """From the next burst on."""
    def set_sample_rate(self, sample_rate: float) -> None:
        """Applies to the frames that arrive from now on."""

def channel_frequency(
    channel: int,
    bandwidth: int = 20,
    band: float | None = None,
    secondary: str | None = None,
) -> float:
    """The centre in hertz of the channel of bandwidth MHz with this primary channel.

    band is 2.4, 4.9, 5, 5.9, 6 or 60, in GHz. Without it, 1 to 14 are at 2.4 GHz, 32 to 184 at
    5 and 5.9 GHz, and 185 to 196 at 4.9 GHz. secondary, "above" or "below", places the other
    half of a 40 MHz channel at 2.4 GHz, or of a 320 MHz channel.
    """

class codeword_block(gr.block):  # type: ignore[misc]
    """A block that codes a stream word by word.

    A packed stream is one unbroken run of bits, eight to a byte, the first lowest. A tag stays
    with its information bit. The value of length_tag becomes its packet's length in the output.
    """

def data_frame(
    payload: _Octets,
    destination: str | _Octets = "ff:ff:ff:ff:ff:ff",
    source: str | _Octets = "02:00:00:00:00:01",
    bssid: str | _Octets = "02:00:00:00:00:01",
    direction: str = "direct",
    sequence: int = 0,
    tid: int | None = None,
    ethertype: int | None = None,
) -> bytes:
    """A data frame around the payload, with its FCS.

    An address is text or six octets. direction is "direct", "to_ap" or "from_ap". sequence is
    0 to 4095. A tid, 0 to 15, makes it a QoS data frame that asks for no ACK. An ethertype
    puts an LLC/SNAP header ahead of the payload; 0x88b5 is the one for experiments.
    """

def decode(
    soft: ArrayLike,
    length: int,
    mode: Mode,
    max_iterations: int = 20,
    algorithm: str = "min_sum",
) -> DecodedData:
    """The inverse of encode(): soft values, positive for 1, to a DecodedData.

    length is the PSDU's, in octets. The other arguments apply to LDPC alone.

    max_iterations  1 to 10000; decoding stops sooner once a codeword is found
    algorithm       "min_sum" takes any scale. "sum_product" is the slow floating-point
                    reference: it needs log-likelihood ratios, and usually 50 iterations.
    """

class demapper(pdu_block):
    """Turns mapper's points into log-likelihood ratios, positive for 1.

    noise_variance, of I and Q together, only scales them, which matters to the sum-product
    decoder alone. A metadata key of that name overrides it.
    """
    def __init__(self, noise_variance: float = 1.0) -> None: ...
    def noise_variance(self) -> float:
        """For PDUs that bring none."""
    def set_noise_variance(self, noise_variance: float) -> None:
        """From the next PDU on."""

def edmg_cef(ncb: int = 1, nsts: int = 1) -> NDArray[np.complex64]:
    """The EDMG-CEF as [stream, chip], with the pi/2 rotation."""

def edmg_field_layout() -> dict[str, dict[str, int]]:
    """For each single-user field, a dict of its start, width and sources.

    sources counts the independent sources for its position: 0 means unconfirmed.
    """

def edmg_first_header_a(
    bits: _Octets,
    state: int,
    trailing_guard: bool | ArrayLike = False,
) -> EdmgHeader:
    """EDMG-Header-A for the first PPDU. The whole procedure is unconfirmed.

    state is the scrambler's after the legacy header. The result is like edmg_header_a()'s,
    with one SC stream for one 2.16 GHz channel. Multi-user, OFDM, bonded and multi-stream
    PPDUs have the trailing guard.
    """

def edmg_guards(ncb: int = 1, nsts: int = 1) -> NDArray[np.complex64]:
    """The built-in SC guards before the pi/2 rotation: [nsts, 64 ncb].

    The chips are unconfirmed for streams 5 to 8 at NCB 1 and for all at NCB 3, and so is the
    use of these Golay sequences as the guard at any NCB above 1.
    """

def edmg_header_a(
    bits: _Octets,
    state: int,
    phy: str = "sc",
    ncb: int = 1,
    nsts: int = 1,
    guards: ArrayLike | None = None,
    trailing_guard: bool | ArrayLike = False,
) -> EdmgHeader:
    """EDMG-Header-A for the second or a later PPDU of an A-PPDU (IEEE 802.11-17/1678r0).

    bits            112 bits, or 14 bytes; the HCS is added
    state           the data scrambler's, 1 to 127, after the data field before
    phy, ncb, nsts  "sc" or "ofdm", 1 to 4 bonded channels, 1 to 8 streams
    guards          SC: chips before the pi/2 rotation, [64 ncb] or [nsts, 64 ncb]
    trailing_guard  SC: True to close each stream with its guard, or chips of any length

    Returns .bits, .symbols, .state and .stages. Unconfirmed: whether 802.11ay-2021 kept this
    procedure, the trailing guard's length, and the guards that edmg_guards() names. The
    mask's polynomial and start are those of Header-B.

    The 1.76 GHz chip rate exceeds the bandwidth of a USRP or a HackRF: the X440 samples that
    fast, but passes 1.6 GHz. The symbols serve simulation, FPGA checks and time-scaled sending.
    """

def edmg_header_a_decode(
    values: ArrayLike,
    state: int,
    phy: str = "sc",
    ncb: int = 1,
    nsts: int = 1,
    max_iterations: int = 20,
    algorithm: str = "min_sum",
) -> EdmgHeaderResult:
    """Undoes edmg_header_a(), adding up all copies and streams: .ok, .bits and .state.

    values is shaped like its .symbols if complex, and they must be equalised. Otherwise it is
    shaped like its .bits: soft values, positive for 1, or hard bits if uint8 or bool. state
    is the one that the encoder was given. The last two are as for LdpcCode.decode().
    """

class edmg_header_block(pdu_block):
    """An EDMG-Header-A block.

    The metadata keys phy, ncb, nsts and scrambler_seed override the settings for one header.
    On the way out, scrambler_state holds the state after it. With chain, the state runs on to
    the next header, over the n_data_bits scrambled bits that the metadata puts between.
    """
    def set_state(self, state: int) -> None:
        """1 to 127."""
    def state(self) -> int:
        """The state at the next header."""

class edmg_header_decoder(edmg_header_block):
    """Decodes soft bits or symbols to 14 octets. A failure leaves by the error port."""
    def __init__(
        self,
        state: int = 93,
        phy: str = "sc",
        ncb: int = 1,
        nsts: int = 1,
        chain: bool = False,
    ) -> None:
        """The arguments are the encoder's."""

class edmg_header_encoder(edmg_header_block):
    """Encodes a header as edmg_header_a() does. One PDU holds the streams in turn."""
    def __init__(
        self,
        state: int = 93,
        phy: str = "sc",
        ncb: int = 1,
        nsts: int = 1,
        output: str = "bits",
        chain: bool = False,
        stages: bool = False,
        guards: ArrayLike | None = None,
        trailing_guard: bool | ArrayLike = False,
        pilots: ArrayLike | None = None,
        prefix: int = 48,
        fields: dict[str, int | None] | None = None,
        psdu_input: bool = False,
    ) -> None:
        """output      "bits" (packed), "symbols", or "samples": for OFDM, as from edmg_ofdm_samples()
        stages      add each stage to the metadata, packed, as stage_data and so on
        fields      a dict as for edmg_pack_fields(); an empty PDU then asks for this header, and
                    metadata keys override its fields. A PDU of 14 octets is a packed header.
        psdu_input  each PDU is instead the PSDU that follows the header, and gives psdu_length
        """
    def set_fields(self, fields: dict[str, int | None]) -> None:
        """Replaces all the fields, from the next header on."""

def edmg_ofdm_samples(
    tones: ArrayLike,
    pilots: ArrayLike | None = None,
    prefix: int = 48,
) -> NDArray[np.complex64]:
    """The .symbols of an OFDM header at NCB 1 in time: [nsts, 2 (prefix + 512)].

    pilots is [16], [2, 16] or [nsts, 2, 16], lowest frequency first. The EDMG values are not
    known, so by default the DMG pilots stand in. prefix is 48, 96 or 192 samples at
    2.64 GS/s; that the header takes the data field's is unconfirmed.
    """

def edmg_pack_fields(**kwargs: int) -> NDArray[np.uint8]:
    """The 112 bits of a single-user header, from fields given by keyword.

    Each value is sent as it is, except n_ss, which counts streams from 1. Fields left out
    are sent as zero. edmg_field_layout() has the names, and marks the unconfirmed ones.
    """

def edmg_pn_sequence(n_bits: int) -> NDArray[np.uint8]:
    """The x^7 + x + 1 sequence from all ones, which masks a header from its 225th bit."""

def edmg_stf(ncb: int = 1, nsts: int = 1) -> NDArray[np.complex64]:
    """The EDMG-STF as [stream, chip], with the pi/2 rotation."""

def edmg_unpack_fields(bits: _Octets) -> dict[str, int]:
    """The fields of a single-user header as a dict: edmg_pack_fields() undone."""

def encode(psdu: _Octets, mode: Mode, seed: int = 93) -> NDArray[np.uint8]:
    """The data field's coded bits, unpacked, before stream parsing.

    The PSDU includes its FCS. Where BCC has two encoders, their bits alternate in the turns
    in which the stream parser takes them.
    """

class fading_channel(gr.sync_block):  # type: ignore[misc]
    """A FadingChannel with a stream for each antenna.

    The tags of the first input go to every output.
    """
    def __init__(
        self,
        model: str,
        sample_rate: float = 20000000.0,
        n_tx: int = 1,
        n_rx: int = 1,
        frequency: float = 5250000000.0,
        speed: float | None = None,
        los: bool = False,
        seed: int = 0,
        bandwidth: int = 0,
        mains: float = 0.0,
        reset_tag: str = "",
    ) -> None:
        """model        "tgn_a" to "tgn_f", or a "v2v_..." model for 802.11p: see fading_models()
        sample_rate  in Hz
        n_tx, n_rx   antennas, 1 to 8. TGn's are half a wavelength apart; V2V's fade independently.
        frequency    of the carrier in Hz, which turns a speed into a Doppler shift
        speed        in km/h; 0 holds the channel still. By default 1.2 for TGn, and the V2V models
                     have their tabled shifts.
        los          add TGn's line of sight to the first path
        seed         the same seed gives the same channels
        bandwidth    of the signal in MHz; from 80 on, TGac adds paths. If 0, the sample rate's.
        mains        50 or 60 Hz turns on the fluorescent lamps of TGn D and E
        reset_tag    if not empty, each tag with this key draws a new channel
        """
    def delay(self) -> int:
        """The samples by which the first path is late, to interpolate between samples."""
    def reset(self) -> None:
        """Draws an independent channel."""

def fading_models() -> list[str]:
    """The names that FadingChannel takes."""

def fcs_ok(frame: _Octets) -> bool:
    """Whether the frame ends in its FCS."""

class frame_builder(pdu_block):
    """Turns each PDU into a frame with its FCS.

    frame_type is "data", "qos_data" or "beacon". For data the PDU, or a PMT string, is the
    payload; for a beacon any message is the signal to send one. The metadata keys destination,
    source, bssid, tid, ssid and sequence override the settings for one frame, and elements
    adds to a beacon.
    """
    def __init__(
        self,
        frame_type: str = "data",
        destination: str | _Octets = "ff:ff:ff:ff:ff:ff",
        source: str | _Octets = "02:00:00:00:00:01",
        bssid: str | _Octets = "02:00:00:00:00:01",
        direction: str = "direct",
        sequence: int = 0,
        tid: int = 0,
        ethertype: int | None = None,
        ssid: str = "gr-wlan",
        channel: int = 6,
        interval: int = 100,
        basic_rate: bool = True,
        aggregate: int = 1,
        min_spacing: int = 0,
        max_length: int = 65535,
        max_delay: float = 0.1,
        band: float | None = None,
        ethernet: bool = False,
        mode: Mode | None = None,
        bandwidth: int = 20,
        vht: bool = False,
    ) -> None:
        """The fields are those of data_frame() and beacon_frame(). Besides:
        basic_rate    beacons carry the keys that send them as non-HT at 6 Mb/s
        aggregate     above 1, QoS data leaves in A-MPDUs of up to this many frames, at most 64
        min_spacing   the least distance in octets from one frame's start to the next in one
        max_length    the most octets in one; 0 is the most that the mode allows
        max_delay     the seconds that a frame waits for its A-MPDU to fill; 0 sets no limit
        ethernet      each PDU is an Ethernet frame, which brings its addresses and EtherType
        mode          the transmitter's: A-MPDUs then keep to its limits and fit one packet. Without it
                      the limits are those of the format that the metadata names, or HT's.
        """
    def sequence(self) -> int:
        """The number of the next frame."""
    def set_channel(self, channel: int) -> None:
        """From the next beacon on."""
    def set_ssid(self, ssid: str) -> None:
        """From the next beacon on."""

class frame_parser(pdu_block):
    """Turns data frames and A-MPDUs into their payloads.

    They leave the port "out" as PDUs, and also the byte stream if that is connected. Other
    frames are ignored, and damaged ones go to the port "error".
    """
    def __init__(
        self,
        output: str = "payload",
        destination: str | _Octets | None = None,
        source: str | _Octets | None = None,
        bssid: str | _Octets | None = None,
    ) -> None:
        """output        "payload" (without an LLC/SNAP header), "body" (with it) or "ethernet"
        destination   if given, only frames to this station or to a group pass
        source        if given, only frames from this station pass
        bssid         if given, only frames of this network pass
        """
    def ignored(self) -> int:
        """The frames without data, encrypted, or kept out by an address."""
    def missed(self) -> int:
        """The frames missing from the byte stream, by their sequence numbers."""

class ldpc_decoder(pdu_block):
    """Turns a PDU of LDPC soft values back into the PSDU.

    It needs the metadata of parameter_calculator, and adds the fields of DecodedData. A frame
    that fails to decode still comes out, with ok false.
    """
    def __init__(self, max_iterations: int = 20, algorithm: str = "min_sum") -> None:
        """max_iterations  1 to 10000; decoding stops sooner once a codeword is found
        algorithm       "min_sum" takes any scale. "sum_product" is the slow floating-point
                        reference: it needs log-likelihood ratios, and usually 50 iterations.
        """

class ldpc_decoder_fb(codeword_block):
    """Turns each n floats of a stream, positive for 1, into k bits.

    Where decoding fails, the bits are the best guess. max_iterations and algorithm are as for
    LdpcCode.decode().
    """
    def __init__(
        self,
        code: LdpcCode,
        packed: bool = False,
        max_iterations: int = 20,
        algorithm: str = "min_sum",
        length_tag: str = "packet_len",
    ) -> None: ...
    def codewords(self) -> int:
        """The words decoded so far."""
    def failures(self) -> int:
        """Those that gave no codeword."""

class ldpc_encoder(pdu_block):
    """Shortens, encodes, punctures and repeats a data field.

    It follows the parameters in the metadata. method is "auto", "1a", "1b" or "2"; all give
    the same bits. Given an HT code, it instead shares any PDU's bits among as few of its
    codewords as hold them, only shortens those, and writes the parameters to the metadata.
    """
    def __init__(self, method: str = "auto", code: LdpcCode | None = None) -> None: ...

class ldpc_encoder_bb(codeword_block):
    """Turns each k bits of a stream into a codeword of n."""
    def __init__(
        self,
        code: LdpcCode,
        packed: bool = False,
        length_tag: str = "packet_len",
    ) -> None: ...

def ldpc_fec_decoder(
    code: LdpcCode,
    max_iterations: int = 20,
    algorithm: str = "min_sum",
) -> fec.generic_decoder:
    """An LdpcCode as a decoder object for the stock blocks of gr-fec.

    It turns n floats, positive for 1, into k bits. "min_sum" takes them at any scale.
    "sum_product" needs log-likelihood ratios, which the BER curve generator does not give.
    """

def ldpc_fec_encoder(code: LdpcCode) -> fec.generic_encoder:
    """An LdpcCode as an encoder object for the stock blocks of gr-fec.

    It turns k bits into n, one to a byte. Only the lowest bit of an input byte counts.
    """

def ldpc_parameters(length: int, mode: Mode) -> LdpcParameters:
    """The LDPC parameters for a PSDU of length octets."""

def mac_fec_decode(
    frame: _Octets,
    precoded: bool = False,
    mirrored_crc: bool = False,
) -> MacFecResult:
    """Corrects up to 8 octets in each block: .ok, .frame, .corrected and .reason.

    frame ends in its FCS, which may be wrong. Damage beyond repair gives ok=False. A frame
    that is too short raises ValueError, and so does an intact one that is not QoS Data or
    lacks the FEC bit.
    """

class mac_fec_decoder(pdu_block):
    """Corrects a PSDU and takes the MAC FEC off.

    The PSDU has its FCS, unless the metadata key crc_included is false. The key "corrected"
    counts the octets. A frame beyond repair leaves by the error port.
    """
    def __init__(self, precoded: bool = False, mirrored_crc: bool = False) -> None:
        """The options are those of the encoder."""
    def corrected(self) -> int:
        """The octets corrected so far."""

def mac_fec_encode(frame: _Octets, precoded: bool = False, mirrored_crc: bool = False) -> bytes:
    """Adds the MAC FEC of the 802.11e draft, and the FCS. Returns bytes.

    frame is QoS Data without its FCS, with the FEC bit (bit 15 of Frame Control) set.
    precoded selects the variant that survives a wrong scrambler seed; its structure is
    inferred from the draft's example. mirrored_crc mirrors each CRC octet as that example
    does, which a real card rejects.
    """

class mac_fec_encoder(pdu_block):
    """Turns a QoS Data frame into a PSDU with the MAC FEC.

    The frame has no FCS, unless the metadata key crc_included is true.
    """
    def __init__(
        self,
        precoded: bool = False,
        mirrored_crc: bool = False,
        set_fec_bit: bool = False,
    ) -> None:
        """See mac_fec_encode(). set_fec_bit sets that bit where a frame lacks it."""

def mac_fec_stages(
    frame: _Octets,
    precoded: bool = False,
    mirrored_crc: bool = False,
) -> dict[str, bytes]:
    """Every stage of mac_fec_encode(), in order, as a dict of bytes.

    padded    the frame with a header of 32 octets
    filtered  precoded only: the same after the filter
    data      with the FEC FCS
    encoded   each Reed-Solomon block and its parity
    coded     after the inverse filter, if precoded, and with the FCS
    """

def map_points(coded: _Octets, mode: Mode) -> NDArray[np.complex64]:
    """The constellation points for the result of encode().

    The shape is [stream, symbol, data tone], after stream parsing and interleaving.
    """

class mapper(pdu_block):
    """Turns coded bits into points, by the mode in the metadata.

    They are those of map_points(), in one vector. Zeros fill the last symbol if it is short.
    """
    def __init__(self) -> None: ...

def mode_fields() -> dict[str, ModeField]:
    """The fields of Mode by name, in the order of its arguments."""

def mode_formats() -> dict[str, ModeFormat]:
    """The packet formats by name."""

def nearest_channel(frequency: float) -> tuple[int, float]:
    """The number and the band, in GHz, of the channel nearest to a frequency in hertz."""

class ofdm_modulator(burst_source):
    """Turns coded bits from ldpc_encoder or bcc_encoder into tagged bursts."""
    def __init__(
        self,
        window: bool = True,
        oversample: int = 1,
        level: float = 0.18000000715255737,
        clamp: bool = True,
        lead_in: int = 0,
        tail: int = 0,
        gap: int = 0,
        stream: str = "burst",
        queue_size: int = 32768,
        sample_rate: float | None = None,
    ) -> None:
        """window        fade each symbol into the next over 100 ns
        oversample    the oversampling factor: 1, 2 or 4
        level         each antenna's RMS amplitude; peaks lie up to 15 dB higher
        clamp         limit I and Q to +-1, past which a HackRF wraps round
        lead_in       zeros ahead of each packet, inside the tagged length
        tail          zeros after each packet, inside the tagged length
        gap           if not 0, the exact count of zeros between two packets, those two included
        stream        "burst" for a USRP or a file; for a HackRF, "continuous" (zeros while idle)
                      or "padded" (each burst fills whole driver buffers)
        queue_size    the frames that may wait; more go to the error port
        sample_rate   in Hz, from 1 to 64 times the bandwidth, in place of oversample
        """

class ofdma_transmitter(burst_source):
    """Joins the PSDUs of several users into HE MU packets, as tagged bursts.

    allocation is as for resource_units(), and sta_ids has the user of each unit, lowest first:
    by default 1, 2, 3 and so on. 2046 leaves a unit empty. A PDU names its user by sta_id, and
    may have its own mcs, streams, coding, dcm, aggregation and scrambler_seed.

    A packet leaves once every user has a frame in it, when a user's next frame arrives, with a
    frame whose key last_user is true, and at the end of the input.
    """
    def __init__(
        self,
        mode: Mode,
        allocation: int | list[int],
        sta_ids: list[int] = [],
        seed: int = 93,
        advance_seed: bool = False,
        sig_b_mcs: int = 0,
        sig_b_dcm: bool = False,
        window: bool = True,
        oversample: int = 1,
        level: float = 0.18000000715255737,
        clamp: bool = True,
        lead_in: int = 0,
        tail: int = 0,
        gap: int = 0,
        stream: str = "burst",
        queue_size: int = 32768,
        sample_rate: float | None = None,
    ) -> None:
        """window        fade each symbol into the next over 100 ns
        oversample    the oversampling factor: 1, 2 or 4
        level         each antenna's RMS amplitude; peaks lie up to 15 dB higher
        clamp         limit I and Q to +-1, past which a HackRF wraps round
        lead_in       zeros ahead of each packet, inside the tagged length
        tail          zeros after each packet, inside the tagged length
        gap           if not 0, the exact count of zeros between two packets, those two included
        stream        "burst" for a USRP or a file; for a HackRF, "continuous" (zeros while idle)
                      or "padded" (each burst fills whole driver buffers)
        queue_size    the frames that may wait; more go to the error port
        sample_rate   in Hz, from 1 to 64 times the bandwidth, in place of oversample
        """

class parameter_calculator(pdu_block):
    """Adds the mode and the coding parameters to a PSDU's metadata.

    A metadata key named like a field of Mode overrides that field for the frame.
    """
    def __init__(self, mode: Mode = ...) -> None: ...
    def mode(self) -> Mode:
        """The mode of frames that bring none."""
    def set_mode(self, mode: Mode) -> None:
        """Applies to the frames that arrive from now on."""

def parse_frame(frame: _Octets, has_fcs: bool = True) -> ParsedFrame:
    """Takes a frame apart: undoes data_frame(), and reads any other's header.

    A damaged frame is read too, so look at fcs_ok. One too short for its header raises.
    """

class pcap_sink(pdu_block):
    """Writes frames for Wireshark, to a file or a named pipe.

    The radiotap header comes from the receiver's metadata. A frame's time is its rx_time, or
    else the computer's. wall_clock shifts every rx_time so that the first is the computer's
    time. A frame that cannot be written, as on a full disk, goes to the error port.
    """
    def __init__(self, path: _Path, wall_clock: bool = False) -> None: ...
    def dropped(self) -> int:
        """The frames that found no reader."""

class pdu_block(gr.block):  # type: ignore[misc]
    """A block that takes PDUs.

    A bad message is logged, counted, and sent out of the port "error" as it came, with the
    cause under the metadata key "reason".
    """
    def errors(self) -> int:
        """The messages refused."""
    def finish(self) -> None:
        """Ends the block once it has handled what was sent, so that wait() returns."""
    def frames(self) -> int:
        """The PDUs accepted."""
    def send(self, data: _Octets | NDArray[np.inexact[Any]], **kwargs: Any) -> None:
        """Queues a PDU on the port "in", with the keywords as its metadata.

        data is octets, or a numpy array of soft values or complex points.
        """

def receive(
    samples: ArrayLike,
    bandwidth: int = 20,
    bad_fcs: bool = False,
    constellation: bool = False,
    split_ampdu: bool = True,
    max_iterations: int = 20,
    sample_rate: float | None = None,
    formats: str | list[str] | None = None,
    header_only: bool = False,
    threads: int = 1,
) -> list[ReceivedPacket]:
    """The frames in complex samples, [n] or [antenna, n], as a list of ReceivedPacket.

    bandwidth       the channel in MHz: 20 to 320; 10 or 5 for 802.11p; 2160 for 60 GHz
    bad_fcs         also deliver frames whose FCS is wrong
    constellation   also deliver the equalised points
    split_ampdu     deliver the frames of an A-MPDU one by one, and not the whole PSDU
    max_iterations  of the LDPC decoder
    sample_rate     in Hz, from 0.9 to 64 times the bandwidth; by default the bandwidth
    formats         the names of those to look for, as in ["non_ht", "ht"]; by default all
    header_only     also deliver the mode and channel, with an empty psdu, of soundings and of
                    packets with more streams than there are antennas
    threads         1, or 2 to decode one OFDM packet while searching for the next
    """

def receive_ideal(
    samples: ArrayLike,
    length: int,
    mode: Mode,
    taps: ArrayLike,
    max_iterations: int = 20,
) -> bytes:
    """The PSDU as decoded with perfect timing, frequency and channel.

    It is the yardstick for the receiver's sensitivity, and has the same demapper and decoders.
    samples are [n] or [antenna, n], begin with the packet and have no frequency offset. taps is
    the channel's impulse response: [delay], [transmit antenna, delay] or, as FadingChannel gives
    it, [receive antenna, transmit antenna, delay].
    """

class receiver(gr.block):  # type: ignore[misc]
    """Turns samples into PDUs on the port "out".

    There is an input for each antenna. Equalised points leave by the port "constellation", on
    request. The block follows the tags rx_time, rx_freq and rx_rate of its first input.
    """
    def __init__(
        self,
        bandwidth: int = 20,
        frequency: float = 0.0,
        bad_fcs: bool = False,
        constellation: bool = False,
        split_ampdu: bool = True,
        max_iterations: int = 20,
        metadata: str = "wlan",
        sample_rate: float = 0.0,
        antennas: int = 1,
        formats: str | list[str] | None = None,
        header_only: bool = False,
        threads: int = 1,
    ) -> None:
        """bandwidth       the channel in MHz: 20 to 320; 10 or 5 for 802.11p; 2160 for 60 GHz
        bad_fcs         also deliver frames whose FCS is wrong
        constellation   also deliver the equalised points
        split_ampdu     deliver the frames of an A-MPDU one by one, and not the whole PSDU
        max_iterations  of the LDPC decoder
        frequency       the centre of the channel in Hz, for the metadata; 0 if unknown
        metadata        "wlan", or "ieee802_11" for that module's keys and no FCS
        sample_rate     in Hz, or 0 for the bandwidth. Below 0.9 times that it slows the channel's
                        clock, as 10e6 does for 802.11p
        antennas        1 to 8
        formats         the names of those to look for, as in ["non_ht", "ht"]; by default all
        header_only     also deliver the mode and channel, with an empty psdu, of soundings and of
                        packets with more streams than there are antennas
        threads         1, or 2 to decode one OFDM packet while searching for the next
        """
    def counts(self) -> dict[str, int]:
        """What became of the packets found, as a dict.

        frames        good frames; each of an A-MPDU counts
        bad_fcs       frames whose FCS is wrong, delivered or not
        bad_header    a signal field or header failed its checks
        cut_short     the signal or the stream ended inside the packet
        overrun       another packet began inside it
        more_streams  it has more spatial streams than there are antennas
        too_wide      it is wider than the receiver
        vht           802.11ac that was not decoded
        unsupported   of another kind that is not decoded
        soundings     it has training and no data
        """
    def frequency(self) -> float:
        """The centre of the channel in Hz."""
    def set_frequency(self, frequency: float) -> None:
        """Applies to the samples that arrive from now on."""

def resource_units(
    allocation: int | list[int],
    bandwidth: int = 20,
    users: int = 0,
) -> list[tuple[int, int]]:
    """The (ru_size, ru_index) of each resource unit of an allocation, lowest first.

    allocation is HE-SIG-B's code for each 20 MHz, or one code for them all. The unit of 26
    tones at the centre of each 80 MHz has no code, and is included if so many users need it.
    """

def scramble(bits: _Octets, seed: int = 93, degree: int = 7) -> NDArray[np.uint8]:
    """Scrambles or descrambles unpacked bits. seed is 1 to 127, bit 0 being x1.

    With degree 11 it is the scrambler of EHT, x^11 + x^9 + 1, whose seeds go up to 2047.
    """

class scrambler(pdu_block):
    """Turns a PSDU into the scrambled data field, packed.

    With advance_seed each frame takes the next seed. The key scrambler_seed overrides it.
    A PDU that has n_bits is scrambled bit for bit, with nothing added.
    degree 11 allows the seeds of EHT, up to 2047, and gives such a PDU the sequence of EHT.
    """
    def __init__(self, seed: int = 93, advance_seed: bool = False, degree: int = 7) -> None: ...
    def seed(self) -> int:
        """The scrambler seed of the next frame."""
    def set_seed(self, seed: int) -> None:
        """1 to 127, or in EHT to 2047."""

class scrambler_bb(gr.sync_block):  # type: ignore[misc]
    """Scrambles or descrambles a stream with x^7 + x^4 + 1.

    packed      eight bits to a byte, the first lowest; otherwise one
    length_tag  if not empty, the sequence restarts at each tag with this key
    degree      11 for x^11 + x^9 + 1, the sequence of EHT, with seeds up to 2047
    """
    def __init__(
        self,
        seed: int = 93,
        packed: bool = False,
        length_tag: str = "",
        degree: int = 7,
    ) -> None: ...
    def seed(self) -> int:
        """The state from which the sequence starts."""
    def set_seed(self, seed: int) -> None:
        """It applies from the next tag, or at once if no tag is named."""

def set_vector_path(name: str) -> None:
    """Chooses one of vector_paths() for the process. All give the same bits."""

def split_ampdu(psdu: _Octets, mode: Mode | None = None) -> list[bytes]:
    """The frames of an A-MPDU, each with its FCS. fcs_ok() tells the damaged ones.

    The search goes on past a damaged delimiter, and the frame behind it is kept if whole. Frames
    above 4095 octets are found only if the packet's mode is given.
    """

def stages(psdu: _Octets, mode: Mode, seed: int = 93) -> dict[str, NDArray[np.uint8]]:
    """Every stage of encode(), in order, as a dict of unpacked bits.

    data       SERVICE and the PSDU; with BCC also tail and pad bits
    scrambled  the same after the scrambler, the BCC tail cleared
    shortened  LDPC only: k bits for each codeword, shortening zeros included
    encoded    n bits for each codeword, or each BCC encoder's output at rate 1/2
    coded      after puncturing and repetition, and in HE and EHT post-FEC padding
    """

def symbol_stages(coded: _Octets, length: int, mode: Mode) -> dict[str, Any]:
    """The stages of an OFDM packet after encode(), for a PSDU of length octets.

    parsed       [stream, symbol, bit] after the stream parser
    interleaved  the same in the order of the data tones: after the interleaver or tone mapper
    points       [stream, symbol, data tone], as from map_points()
    tones        [space-time stream, symbol, tone -N/2 to N/2 - 1] after STBC, with the pilots
    fields       the whole packet, as a list of (name, symbols, nanoseconds a symbol)

    The dict is empty for a format that is not OFDM.
    """

def transmit(
    psdu: _Octets,
    mode: Mode,
    seed: int = 93,
    window: bool = True,
    oversample: int = 1,
    sample_rate: float | None = None,
) -> NDArray[np.complex64]:
    """The waveform of a PSDU: complex64 [antenna, sample], of total mean power 1.

    The PSDU includes its FCS. The sample rate is mode.bandwidth times oversample (1, 2 or 4)
    MS/s, or else sample_rate: any rate in Hz from 1 to 64 times the bandwidth. window fades
    each symbol into the next over 100 ns, which adds one sample at 20 MS/s.
    Peaks lie up to 15 dB above the mean, so scale down for a radio.
    """

def transmit_a_ppdu(
    psdus: Iterable[_Octets],
    mode: Mode | list[Mode],
    seed: int = 93,
    window: bool = True,
    oversample: int = 1,
) -> NDArray[np.complex64]:
    """An EDMG A-PPDU: one preamble, then a Header-A and a data field for each PSDU.

    mode is one Mode for all, or a list with one for each; all need the same guard. The other
    arguments and the result are those of transmit().
    """

class transmitter(burst_source):
    """Turns PSDUs, which include their FCS, into tagged bursts.

    A metadata key named like a field of Mode, or scrambler_seed, overrides the block's
    setting for that frame. With advance_seed each frame takes the next seed.
    """
    def __init__(
        self,
        mode: Mode = ...,
        seed: int = 93,
        advance_seed: bool = False,
        window: bool = True,
        oversample: int = 1,
        level: float = 0.18000000715255737,
        clamp: bool = True,
        lead_in: int = 0,
        tail: int = 0,
        gap: int = 0,
        stream: str = "burst",
        queue_size: int = 32768,
        sample_rate: float | None = None,
    ) -> None:
        """window        fade each symbol into the next over 100 ns
        oversample    the oversampling factor: 1, 2 or 4
        level         each antenna's RMS amplitude; peaks lie up to 15 dB higher
        clamp         limit I and Q to +-1, past which a HackRF wraps round
        lead_in       zeros ahead of each packet, inside the tagged length
        tail          zeros after each packet, inside the tagged length
        gap           if not 0, the exact count of zeros between two packets, those two included
        stream        "burst" for a USRP or a file; for a HackRF, "continuous" (zeros while idle)
                      or "padded" (each burst fills whole driver buffers)
        queue_size    the frames that may wait; more go to the error port
        sample_rate   in Hz, from 1 to 64 times the bandwidth, in place of oversample
        """
    def mode(self) -> Mode:
        """The mode of frames that bring none."""
    def seed(self) -> int:
        """The scrambler seed of the next frame."""
    def set_mode(self, mode: Mode) -> None:
        """Applies to the frames that arrive from now on."""
    def set_seed(self, seed: int) -> None:
        """1 to 127, or in EHT to 2047."""

class transmitter_bc(burst_source):
    """Cuts a byte stream into data frames, and sends them.

    It reads only as fast as its output is taken, so nothing is lost. Each frame has
    payload_size octets, and the last one the rest. The header's fields are those of
    data_frame(). For a live source, max_delay is the seconds that an octet waits for its frame
    to fill; 0 sets no limit. frame_parser gives the stream back.
    """
    def __init__(
        self,
        mode: Mode = ...,
        payload_size: int = 1500,
        destination: str | _Octets = "ff:ff:ff:ff:ff:ff",
        source: str | _Octets = "02:00:00:00:00:01",
        bssid: str | _Octets = "02:00:00:00:00:01",
        ethertype: int | None = None,
        max_delay: float = 0.0,
        seed: int = 93,
        advance_seed: bool = False,
        window: bool = True,
        oversample: int = 1,
        level: float = 0.18000000715255737,
        clamp: bool = True,
        lead_in: int = 0,
        tail: int = 0,
        gap: int = 400,
        stream: str = "burst",
        queue_size: int = 32768,
        sample_rate: float | None = None,
    ) -> None:
        """window        fade each symbol into the next over 100 ns
        oversample    the oversampling factor: 1, 2 or 4
        level         each antenna's RMS amplitude; peaks lie up to 15 dB higher
        clamp         limit I and Q to +-1, past which a HackRF wraps round
        lead_in       zeros ahead of each packet, inside the tagged length
        tail          zeros after each packet, inside the tagged length
        gap           if not 0, the exact count of zeros between two packets, those two included
        stream        "burst" for a USRP or a file; for a HackRF, "continuous" (zeros while idle)
                      or "padded" (each burst fills whole driver buffers)
        queue_size    the frames that may wait; more go to the error port
        sample_rate   in Hz, from 1 to 64 times the bandwidth, in place of oversample
        """
    def mode(self) -> Mode:
        """The mode of frames that bring none."""
    def seed(self) -> int:
        """The scrambler seed of the next frame."""
    def set_mode(self, mode: Mode) -> None:
        """Applies to the frames that arrive from now on."""
    def set_seed(self, seed: int) -> None:
        """1 to 127, or in EHT to 2047."""

def vector_path() -> str:
    """The instruction set in use: "avx512", "avx2", "sse4", "neon" or "plain"."""

def vector_paths() -> list[str]:
    """The paths that this CPU runs, best first."""

def waveform_size(
    length: int,
    mode: Mode,
    window: bool = True,
    oversample: int = 1,
    sample_rate: float | None = None,
) -> int:
    """The samples that transmit() gives each antenna for a PSDU of length octets.

    Like transmit(), it refuses a packet that outlasts the 5484 us that L-SIG can announce.
    """
