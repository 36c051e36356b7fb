# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual's snippets, and follows its links.

A page's `python` and `console` blocks run in order, in one empty folder. In a console block,
commands start with "$ ". Blocks marked `sh` install things or need a radio, and are not run.
"""

import re
import sys

from gnuradio import gr_unittest

import support

PAGES = [support.SOURCE / "README.md", *sorted((support.SOURCE / "docs").rglob("*.md"))]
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


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


class qa_manual(gr_unittest.TestCase):
    def test_snippets_run(self):
        scripts = {page.name: script_of(page) for page in PAGES}
        self.assertTrue(scripts["README.md"])
        for name, script in scripts.items():
            with self.subTest(name):
                support.run_program(sys.executable, "-c", script, cwd=support.scratch_folder(self))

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


if __name__ == "__main__":
    gr_unittest.main()
