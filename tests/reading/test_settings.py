import json
import logging
from pathlib import Path

import pytest

from loadtrim.cli.logs import log_to_stderr
from loadtrim.reading.settings import Broker, SettingsError, load_settings


def test_flags_beat_the_environment_which_beats_dotenv_which_beats_toml(monkeypatch):
    Path("loadtrim.toml").write_text(
        'prefix = "toml"\nagent_id = "toml"\nusername = "toml"\nshare_group = "toml"'
    )
    Path(".env").write_text(
        "LOADTRIM_PREFIX=dot\nLOADTRIM_AGENT_ID=dot\nLOADTRIM_USERNAME=dot\nOTHER=1"
    )
    monkeypatch.setenv("LOADTRIM_PREFIX", "env")
    monkeypatch.setenv("LOADTRIM_AGENT_ID", "env")
    s = load_settings(prefix="flag", agent_id=None)
    assert (s.prefix, s.agent_id, s.username, s.share_group) == ("flag", "env", "dot", "toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_work(encoding):
    Path(".env").write_bytes(
        "LOADTRIM_USERNAME=Zoë\r\nLOADTRIM_PASSWORD=a${b}\r\n".encode(encoding)
    )
    Path("own.toml").write_bytes('vehicles = ["a", "b"]\r\n'.encode(encoding))
    s = load_settings(Path("own.toml"))
    assert (s.username, s.password.get_secret_value(), s.vehicles) == ("Zoë", "a${b}", {"a", "b"})


@pytest.mark.parametrize(("text", "vehicles"), [("*", None), ("none", set()), ("a, b", {"a", "b"})])
def test_vehicles(monkeypatch, text, vehicles):
    monkeypatch.setenv("LOADTRIM_VEHICLES", text)
    assert load_settings().vehicles == vehicles


def test_urls_get_their_usual_ports_and_show_no_token():
    assert Broker.parse("mqtts://[::1]") == ("mqtts", "::1", 8883, "/mqtt")
    assert str(Broker.parse("wss://broker.example/ws?token=secret")) == "wss://broker.example:443"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"broker": "localhost:1883"}, "LOADTRIM_BROKER: should be a URL"),
        ({"broker": "mqtt://host:port"}, "LOADTRIM_BROKER: should be a URL"),
        ({"broker": "mqtt://me:secret@host"}, "must not hold a login"),
        ({"vehicles": "a,b/c"}, "LOADTRIM_VEHICLES"),
        ({"state_dir": "~nobody-at-all/x"}, "LOADTRIM_STATE_DIR"),
        ({"username": "a", "password": "secret\udcff"}, "LOADTRIM_PASSWORD"),
        ({"prefix": "a/#"}, "LOADTRIM_PREFIX"),
        ({"password": "secret"}, "needs LOADTRIM_USERNAME"),
        ({"ca_file": "ca.pem"}, "must be mqtts"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(values, message):
    with pytest.raises(SettingsError, match=message) as caught:
        load_settings(**values)
    assert "secret" not in str(caught.value)


def test_a_misspelt_setting_in_a_file_is_refused():
    Path("loadtrim.toml").write_text('brokr = "mqtt://127.0.0.1"')
    with pytest.raises(SettingsError, match="did you mean broker"):
        load_settings()


@pytest.mark.parametrize("style", ["text", "json"])
def test_a_log_record_is_one_printable_line(capsys, monkeypatch, style):
    monkeypatch.setattr(logging.root, "handlers", [])
    log_to_stderr(load_settings(log_format=style))
    forged = "a\nerror forged\x1b[2J\x9b\u202e"
    logging.error("%s", forged, exc_info=ValueError(forged))
    line = capsys.readouterr().err.removesuffix("\n")
    assert line.isprintable()
    assert style == "text" or json.loads(line)["message"] == forged


def test_a_user_with_no_home_has_a_state_folder_all_the_same(monkeypatch):
    def nobody(_):
        raise KeyError

    for name in ("HOME", "XDG_STATE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", nobody)
    assert str(load_settings().state_dir) == "/var/lib/loadtrim"
