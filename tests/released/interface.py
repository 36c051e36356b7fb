# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes today's Python names, GRC forms, command options and metadata keys."""

import argparse
import ast
import dataclasses
import inspect
import re

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr, wlan
from gnuradio.wlan import cli, radios
from gnuradio.wlan.files import frames

import releases  # noqa: F401
import support

SPECIAL = {"__init__", "__bool__", "__iter__", "__next__", "__len__"}


def arguments_of(function):
    """Such as ["psdu", "seed=93", "*", "step=0.25"]."""
    if inspect.isfunction(function):
        signature = inspect.signature(function)
        bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        text = str(inspect.Signature(bare)).replace("<factory>", "...")
    else:  # pybind11 puts the signature in the docstring.
        text = re.search(r"\(.*\)(?= -> )", function.__doc__)[0]
        text = re.sub(r"\b[a-z]+(::\w+)+", "object", text)
    given = ast.parse(f"def f{text}: ...").body[0].args

    def spell(argument, default):
        if isinstance(default, ast.Call):  # An object's repr may grow.
            return f"{argument.arg}={ast.unparse(default.func)}()"
        return f"{argument.arg}={ast.unparse(default)}" if default else argument.arg

    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults
    words = [*map(spell, given.args, defaults), *["*"] * bool(given.kwonlyargs)]
    words += [*map(spell, given.kwonlyargs, given.kw_defaults), *["**"] * bool(given.kwarg)]
    return [word for word in words if word not in ("self", "arg0")]


def python_names():
    """The arguments of each callable, and None for any other name."""
    public = {name: getattr(wlan, name) for name in dir(wlan) if not name.startswith("_")}
    public.update({"radios.Radio": radios.Radio, "radios.Sent": radios.Sent})
    public.update({f"files.frames.{n}": getattr(frames, n) for n in ("parse_hex", "read_frame")})
    names = {}
    for name, value in public.items():
        if inspect.ismodule(value):
            continue
        names[name] = arguments_of(value) if inspect.isroutine(value) else None
        if not isinstance(value, type):
            continue
        ours = [kind for kind in value.__mro__ if kind.__module__.startswith("gnuradio.wlan")]
        for key in sorted({key for kind in ours for key in vars(kind)}):
            member = getattr(value, key, None)
            if key in SPECIAL or not key.startswith("_"):
                if not isinstance(member, type(object.__init__)):
                    routine = inspect.isroutine(member)
                    names[f"{name}.{key}"] = arguments_of(member) if routine else None
        if dataclasses.is_dataclass(value):
            names.update({f"{name}.{field.name}": None for field in dataclasses.fields(value)})
    return names


def grc_forms():
    """Each parameter's default and choices, and each port. Streams go by their number."""
    entries = {}
    for path in sorted((support.SOURCE / "grc").glob("*.block.yml")):
        form = yaml.safe_load(path.read_text())
        entries[form["id"]] = {}
        for parameter in form.get("parameters", []):
            entries[f"{form['id']} {parameter['id']}"] = {
                "default": str(parameter.get("default", "")),
                "choices": [str(option) for option in parameter.get("options", [])],
            }
        for side in ("inputs", "outputs"):
            ports = form.get(side, [])
            streams = [port for port in ports if port.get("domain") != "message"]
            for number, port in enumerate(streams):
                entries[f"{form['id']} {side} {number}"] = {"type": port["dtype"]}
            for port in ports:
                if port not in streams:
                    entries[f"{form['id']} {side} {port['id']}"] = {"type": "message"}
    return entries


def command_options(parser=None, command="gr-wlan"):
    """Each subcommand and option. Positional arguments go by their number."""
    parser = parser or cli.make_parser()
    entries = {command: {}}
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                entries.update(command_options(subparser, f"{command} {name}"))
        elif not isinstance(action, argparse._HelpAction):
            for flag in action.option_strings or [positional.index(action)]:
                entries[f"{command} {flag}"] = {
                    "takes_value": action.nargs != 0,
                    "required": action.required,
                    "default": None if action.default is None else str(action.default),
                    "choices": [str(choice) for choice in action.choices or []],
                }
    return entries


def types_of(metadata):
    return {key: type(value).__name__ for key, value in sorted(metadata.items())}


def received(samples, **options):
    graph, sink = gr.top_block(), blocks.message_debug()
    receiver = wlan.receiver(frequency=2437e6, **options)
    graph.connect(blocks.vector_source_c(samples), receiver)
    graph.msg_connect(receiver, "out", sink, "store")
    graph.start()
    support.wait_until(sink.num_messages)
    graph.stop()
    graph.wait()
    return support.stored(sink)[0][0]


def metadata_keys():
    """The keys that each block gives, with their types."""
    frame, keys = wlan.data_frame(b"pinned", tid=0), {}

    def through(name, chain, message):
        (metadata, data), *_ = support.run_messages(chain, [message])[0]
        keys[name] = types_of(metadata)
        return metadata, data

    for coding in ("ldpc", "bcc"):
        mode = wlan.Mode(mcs=4, coding=coding)
        chain = [wlan.parameter_calculator(mode), wlan.scrambler()]
        chain.append(getattr(wlan, f"{coding}_encoder")())
        metadata, _ = through(f"{coding}_encoder", chain, support.make_pdu(frame))
        soft = support.make_pdu(wlan.encode(frame, mode) * np.float32(2) - 1, **metadata)
        through(f"{coding}_decoder", [getattr(wlan, f"{coding}_decoder")()], soft)
    for name, options in {
        "data": {},
        "beacon": {"frame_type": "beacon"},
        "A-MPDU": {"frame_type": "qos_data", "aggregate": 2},
    }.items():
        through(f"frame_builder {name}", [wlan.frame_builder(**options)], support.make_pdu(b"x"))
    header = support.make_pdu(bytes(14))
    through("edmg_header_encoder", [wlan.edmg_header_encoder(stages=True)], header)
    chain = [wlan.edmg_header_encoder(output="symbols"), wlan.edmg_header_decoder()]
    through("edmg_header_decoder", chain, header)
    chain = [wlan.mac_fec_encoder(set_fec_bit=True), wlan.mac_fec_decoder()]
    through("mac_fec_decoder", chain, support.make_pdu(frame))

    ampdu = support.make_pdu(wlan.aggregate([frame]), aggregation=True)
    samples, tags, errors = support.run_to_samples([wlan.transmitter()], [ampdu])
    keys["transmitter"] = types_of({key: value for _, key, value in tags[0]})
    samples = np.pad(samples[0], 2000)
    keys["receiver"] = types_of(received(samples, sample_rate=10e6))
    keys["receiver ieee802_11"] = types_of(received(samples, metadata="ieee802_11"))
    for name in ("vht", "he", "eht", "dsss", "dmg", "edmg"):
        mode = wlan.Mode(name)
        samples = np.pad(wlan.transmit(frame, mode)[0], 4000)
        keys[f"receiver {name}"] = types_of(received(samples, bandwidth=mode.bandwidth))
    through("frame_parser", [wlan.frame_parser()], support.make_pdu(frame))
    chain = [wlan.parameter_calculator(wlan.Mode("he")), wlan.scrambler(), wlan.ldpc_encoder()]
    through("demapper", [*chain, wlan.mapper(), wlan.demapper()], support.make_pdu(frame))
    _, errors = support.run_messages([wlan.scrambler()], [pmt.from_long(1)])
    keys["error port"] = types_of(errors[0][0])
    return keys
