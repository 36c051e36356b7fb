# SPDX-License-Identifier: GPL-3.0-or-later
"""IEEE 802.11 channel coding and waveforms: numpy functions and GNU Radio blocks."""

# Type checkers take "X as X" for an export.
from . import companion as companion  # noqa: F401
from .analysis.analyzer import Analyzer as Analyzer  # noqa: F401
from .analysis.analyzer import analyze as analyze  # noqa: F401
from .analysis.results import Analysis as Analysis  # noqa: F401
from .analysis.results import Measurement as Measurement  # noqa: F401
from .analysis.results import TransmitterTest as TransmitterTest  # noqa: F401
from .ofdma import User as User  # noqa: F401
from .ofdma import transmit_ofdma as transmit_ofdma  # noqa: F401
from .sensing import detrend_phase as detrend_phase  # noqa: F401
from .simulation.links import CodeLink as CodeLink  # noqa: F401
from .simulation.links import PsduLink as PsduLink  # noqa: F401
from .simulation.links import WaveformLink as WaveformLink  # noqa: F401
from .simulation.results import ErrorCurve as ErrorCurve  # noqa: F401
from .simulation.results import ErrorPoint as ErrorPoint  # noqa: F401
from .simulation.results import ErrorRates as ErrorRates  # noqa: F401
from .simulation.sweep import error_rates as error_rates  # noqa: F401
from .sizes import PacketSizes as PacketSizes  # noqa: F401
from .wlan_python import *  # noqa: F401, F403
from .wlan_python import __version__ as __version__  # noqa: F401
