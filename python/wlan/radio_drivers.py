# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the stock UHD and Soapy blocks with the settings that each kind of radio needs."""

import abc
import logging
import math
import time
from dataclasses import dataclass
from typing import Any, ClassVar

NAME_HELP = (
    "usrp, usrp:ARGUMENTS (such as usrp:type=b200), hackrf, hackrf:SERIAL "
    "or soapy:ARGUMENTS (such as soapy:driver=lime)"
)

LATENCY = 0.05  # Seconds allowed for a frame to get from here to a USRP.
_TOLERANCE = 1e-6  # Of a rate or a frequency. 802.11 allows 20 ppm.


def check_within(name: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} is {value:g} {unit}, but must be {low:g} to {high:g} {unit}")


def _rate_in_use(offered: float, wanted: float) -> float:
    if math.isclose(offered, wanted, rel_tol=_TOLERANCE):
        return wanted
    if offered < wanted:
        raise ValueError(
            f"the radio offers at most {offered / 1e6:g} MS/s, but {wanted / 1e6:g} are needed"
        )
    return offered


def prepare_usrp(block: Any, sample_rate: float) -> float:
    """Sets a USRP Sink or Source to its lowest rate from sample_rate up, and returns that.

    Call it before the flowgraph starts. It raises the errors that UHD otherwise finds only
    then, and which would make the flowgraph hang.
    """
    # A B2xx changes its clock to suit, and so has rates that it does not list.
    block.set_samp_rate(sample_rate)
    # Others take their nearest rate, which may be too low for the channel.
    if block.get_samp_rate() < (least := sample_rate * (1 - _TOLERANCE)):
        rates, asked = block.get_samp_rates(), sample_rate
        while asked < rates.stop() and rates.clip(asked, True) < least:
            asked *= 1.001
        block.set_samp_rate(rates.clip(asked, True))
    block.start()
    if hasattr(block, "issue_stream_cmd"):
        block.stop()
    return _rate_in_use(block.get_samp_rate(), sample_rate)


@dataclass
class Driver(abc.ABC):
    """One direction of a radio. frequency is in hertz, and gain in dB."""

    address: str
    frequency: float
    gain: float | None
    antenna: str | None
    sending: bool

    kind: ClassVar[str]  #: Its name in the errors of opening it,
    label: ClassVar[str]  #: and in those of its settings.
    stream: ClassVar[str]  #: The transmitter block's argument of this name.
    padding: ClassVar[float] = 0.0  #: Seconds of zeros at each end of a burst.
    start_up: ClassVar[float] = 0.0  #: Seconds before the first frame.

    def __post_init__(self) -> None:
        if not 1e6 <= (frequency := self.frequency) < math.inf:
            raise ValueError(f"frequency is {frequency:g} Hz, but must be 1e6 or more, in hertz")

    def check(self, sample_rate: float, antennas: int) -> None:
        """Refuses what is known to be impossible without opening the radio."""

    def open(self, sample_rate: float, bandwidth: float, antennas: int) -> tuple[Any, float]:
        """Returns the radio's block and its rate, which is sample_rate or the next above."""
        try:
            return self._open(sample_rate, bandwidth, antennas)
        except ImportError as error:
            raise OSError(f"this GNU Radio has no driver for a {self.kind}: {error}") from None
        except (RuntimeError, LookupError) as error:
            raise OSError(f"cannot open the {self.kind}: {' '.join(str(error).split())}") from None

    @abc.abstractmethod
    def _open(self, sample_rate: float, bandwidth: float, antennas: int) -> tuple[Any, float]:
        """As open(), with the driver's own errors."""

    def _check_tuned(self, frequency: float) -> None:
        if not math.isclose(frequency, self.frequency, rel_tol=_TOLERANCE):
            raise ValueError(
                f"the {self.label} tunes to {frequency / 1e6:g} MHz in place of "
                f"{self.frequency / 1e6:g}, which is outside its range"
            )

    def _gain_within(self, low: float, high: float) -> float:
        usual = low if self.sending else (low + high) / 2
        gain = usual if self.gain is None else self.gain
        check_within("gain", gain, low, high, "dB")
        return gain

    def _note_gain(self, gain: float) -> None:
        if self.gain is not None and abs(gain - self.gain) > 0.01:
            text = f"the {self.label} set a gain of {gain:g} dB in place of {self.gain:g}"
            logging.getLogger(__name__).warning(text)

    def _check_port(self, ports: list[str]) -> None:
        if self.antenna not in ports:
            raise ValueError(f"antenna is {self.antenna!r}, but the {self.label} has {ports}")


class Usrp(Driver):
    """Sends bursts, and rests between them."""

    kind, label = "usrp", "USRP"
    stream = "burst"
    padding = 5e-6  # For the antenna switch to settle, and for the filters to empty.

    _clock_read = -math.inf
    _clock_offset = 0.0

    def _open(self, sample_rate: float, bandwidth: float, antennas: int) -> tuple[Any, float]:
        from gnuradio import uhd

        channels = list(range(antennas))
        stream = uhd.stream_args("fc32", channels=channels)
        if self.sending:
            # Without the length tag, UHD drops the end-of-burst flag of the first burst.
            block = uhd.usrp_sink(self.address, stream, "packet_len")
            # It logs a false "tP" whenever the radio is full. UHD itself reports real faults.
            block.set_log_level("critical")
        else:
            block = uhd.usrp_source(self.address, stream)
        sample_rate = prepare_usrp(block, sample_rate)
        for channel in channels:
            block.set_center_freq(self.frequency, channel)
            self._check_tuned(block.get_center_freq(channel))
            gains = block.get_gain_range(channel)
            block.set_gain(self._gain_within(gains.start(), gains.stop()), channel)
            block.set_bandwidth(bandwidth, channel)
            if self.antenna is not None:
                self._check_port(block.get_antennas(channel))
                block.set_antenna(self.antenna, channel)
        self._note_gain(block.get_gain(0))
        self._block = block
        return block, sample_rate

    def clock_offset(self) -> float:
        """The USRP's time less this computer's. It drifts, so it is read every few seconds."""
        if time.monotonic() > self._clock_read + 10:
            offset = float(self._block.get_time_now().get_real_secs()) - time.monotonic()
            # Small changes are the delay of the reading, and would make the intervals uneven.
            if self._clock_read == -math.inf or abs(offset - self._clock_offset) > LATENCY / 5:
                self._clock_offset = offset
            self._clock_read = time.monotonic()
        return self._clock_offset


def _lowest_from(ranges: list[Any], wanted: float) -> float:
    """The least value of Soapy's ranges from `wanted` up, or else their greatest."""
    above = [max(each.minimum(), wanted) for each in ranges if each.maximum() >= wanted]
    return float(min(above, default=max((each.maximum() for each in ranges), default=wanted)))


class Soapy(Driver):
    """Sends one endless stream, because many drivers pass on only whole buffers."""

    kind, label = "Soapy device", "radio"
    stream = "continuous"
    start_up = 0.2  # Until the driver's ring has filled, a late buffer would cut a frame.

    def _block(self, device: str, arguments: str, antennas: int) -> Any:
        from gnuradio import soapy

        # No length tag is named: the sink would count bursts from an uninitialised value.
        make = soapy.sink if self.sending else soapy.source
        return make(device, "fc32", antennas, arguments, "", [""], [""])

    def _open(self, sample_rate: float, bandwidth: float, antennas: int) -> tuple[Any, float]:
        block = self._block(self.address, "", antennas)
        for channel in range(antennas):
            rates = block.get_sample_rate_range(channel)
            block.set_sample_rate(channel, _lowest_from(rates, sample_rate))
            if widths := block.get_bandwidth_range(channel):
                block.set_bandwidth(channel, _lowest_from(widths, bandwidth))
            block.set_frequency(channel, self.frequency)
            self._check_tuned(block.get_frequency(channel))
            if block.has_gain_mode(channel):
                block.set_gain_mode(channel, False)  # It would move in the middle of a packet.
            gains = block.get_gain_range(channel)
            block.set_gain(channel, self._gain_within(gains.minimum(), gains.maximum()))
            if self.antenna is not None:
                self._check_port(block.list_antennas(channel))
                block.set_antenna(channel, self.antenna)
        self._note_gain(block.get_gain(0))
        sample_rate = _rate_in_use(block.get_sample_rate(0), sample_rate)
        block.start()  # A stream that fails to open in a flowgraph would make it hang.
        block.stop()
        return block, sample_rate


class HackRf(Soapy):
    """Its amplifier stays off."""

    kind, label = "hackrf", "HackRF"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_within("frequency", self.frequency / 1e6, 1, 7250, "MHz")
        highest, step = (47, 1) if self.sending else (102, 2)
        check_within("gain", self.gain or 0, 0, highest, "dB")
        if (self.gain or 0) % step != 0:
            raise ValueError(f"gain is {self.gain:g} dB, but a HackRF has steps of {step} dB")
        if self.antenna is not None:
            raise ValueError(f"antenna is {self.antenna!r}, but a HackRF has only one port")

    def check(self, sample_rate: float, antennas: int) -> None:
        if antennas > 1:
            raise ValueError(f"this needs {antennas} antennas, but a HackRF has one")
        if sample_rate > 20e6 or sample_rate % 1e6 != 0:
            raise ValueError(
                f"the sample rate is {sample_rate / 1e6:g} MS/s, but a HackRF takes whole MS/s "
                "from 1 to 20: at most a 20 MHz channel, without oversampling"
            )

    def _open(self, sample_rate: float, bandwidth: float, antennas: int) -> tuple[Any, float]:
        is_serial = self.address and "=" not in self.address
        arguments = f"serial={self.address}" if is_serial else self.address
        block = self._block("driver=hackrf", arguments, antennas)
        block.set_sample_rate(0, sample_rate)
        block.set_bandwidth(0, bandwidth)  # Left alone, the filter is narrower than the signal.
        block.set_frequency(0, self.frequency)
        block.set_gain(0, "AMP", 0)
        gain = (0 if self.sending else 40) if self.gain is None else self.gain
        if not self.sending:
            # Up to half goes to the first stage, which has steps of 8 dB.
            block.set_gain(0, "LNA", first := min(40, gain // 16 * 8))
            gain -= first
        block.set_gain(0, "VGA", gain)
        return block, sample_rate


_DRIVERS: dict[str, type[Driver]] = {"usrp": Usrp, "hackrf": HackRf, "soapy": Soapy}


def driver_for(
    name: str, frequency: float, gain: float | None, antenna: str | None, sending: bool
) -> Driver:
    """Checks the settings, and opens nothing."""
    kind, _, address = (part.strip() for part in name.partition(":"))
    driver = _DRIVERS.get(kind.lower())
    if driver is None or (driver is Soapy and "=" not in address):
        raise ValueError(f"the radio is {name!r}, but must be {NAME_HELP}")
    return driver(address, frequency, gain, antenna, sending)
