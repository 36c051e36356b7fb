# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual's snippets, follows its links, and checks its generated pages.

A page's `python` and `console` blocks run in order, in one empty folder. In a console block,
commands start with "$ ", and the other lines must be among what they print. Blocks marked `sh`
install things, take long or need a radio, and are not run.
"""

import argparse
import inspect
import re
import sys

from gnuradio import gr_unittest, wlan
from gnuradio.wlan.cli import make_parser

import support

PAGES = [support.SOURCE / "README.md", *sorted((support.SOURCE / "docs").rglob("*.md"))]
GENERATOR = support.SOURCE / "scripts/reference_pages.py"
BASE_CLASSES = {"burst_source", "codeword_block", "edmg_header_block", "pdu_block"}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)", re.MULTILINE)


def script_of(page):
    lines = []
    for language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            lines.append(f"exec(compile({text!r}, {page.name!r}, 'exec'))")
        elif language == "console":
            for command in COMMAND.findall(text):
                lines.append(f"__import__('subprocess').check_call({['bash', '-ec', command]!r})")
    return "\n".join(lines)


def lines_of(output):
    """Without spacing and decimal numbers, which can differ between machines."""
    return {tuple(re.sub(r"-?\d+\.\d+", "", line).split()) for line in output.splitlines()} - {()}


def output_shown_on(page):
    blocks = [text for language, text in BLOCK.findall(page.read_text()) if language == "console"]
    return lines_of(COMMAND.sub("", "".join(blocks)))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def options_of(parser):
    """All but the mode's, which the mode reference lists as fields."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from options_of(command)
        elif action.dest not in ("help", "version", *wlan.mode_fields()):
            yield from action.option_strings[:1]


class qa_manual(gr_unittest.TestCase):
    def test_snippets_run_and_print_what_is_shown(self):
        scripts = {page: script for page in PAGES if (script := script_of(page))}
        self.assertIn(PAGES[0], scripts)
        self.assertTrue(any(map(output_shown_on, scripts)))
        for page, script in scripts.items():
            with self.subTest(page.name):
                folder = support.scratch_folder(self)
                result = support.run_program(sys.executable, "-c", script, cwd=folder)
                printed = lines_of(result.stdout + result.stderr)
                self.assertEqual(output_shown_on(page) - printed, set())

    def test_links_lead_somewhere(self):
        for page in PAGES:
            text = BLOCK.sub("", page.read_text())
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
                with self.subTest(page=page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_of(target))

    def test_readme_lists_every_page(self):
        for page in PAGES[1:]:
            self.assertIn(f"({page.relative_to(support.SOURCE)})", PAGES[0].read_text())

    def test_every_name_option_and_example_is_mentioned(self):
        words = set(re.findall(r"[\w-]+", " ".join(page.read_text() for page in PAGES)))
        public = {name for name, value in vars(wlan).items() if not inspect.ismodule(value)}
        names = {name for name in public - BASE_CLASSES if not name.startswith("_")}
        examples = {path.stem for path in (support.SOURCE / "examples").glob("*.grc")}
        self.assertEqual({*names, *options_of(make_parser()), *examples} - words, set())

    def test_the_reference_is_up_to_date(self):
        result = support.run_program(sys.executable, GENERATOR, "--check", check=False)
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_stale_reference_is_reported(self):
        folder = support.scratch_folder(self)
        for name in "blocks.md", "modes.md":
            text = (support.SOURCE / "docs" / name).read_text()
            (folder / name).write_text(text.replace("seed=93", "seed=1").replace("`ltf`", "`x`"))
        result = support.run_program(sys.executable, GENERATOR, "--check", folder, check=False)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "blocks.md is out of date.*\nmodes.md is out of date")


if __name__ == "__main__":
    gr_unittest.main()
