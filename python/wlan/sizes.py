# SPDX-License-Identifier: GPL-3.0-or-later
"""The coding sizes and the airtime of one packet."""

from dataclasses import dataclass

from ._pickling import Pickled
from .wlan_python import LdpcCode, Mode, _coded_bits, ldpc_parameters, waveform_size


def is_coded(mode: Mode) -> bool:
    """Whether it has an error-correcting code."""
    return mode.rate != "1/1"


@dataclass(init=False)
class PacketSizes(Pickled):
    """What a PSDU of `length` octets, its FCS included, comes to in a mode.

    The fields are named as in LdpcParameters. Those that only LDPC has are None with BCC.
    """

    length: int
    mode: Mode
    rate: str
    airtime: float  # In seconds, with the preamble.
    n_samples: int  # Without oversampling or the window's ramps.
    n_sym: int
    n_avbits: int
    n_cw: int | None = None
    l_ldpc: int | None = None
    n_shrt: int | None = None
    n_punc: int | None = None
    n_rep: int | None = None
    code: LdpcCode | None = None

    def __init__(self, length: int, mode: Mode) -> None:
        self.length, self.mode, self.rate = length, mode, mode.rate
        self.n_samples = waveform_size(length, mode, window=False)
        self.airtime = self.n_samples / mode.sample_rate
        if mode.coding == "ldpc":
            ldpc = ldpc_parameters(length, mode)
            for name in ("n_sym", "n_avbits", "n_cw", "l_ldpc", "n_shrt", "n_punc", "n_rep"):
                setattr(self, name, getattr(ldpc, name))
            self.code = ldpc.code
        else:
            self.n_avbits = _coded_bits(int(length), mode)
            self.n_sym = self.n_avbits // mode.n_cbps
