# SPDX-License-Identifier: GPL-3.0-or-later
"""IEEE 802.11 channel coding and waveforms: numpy functions and GNU Radio blocks."""

from .simulation.links import CodeLink, PsduLink, WaveformLink  # noqa: F401
from .simulation.results import ErrorCurve, ErrorPoint, ErrorRates  # noqa: F401
from .simulation.sweep import error_rates  # noqa: F401
from .wlan_python import *  # noqa: F401, F403
from .wlan_python import __version__  # noqa: F401
