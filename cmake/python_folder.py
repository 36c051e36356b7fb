# SPDX-License-Identifier: GPL-3.0-or-later
"""Usage: python_folder.py PREFIX USUAL

Prints the folder below PREFIX in which this Python looks for packages unasked, if there is
one as deep as USUAL. Debian's has different names below /usr, /usr/local and ~/.local.
"""

import site
import sys
from pathlib import Path

prefix, usual = map(Path, sys.argv[1:])
searched = [*site.getsitepackages(), site.getusersitepackages()]
below = [Path(path).relative_to(prefix) for path in searched if Path(path).is_relative_to(prefix)]
fitting = [folder for folder in below if len(folder.parts) == len(usual.parts)]
print(fitting[0] if fitting else "")
