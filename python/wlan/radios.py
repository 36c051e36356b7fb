# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending frames through a named USRP or HackRF, with the settings that each one needs."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pmt
from gnuradio import blocks, gr

from ._pickling import Pickled
from .wlan_python import Mode, mode_fields, transmitter, waveform_size

NAME_HELP = "usrp, usrp:ARGUMENTS (such as usrp:type=b200), hackrf or hackrf:SERIAL"

Frame = bytes | tuple[bytes, Mapping[str, Any]]

_MAX_WAITING = 4096  # Frames taken from the caller and not yet modulated.
_LOOK_AHEAD = 0.25  # Seconds before its time that a frame is handed over.
_LATENCY = 0.05  # Seconds allowed for a frame to get from here to a USRP.
_PATIENCE = 10.0  # Seconds after which a radio that takes no samples is given up.


@dataclass(frozen=True)
class Sent(Pickled):
    """The outcome of Radio.send()."""

    frames: int
    clamped: int  #: The I and Q values that were limited to full scale.
    interrupted: bool  #: Whether Ctrl-C ended it. The last frames may then not have left.


def _sleep_until(moment: float) -> None:
    if (left := moment - time.monotonic()) > 0:
        time.sleep(left)


def _check_within(name: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} is {value:g} {unit}, but must be {low:g} to {high:g} {unit}")


class _Usrp:
    """Sends bursts, and rests between them."""

    stream = "burst"
    padding = 5e-6  # For the antenna switch to settle, and for the filters to empty.
    start_up = 0.0

    def __init__(self, radio: "Radio") -> None:
        self._radio = radio
        self._clock_read = -math.inf
        self._clock_offset = 0.0

    def check(self, sample_rate: float, antennas: int) -> None:
        """Only an open USRP knows its limits."""

    def open(self, sample_rate: float, bandwidth: float, antennas: int) -> Any:
        from gnuradio import uhd

        radio = self._radio
        channels = list(range(antennas))
        # No length tag is named: with one, bursts inherit the time of an earlier burst.
        sink = uhd.usrp_sink(radio.address, uhd.stream_args("fc32", channels=channels), "")
        sink.set_samp_rate(sample_rate)
        # UHD takes the nearest setting that it has, and goes on. 802.11 allows 20 ppm.
        if not math.isclose(sink.get_samp_rate(), sample_rate, rel_tol=1e-6):
            raise ValueError(
                f"the USRP offers {sink.get_samp_rate() / 1e6:g} MS/s in place of "
                f"{sample_rate / 1e6:g}; name a master_clock_rate that is a multiple of it"
            )
        for channel in channels:
            sink.set_center_freq(radio.frequency, channel)
            if not math.isclose(sink.get_center_freq(channel), radio.frequency, rel_tol=1e-6):
                raise ValueError(
                    f"the USRP tunes to {sink.get_center_freq(channel) / 1e6:g} MHz in place of "
                    f"{radio.frequency / 1e6:g}, which is outside its range"
                )
            gains = sink.get_gain_range(channel)
            gain = gains.start() if radio.gain is None else radio.gain
            _check_within("gain", gain, gains.start(), gains.stop(), "dB")
            sink.set_gain(gain, channel)
            sink.set_bandwidth(bandwidth, channel)
            if radio.antenna is not None:
                if radio.antenna not in (ports := sink.get_antennas(channel)):
                    raise ValueError(f"antenna is {radio.antenna!r}, but the USRP has {ports}")
                sink.set_antenna(radio.antenna, channel)
        self._sink = sink
        return sink

    def clock_offset(self) -> float:
        """The USRP's time less this computer's. It drifts, so it is read every few seconds."""
        if time.monotonic() > self._clock_read + 10:
            offset = float(self._sink.get_time_now().get_real_secs()) - time.monotonic()
            # Small changes are the delay of the reading, and would make the intervals uneven.
            if self._clock_read == -math.inf or abs(offset - self._clock_offset) > _LATENCY / 5:
                self._clock_offset = offset
            self._clock_read = time.monotonic()
        return self._clock_offset


class _HackRf:
    """Sends one endless stream, because its driver passes on only whole buffers."""

    stream = "continuous"
    padding = 0.0
    start_up = 0.2  # Until the driver's ring has filled, a late buffer would cut a frame.

    def __init__(self, radio: "Radio") -> None:
        self._radio = radio
        _check_within("frequency", radio.frequency / 1e6, 1, 7250, "MHz")
        _check_within("gain", radio.gain or 0, 0, 47, "dB")
        if radio.antenna is not None:
            raise ValueError(f"antenna is {radio.antenna!r}, but a HackRF has only one port")

    def check(self, sample_rate: float, antennas: int) -> None:
        if antennas > 1:
            raise ValueError(f"the mode needs {antennas} antennas, but a HackRF has one")
        if sample_rate > 20e6 or sample_rate % 1e6 != 0:
            raise ValueError(
                f"the sample rate is {sample_rate / 1e6:g} MS/s, but a HackRF takes whole MS/s "
                "from 1 to 20: at most a 20 MHz channel, without oversampling"
            )

    def open(self, sample_rate: float, bandwidth: float, antennas: int) -> Any:
        from gnuradio import soapy

        address = self._radio.address
        arguments = f"serial={address}" if address and "=" not in address else address
        # No length tag is named: the sink would count bursts from an uninitialised value.
        sink = soapy.sink("driver=hackrf", "fc32", antennas, arguments, "", [""], [""])
        sink.set_sample_rate(0, sample_rate)
        sink.set_bandwidth(0, bandwidth)  # Left alone, the filter is narrower than the signal.
        sink.set_frequency(0, self._radio.frequency)
        sink.set_gain(0, "AMP", 0)
        sink.set_gain(0, "VGA", self._radio.gain or 0)
        return sink


def _mode_for(keys: Mapping[str, Any], mode: Mode, antennas: int) -> Mode:
    """The mode in which the transmitter block will send a frame with this metadata."""
    own = mode.replace(**{name: keys[name] for name in mode_fields() if name in keys})
    if own.bandwidth != mode.bandwidth or own.n_sts > antennas:
        raise ValueError(
            f"it needs {own.bandwidth} MHz and {own.n_sts} antenna(s), but the radio "
            f"is set to {mode.bandwidth} MHz and {antennas}"
        )
    return own


def _prepare(
    frames: Iterable[Frame], mode: Mode, antennas: int, window: bool, oversample: int
) -> Iterator[tuple[dict[str, Any], bytes, int]]:
    """Each frame's metadata, octets and count of samples, if it can be sent."""
    if isinstance(frames, (bytes, bytearray)):
        raise ValueError("frames is bytes, but must be a list of frames")
    for number, frame in enumerate(frames, 1):
        psdu, keys = frame if isinstance(frame, tuple) else (frame, {})
        try:
            # The iterator makes an array of wider integers give its values, not its memory.
            octets = psdu if isinstance(psdu, bytes) else bytes(iter(psdu))
            own = _mode_for(keys, mode, antennas) if keys else mode
            size = waveform_size(len(octets), own, window, oversample)
        except (ValueError, TypeError) as error:
            raise ValueError(f"frame {number}: {error}") from None
        yield dict(keys), octets, size


class _Link:
    """A flowgraph from a transmitter block to a radio, which holds back whoever feeds it."""

    def __init__(self, source: transmitter, sink: Any, antennas: int) -> None:
        self._source = source
        self._sink = sink
        self._posted = 0
        self._refused = blocks.message_debug()
        self.graph = gr.top_block()
        self.graph.msg_connect(source, "error", self._refused, "store")
        for port in range(antennas):
            self.graph.connect((source, port), (sink, port))

    def begun(self) -> int:
        """The frames whose samples have started towards the radio."""
        return int(self._source.frames() - self._source.queued())

    def _wait_for(self, condition: Callable[[], bool]) -> None:
        taken, since = -1, 0.0
        while not condition():
            if self._sink.nitems_read(0) != taken:
                taken, since = self._sink.nitems_read(0), time.monotonic()
            elif time.monotonic() > since + _PATIENCE:
                raise OSError(f"the radio has taken no samples for {_PATIENCE:g} s")
            time.sleep(0.002)

    def _post(self, port: str, message: Any) -> None:
        self._source._post(pmt.intern(port), message)

    def send(self, keys: Mapping[str, Any], psdu: bytes) -> None:
        self.check()
        self._wait_for(lambda: self._posted - self.begun() < _MAX_WAITING)
        metadata = pmt.to_pmt(dict(keys)) if keys else pmt.PMT_NIL
        self._post("in", pmt.cons(metadata, pmt.init_u8vector(len(psdu), list(psdu))))
        self._posted += 1

    def finish(self) -> None:
        """Returns when the radio's driver has every frame."""
        self._post("system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        ending = threading.Thread(target=self.graph.wait, daemon=True)
        ending.start()
        self._wait_for(lambda: not ending.is_alive())

    def check(self) -> None:
        if self._refused.num_messages() > 0:
            metadata = pmt.car(self._refused.get_message(0))
            raise ValueError(str(pmt.dict_ref(metadata, pmt.intern("reason"), pmt.PMT_NIL)))


class Radio:
    """A radio to transmit with. Only send() opens it.

    name is "usrp", "usrp:" and UHD's device arguments, "hackrf", or "hackrf:" and a serial
    number. frequency is in hertz. gain is in dB, and by default the lowest; a HackRF's
    amplifier stays off. antenna names a USRP's port.
    """

    def __init__(
        self, name: str, frequency: float, gain: float | None = None, antenna: str | None = None
    ) -> None:
        kind, _, address = name.partition(":")
        self.kind = kind.strip().lower()
        self.address = address.strip()
        self.frequency = frequency
        self.gain = gain
        self.antenna = antenna
        if self.kind not in ("usrp", "hackrf"):
            raise ValueError(f"the radio is {name!r}, but must be {NAME_HELP}")
        if not 1e6 <= frequency < math.inf:
            raise ValueError(f"frequency is {frequency:g} Hz, but must be 1e6 or more, in hertz")
        self._device: _Usrp | _HackRf = _Usrp(self) if self.kind == "usrp" else _HackRf(self)

    def _open(self, sample_rate: float, bandwidth: float, antennas: int) -> Any:
        try:
            return self._device.open(sample_rate, bandwidth, antennas)
        except ImportError as error:
            raise OSError(f"this GNU Radio has no driver for a {self.kind}: {error}") from None
        except (RuntimeError, LookupError) as error:
            raise OSError(f"cannot open the {self.kind}: {' '.join(str(error).split())}") from None

    def send(
        self,
        frames: Iterable[Frame],
        mode: Mode,
        *,
        seed: int = 93,
        advance_seed: bool = False,
        window: bool = True,
        oversample: int = 1,
        level: float | None = None,
        gap: float = 20e-6,
        interval: float = 0.0,
        sample_rate: float | None = None,
        antennas: int | None = None,
    ) -> Sent:
        """Sends PSDUs, and returns when the last has left the radio, or on Ctrl-C.

        frames may be endless. Each is bytes, or bytes and a dict of the transmitter block's
        metadata keys. gap is the seconds of silence after a frame, and interval the least
        time from one frame's start to the next. sample_rate is by default the mode's
        bandwidth times oversample, and antennas the count that the mode needs. The other
        arguments are the transmitter block's.

        A bad setting or frame raises ValueError, after the frames before it have left. A
        radio that does not open, or stops taking samples, raises OSError.
        """
        device = self._device
        rate = mode.sample_rate * oversample if sample_rate is None else sample_rate
        antennas = mode.n_sts if antennas is None else antennas
        _check_within("the sample rate", rate / 1e6, 1, 250, "MS/s")
        _check_within("gap", gap, 0, 1, "s")
        _check_within("interval", interval, 0, 3600, "s")
        if not mode.n_sts <= antennas <= 4:
            raise ValueError(f"antennas is {antennas}, but must be {mode.n_sts} to 4")
        device.check(rate, antennas)

        # A USRP's channels start a burst together only if it has a time.
        clock = device if isinstance(device, _Usrp) and (interval > 0 or antennas > 1) else None
        padding = int(min(device.padding, gap / 4) * rate)
        source = transmitter(
            mode,
            seed,
            advance_seed,
            window=window,
            oversample=oversample,
            lead_in=padding,
            tail=padding,
            gap=0 if clock else round(gap * rate),
            stream=device.stream,
        )
        if level is not None:
            source.set_level(level)
        prepared = _prepare(frames, mode, antennas, window, oversample)
        first = next(prepared, None)
        if first is None:
            return Sent(0, 0, False)
        waiting = itertools.chain([first], prepared)
        link = _Link(source, self._open(rate, rate / oversample, antennas), antennas)

        def feed() -> None:
            due = free = time.monotonic() + device.start_up
            _sleep_until(due)
            try:
                for keys, psdu, size in waiting:
                    # Without a time on it, a frame leaves as soon as it is handed over.
                    _sleep_until(due - (_LOOK_AHEAD if clock or interval == 0 else 0))
                    if clock:
                        offset = clock.clock_offset()
                        if due < time.monotonic() + _LATENCY:
                            due = time.monotonic() + 2 * _LATENCY
                        keys["tx_time"] = due + offset
                    elif due < time.monotonic() - _LATENCY:
                        due = time.monotonic()
                    link.send(keys, psdu)
                    free = due + size / rate + gap
                    due = max(free, due + interval)
            except ValueError:
                link.finish()
                _sleep_until(free + 2 * _LATENCY)
                raise
            link.finish()
            _sleep_until(free + 2 * _LATENCY)  # Closing a USRP drops what it still holds.
            link.check()

        interrupted = False
        try:
            link.graph.start()
            feed()
        except KeyboardInterrupt:
            interrupted = True
        finally:
            link.graph.stop()
            link.graph.wait()
        return Sent(link.begun(), source.clamped(), interrupted)
