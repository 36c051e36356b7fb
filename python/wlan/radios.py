# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending frames through a named radio, with the settings that each one needs."""

import itertools
import math
import numbers
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, SupportsBytes

import pmt
from gnuradio import blocks, gr

from ._pickling import Pickled
from .radio_drivers import LATENCY, NAME_HELP, Usrp, check_within, driver_for, prepare_usrp
from .wlan_python import Mode, mode_fields, transmitter, waveform_size

__all__ = ["NAME_HELP", "Frame", "Radio", "Sent", "prepare_usrp"]

Frame = bytes | tuple[bytes, Mapping[str, Any]]

_MAX_ANTENNAS = 8
_MAX_WAITING = 4096  # Frames taken from the caller and not yet modulated.
_LOOK_AHEAD = 0.25  # Seconds before its time that a frame is handed over.
_PATIENCE = 10.0  # Seconds after which a radio that takes no samples is given up.


@dataclass(frozen=True)
class Sent(Pickled):
    """The outcome of Radio.send()."""

    frames: int
    clamped: int  #: The I and Q values that were limited to full scale.
    interrupted: bool  #: Whether Ctrl-C ended it. The last frames may then not have left.
    sample_rate: float | None = None  #: The radio's, in hertz, if it was opened.


def _sleep_until(moment: float) -> None:
    if (left := moment - time.monotonic()) > 0:
        time.sleep(left)


def _seconds_of(stamp: Any) -> float:
    """Of a tx_time. The transmitter block refuses a bad one."""
    parts = stamp if isinstance(stamp, (tuple, list)) else [stamp]
    return sum(float(part) for part in parts if isinstance(part, numbers.Real))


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
    frames: Iterable[Frame], mode: Mode, antennas: int
) -> Iterator[tuple[dict[str, Any], bytes, Mode]]:
    """Each frame's metadata, octets and mode, if it can be sent."""
    if isinstance(frames, (bytes, bytearray)):
        raise ValueError("frames is bytes, but must be a list of frames")
    for number, frame in enumerate(frames, 1):
        psdu, keys = frame if isinstance(frame, tuple) else (frame, {})
        try:
            # The iterator makes an array of wider integers give its values, not its memory.
            whole = isinstance(psdu, (bytes, SupportsBytes))
            octets = bytes(psdu if whole else iter(psdu))
            own = _mode_for(keys, mode, antennas) if keys else mode
            waveform_size(len(octets), own)
        except (ValueError, TypeError) as error:
            raise ValueError(f"frame {number}: {error}") from None
        yield dict(keys), octets, own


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


class _Schedule:
    """Decides when each frame is handed over, and on a USRP when it leaves."""

    def __init__(self, usrp: Usrp | None, timed: bool, interval: float, start_up: float) -> None:
        self._usrp = usrp
        self._timed = timed
        self._interval = interval
        self._start = self._due = self._free = time.monotonic() + start_up
        self._booked: float | None = None  # The end of the last frame that brought a time.

    def await_turn(self, keys: dict[str, Any], duration: float) -> None:
        """Waits, and adds tx_time to the frame's keys where it needs one."""
        if self._usrp and not self._timed and "tx_time" in keys:
            self._booked = _seconds_of(keys["tx_time"]) + duration
        # After a timed burst, the USRP Sink would give an untimed one the old time.
        stamp = self._timed or (self._booked is not None and "tx_time" not in keys)
        # Without a time on it, a frame leaves as soon as it is handed over.
        early = _LOOK_AHEAD if stamp or self._interval == 0 else 0
        _sleep_until(max(self._start, self._due - early))
        if self._usrp and stamp:
            offset = self._usrp.clock_offset()
            if self._booked is not None:
                self._due = max(self._due, self._booked - offset)
            if self._due < time.monotonic() + LATENCY:
                self._due = time.monotonic() + 2 * LATENCY
            keys["tx_time"] = self._due + offset
        elif self._due < time.monotonic() - LATENCY:
            self._due = time.monotonic()
        self._free = self._due + duration
        self._due = max(self._free, self._due + self._interval)

    def await_end(self) -> None:
        """Closing a USRP drops what it still holds."""
        _sleep_until(self._free + 2 * LATENCY)


class Radio:
    """A radio to transmit with. Only send() opens it.

    name is "usrp", "usrp:" and UHD's device arguments, "hackrf", "hackrf:" and a serial
    number, or "soapy:" and SoapySDR's device arguments. frequency is in hertz. gain is in dB,
    and by default the lowest; a HackRF's amplifier stays off. antenna names a port.
    """

    def __init__(
        self, name: str, frequency: float, gain: float | None = None, antenna: str | None = None
    ) -> None:
        self.kind = name.partition(":")[0].strip().lower()
        self.address = driver_for(name, frequency, gain, antenna, sending=True).address
        self.frequency = frequency
        self.gain = gain
        self.antenna = antenna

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
        clock_divider: float | None = None,
    ) -> Sent:
        """Sends PSDUs, and returns when the last has left the radio, or on Ctrl-C.

        frames may be endless. Each is bytes, or bytes and a dict of the transmitter block's
        metadata keys. gap is the seconds of silence after a frame, and interval the least
        time from one frame's start to the next. antennas is by default the count that the
        mode needs.

        sample_rate is by default the mode's bandwidth times oversample. The radio runs at its
        lowest rate from there up, and the waveform is resampled to that. clock_divider slows
        the waveform: 2 gives 802.11p's 10 MHz channel. By default it is 1, or whatever fits
        the waveform into a lower sample_rate. The other arguments are the transmitter block's.

        A bad setting or frame raises ValueError, after the frames before it have left. A
        radio that does not open, or stops taking samples, raises OSError.
        """
        name = f"{self.kind}:{self.address}"
        device = driver_for(name, self.frequency, self.gain, self.antenna, sending=True)
        modulated = mode.sample_rate * oversample
        wanted = modulated if sample_rate is None else sample_rate
        antennas = mode.n_sts if antennas is None else antennas
        check_within("the sample rate", wanted / 1e6, 1, 10000, "MS/s")
        check_within("gap", gap, 0, 1, "s")
        check_within("interval", interval, 0, 3600, "s")
        if not mode.n_sts <= antennas <= _MAX_ANTENNAS:
            raise ValueError(f"antennas is {antennas}, but must be {mode.n_sts} to {_MAX_ANTENNAS}")
        divider = max(1, modulated / wanted) if clock_divider is None else clock_divider
        if not 1 <= divider < math.inf:
            raise ValueError(f"clock_divider is {divider}, but must be 1 or more")
        device.check(wanted, antennas)
        # A USRP's channels start a burst together only if it has a time.
        usrp = device if isinstance(device, Usrp) else None
        timed = usrp is not None and (interval > 0 or antennas > 1)

        def block_rate(rate: float) -> float | None:
            return None if math.isclose(rate * divider, modulated) else rate * divider

        def source_at(rate: float) -> transmitter:
            padding = int(min(device.padding, gap / 4) * rate)
            block = transmitter(
                mode,
                seed,
                advance_seed,
                window=window,
                oversample=oversample,
                lead_in=padding,
                tail=padding,
                gap=0 if timed else round(gap * rate),
                stream=device.stream,
                sample_rate=block_rate(rate),
            )
            if level is not None:
                block.set_level(level)
            return block

        source_at(wanted)  # Bad settings and a bad first frame are refused with the radio shut.
        prepared = _prepare(frames, mode, antennas)
        first = next(prepared, None)
        if first is None:
            return Sent(0, 0, False)
        waiting = itertools.chain([first], prepared)
        sink, rate = device.open(wanted, mode.bandwidth * 1e6 / divider, antennas)
        source = source_at(rate)
        link = _Link(source, sink, antennas)
        schedule = _Schedule(usrp, timed, interval, device.start_up)

        def drain() -> None:
            link.finish()
            schedule.await_end()

        def feed() -> None:
            try:
                for keys, psdu, own in waiting:
                    size = waveform_size(len(psdu), own, window, oversample, block_rate(rate))
                    schedule.await_turn(keys, size / rate + gap)
                    link.send(keys, psdu)
            except ValueError:
                drain()  # The frames before a bad one still leave.
                raise
            drain()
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
        return Sent(link.begun(), source.clamped(), interrupted, rate)
