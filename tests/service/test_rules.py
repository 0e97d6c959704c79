"""Which changes to the code make stored placements out of date."""

import os
import shutil
import subprocess
import sys
from importlib.resources import files

import pytest

from loadtrim.service.rules import todays_rules


@pytest.mark.parametrize(
    ("changed", "counts"),
    [
        ("core/vehicle/presets/eu-semi-trailer.toml", True),
        ("core/planning/planner.py", True),
        ("core/advice/leave.py", True),
        ("report/sentences.py", False),
        ("mqtt/link.py", False),
    ],
)
def test_a_later_release_has_other_rules_without_saying_so(tmp_path, changed, counts):
    later = shutil.copytree(files("loadtrim"), tmp_path / "loadtrim")
    with (later / changed).open("a") as file:
        file.write("\n")
    ask = [sys.executable, "-c", "from loadtrim.service.rules import *; print(todays_rules())"]
    its_rules = subprocess.check_output(ask, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert (its_rules.decode().strip() != todays_rules()) == counts
