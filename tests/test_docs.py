"""What the manual shows is true."""

import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest
from click.testing import CliRunner

import loadtrim_protocol
from loadtrim import solve
from loadtrim.cli import main
from loadtrim.reading.settings import Settings
from loadtrim_protocol import Request, Response, asyncapi

from .manual import PAGES, ROOT, blocks, commands, shows

MESSAGES = [(kind, text) for kind, text in blocks() if re.fullmatch(r"(json|toml) \w+", kind)]


def test_the_asyncapi_document_is_current():
    assert json.loads((ROOT / "docs/asyncapi.json").read_text()) == asyncapi.document()


@pytest.mark.parametrize(("kind", "text"), MESSAGES, ids=[kind for kind, _ in MESSAGES])
def test_an_example_message_suits_its_model_and_its_schema(kind, text):
    language, name = kind.split()
    fields = (json if language == "json" else tomllib).loads(text)
    assert getattr(loadtrim_protocol, name)(**fields).model_dump(exclude_unset=True) == fields
    jsonschema.validate(fields, asyncapi.document() | {"$ref": f"#/components/schemas/{name}"})


def test_the_example_response_answers_the_example_request():
    examples = dict(MESSAGES)
    response = Response.model_validate_json(examples["json Response"])
    assert solve(Request.model_validate_json(examples["json Request"])) == response.placement


@pytest.mark.parametrize("text", [text for kind, text in blocks() if kind == "console"])
def test_a_command_prints_what_is_shown(text, monkeypatch):
    monkeypatch.chdir(ROOT)
    for command, shown in commands(text):
        assert shows(CliRunner().invoke(main, command[1:]).output, shown)


def test_the_example_packing_lists():
    lists = [text for kind, text in blocks() if kind == "csv"]
    for text, weight in zip(lists, ("5,560 kg", "8,000 kg"), strict=True):
        Path("list.csv").write_text(text)
        result = CliRunner().invoke(main, ["solve", "list.csv", "--vehicle", "rigid-18t"])
        assert f"cargo {weight}" in result.output


@pytest.mark.parametrize("text", [text for kind, text in blocks() if kind == "python"])
def test_a_python_example_prints_what_its_last_comment_says(text, capsys):
    exec(text, {})
    assert capsys.readouterr().out.strip() == text.rpartition("# ")[2].strip()


def test_the_first_example_is_a_plan_without_warnings(monkeypatch):
    monkeypatch.chdir(ROOT)
    command = "solve docs/examples/cargo.csv --vehicle eu-semi-trailer --json"
    placement = json.loads(CliRunner().invoke(main, command.split()).stdout)["placement"]
    assert (placement["status"], placement["warnings"]) == ("ok", [])


def test_the_example_status_has_the_version_of_this_release():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert json.loads(dict(MESSAGES)["json Status"])["version"] == project["version"]


def test_every_setting_is_in_the_manual():
    page = (ROOT / "docs/operations.md").read_text().split("## Deploying")[0]
    named = re.findall(r"`([A-Z_]+)`", "".join(re.findall(r"^\|[^|]+", page, re.MULTILINE)))
    assert sorted(named) == sorted(name.upper() for name in Settings.model_fields)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / file if file else page).read_text(), re.MULTILINE
        )
        assert anchor in ["", *(h.lower().replace("`", "").replace(" ", "-") for h in headings)]
