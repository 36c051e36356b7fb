# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled example with its strobe in the hands of a test.

Each line of input is a Python statement, in which `graph` is the flowgraph and strobe(n) stands
for n ticks of the strobe. The end of the input stops the flowgraph.
"""

import runpy
import sys
from pathlib import Path

from PyQt5 import Qt
from stand_ins import support


def strobe(ticks):
    for _ in range(ticks):
        for builder in builders:
            support.post(builder, graph.strobe.msg())


program = Path(sys.argv[1])
application = Qt.QApplication([])
names = runpy.run_path(str(program))
graph = names[program.stem]()
if "snippets_main_after_init" in names:
    names["snippets_main_after_init"](graph)
builders = [getattr(graph, name) for name in ("beacons", "data") if hasattr(graph, name)]
for builder in builders if hasattr(graph, "strobe") else []:
    graph.msg_disconnect(graph.strobe, "strobe", builder, "in")
graph.start()
for line in sys.stdin:
    exec(line)
graph.stop()
graph.wait()
