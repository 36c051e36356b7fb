# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Python QA shares: test data, and running graphs, examples and the command."""

import importlib.util
import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("WLAN_BUILD_DIR", SOURCE / "build"))
TIMEOUT = 240


def skip(reason):
    """Skips the test, or fails it where every test is required, as in CI."""
    if os.environ.get("WLAN_REQUIRE_ALL_TESTS"):
        raise AssertionError(f"this test may not be skipped: {reason}")
    raise unittest.SkipTest(reason)


def outside_file(relative):
    """The path of a file of other people's. Skips the test if their folder is absent."""
    folder = Path(os.environ.get("WLAN_TEST_DATA", SOURCE.parent / "shared" / "data"))
    if not folder.is_dir():
        skip("WLAN_TEST_DATA names no folder of test data")
    return folder / relative


def published_example(name):
    return json.loads((SOURCE / "python/wlan/data/ht_examples.json").read_text())[name]


def scratch_folder(test):
    """An empty folder that goes when the test ends."""
    folder = tempfile.TemporaryDirectory(prefix="gr-wlan-")
    test.addCleanup(folder.cleanup)
    return Path(folder.name)


def make_pdu(data, **metadata):
    """A PDU of bytes or of a numpy vector. Metadata values are Python's or PMTs."""
    keys = pmt.make_dict()
    for key, value in metadata.items():
        converted = value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)
        keys = pmt.dict_add(keys, pmt.intern(key), converted)
    if isinstance(data, (bytes, bytearray)):
        return pmt.cons(keys, pmt.init_u8vector(len(data), list(data)))
    return pmt.cons(keys, pmt.to_pmt(data))


def read_pdu(message):
    """The metadata as a dict, and the contents: bytes, or a numpy vector of another type."""
    data = pmt.cdr(message)
    contents = bytes(pmt.u8vector_elements(data)) if pmt.is_u8vector(data) else pmt.to_python(data)
    return pmt.to_python(pmt.car(message)) or {}, contents


def stored(sink):
    """What a message_debug block has stored, each PDU as from read_pdu()."""
    return [read_pdu(sink.get_message(i)) for i in range(sink.num_messages())]


def post(block, message, port="in"):
    block.to_basic_block()._post(pmt.intern(port), message)


def post_done(block):
    post(block, pmt.cons(pmt.intern("done"), pmt.from_long(1)), "system")


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)


def wait_for_end(graph):
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    waiter.join(TIMEOUT)
    assert not waiter.is_alive(), "the flowgraph did not end"


def _run(graph, chain, messages):
    error_sinks = [blocks.message_debug() for _ in chain]
    for block, sink in zip(chain, error_sinks):
        graph.msg_connect(block, "error", sink, "store")
    for block, following in zip(chain, chain[1:]):
        graph.msg_connect(block, "out", following, "in")
    graph.start()
    for message in messages:
        post(chain[0], message)
    post_done(chain[0])
    wait_for_end(graph)
    return [error for sink in error_sinks for error in stored(sink)]


def run_messages(chain, messages):
    """Sends messages through blocks in a row. Returns the PDUs out and those refused."""
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.msg_connect(chain[-1], "out", sink, "store")
    errors = _run(graph, chain, messages)
    return stored(sink), errors


def run_to_samples(chain, messages, antennas=1):
    """As run_messages(), where the last block makes bursts.

    Returns the samples [antenna, n], each antenna's tags as (offset, key, value), and the
    PDUs refused.
    """
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(antennas)]
    for port, sink in enumerate(sinks):
        graph.connect((chain[-1], port), sink)
    errors = _run(graph, chain, messages)
    tags = [
        [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
        for sink in sinks
    ]
    return np.array([sink.data() for sink in sinks], np.complex64), tags, errors


def run_program(*words, check=True, **options):
    """Runs a program to its end and captures its text. Options go to subprocess.run()."""
    options = {"capture_output": True, "text": True, "timeout": TIMEOUT, **options}
    result = subprocess.run([str(word) for word in words], **options)
    assert not check or result.returncode == 0, f"{words}:\n{result.stdout}\n{result.stderr}"
    return result


def run_command(*words, **options):
    """Runs gr-wlan, as run_program() does."""
    return run_program("gr-wlan", *words, **options)


def call_command(*words, encoding="utf-8"):
    """Runs gr-wlan in this process, which is quicker. Returns its status and both outputs."""
    from gnuradio.wlan import cli

    out, errors = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    errors.reconfigure(errors="backslashreplace")  # As Python's own standard error always is.
    handler = signal.getsignal(signal.SIGTERM)
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        try:
            status = cli.main([str(word) for word in words])
        except SystemExit as leaving:
            status = leaving.code
    signal.signal(signal.SIGTERM, handler)
    return status, out.buffer.getvalue().decode(), errors.buffer.getvalue().decode()


def in_empty_network():
    """The words to put before a program, so that it has a loopback and no other network."""
    for unshare in (["unshare", "--net"], ["unshare", "--net", "--map-root-user"]):
        words = [*unshare, "sh", "-c", 'PATH="$PATH:/sbin" ip link set lo up && exec "$@"', "sh"]
        if run_program(*words, "true", check=False).returncode == 0:
            return words
    return skip("no network namespace can be made here")


def need_module(name):
    """Skips the test without a Python module, such as a part of GNU Radio packaged apart."""
    if not importlib.util.find_spec(name):
        skip(f"{name} is not installed")


def compile_flowgraph(path, folder):
    """Compiles a .grc file, whose id is its name, and returns the words that run it."""
    need_module("gnuradio.grc")
    program = Path(folder) / f"{Path(path).stem}.py"
    result = run_program("grcc", "-o", folder, path)
    assert program.exists(), result.stdout + result.stderr
    return [sys.executable, str(program)]
