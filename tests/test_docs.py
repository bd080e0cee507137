"""The manual's commands work, and its links lead somewhere."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from support import BUILD, ROOT, Run, execute, load_csv, starflame

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("cases/*/*.md"))]


def blocks(page, language=r"\w*"):
    text = page.read_text(encoding="utf-8")
    return [
        body
        for kind, body in re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL)
        if re.fullmatch(language, kind)
    ]


def test_first_case(tmp_path):
    page = ROOT / "docs" / "first-case.md"
    (tmp_path / "step.geo").write_text(*blocks(page, "geo"))
    (tmp_path / "step.yaml").write_text(*blocks(page, "yaml"))
    path = os.pathsep.join([str(BUILD), str(Path(sys.executable).parent), os.environ["PATH"]])
    execute("bash", "-ec", "".join(blocks(page, "sh")), cwd=tmp_path, env={"PATH": path})

    run = Run(tmp_path / "output" / "step")
    assert (run.summary["degree"], run.summary["time"]) == (2, pytest.approx(16e-6))
    assert load_csv(tmp_path / "step.csv")["Y_H2O"].max() > 0.05
    for name in ("report.html", "solution.vtkhdf.series", "history.csv"):
        assert (run.folder / name).exists()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken


def test_every_command_shown_has_its_options():
    """Most need a cluster or a user's files, so they are checked against the verb's help."""
    lines = [
        line
        for page in PAGES
        for block in blocks(page, "|sh")
        for line in block.replace("\\\n", " ").splitlines()
    ]
    commands = [
        found for line in lines for found in re.findall(r"\bstarflame ([a-z]+ .*?)(?: : |$)", line)
    ]
    assert {command.split()[0] for command in commands} >= {"run", "check", "batch", "reactor"}
    for command in commands:
        verb, *words = shlex.split(command, comments=True)
        known = re.findall(r"--[\w-]+", starflame(verb, "--help").stdout)
        assert {word for word in words if word.startswith("--")} <= set(known), command
