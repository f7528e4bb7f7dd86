"""The python and sh blocks of each page run, in order, in a scratch folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(python|sh)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)

# One process per page, so that later Python blocks see the names of earlier ones.
RUNNER = """
import subprocess, textwrap
names = {{"__name__": "__main__"}}
for place, language, code in {blocks!r}:
    print("running", place, flush=True)
    code = textwrap.dedent(code)
    if language == "python":
        exec(compile(code, place, "exec"), names)
    else:
        subprocess.run(["bash", "-ec", code], check=True)
"""


def examples(page):
    """All but the set-up commands, which make a virtual environment of their own."""
    text = page.read_text()
    return [
        (f"{page.name}:{len(text[: block.start()].splitlines()) + 1}", block[2], block[3])
        for block in BLOCK.finditer(text)
        if "python3 -m venv" not in block[3]
    ]


def run_page(page, folder):
    (folder / "csrc").symlink_to(ROOT / "csrc")
    (folder / ".venv").symlink_to(sys.prefix)
    path = os.pathsep.join([os.environ["PATH"], str(Path(sys.executable).parent)])
    return subprocess.run(
        [sys.executable, "-c", RUNNER.format(blocks=examples(page))],
        cwd=folder,
        env={**os.environ, "PATH": path, "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path):
    done = run_page(page, tmp_path)
    assert done.returncode == 0, done.stdout[-4000:]


def test_a_failing_example_fails_its_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 1\n```\n```python\nprint(x + 1)\n```\n```sh\nfalse\n:\n```\n")
    done = run_page(page, tmp_path)
    assert done.returncode != 0
    assert "\n2\nrunning page.md:7" in done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)[^)]*\)", BLOCK.sub("", page.read_text()))
    assert [link for link in links if not (page.parent / link).exists()] == []
