import getpass
import os
import socket
import sys
from types import SimpleNamespace

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from hetconv.cli.commands import ui as command
from hetconv.cli.main import main
from hetconv.errors import HetconvError
from hetconv.ui.shell import address, server
from hetconv.ui.shell.site import SITE
from hetconv.workspace.store.folder import ProjectFolder
from tests.ui.loops import run_async


@pytest.fixture
def served(monkeypatch, tmp_path):
    """What the command would have served."""
    calls = []
    monkeypatch.setenv("HETCONV_PROJECTS", str(tmp_path / "projects"))
    for variable in ("HETCONV_PASSWORD", "HETCONV_LEAD_PASSWORD"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(
        server,
        "serve",
        lambda host, port, **rest: calls.append(SimpleNamespace(host=host, port=port, **rest)),
    )
    return calls


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.fixture
def no_listening(monkeypatch):
    monkeypatch.setattr(command, "choose_port", lambda host, port: 8501)


@pytest.fixture
def typed(monkeypatch):
    """What a user at a terminal will answer to the prompts."""
    answers = []
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr(getpass, "getpass", lambda prompt: answers.pop(0))
    return answers


@pytest.mark.parametrize(
    "option",
    [
        "--host=0.0.0.0",
        "--host=::",
        "--host=",
        "--host=192.0.2.1",
        "--host=127.0.0.1.example",
        "--allow-host=a.example",
    ],
)
def test_a_server_for_others_needs_a_password(option, served, no_listening, capsys):
    assert main(["ui", option]) == 1
    assert "needs a password" in capsys.readouterr().err
    assert served == []


def test_the_password_comes_from_the_environment_and_leaves_it(served, no_listening, monkeypatch):
    monkeypatch.setenv("HETCONV_PASSWORD", "long enough")
    assert main(["ui", "--host", "192.0.2.1", "--allow-host", "trees.example"]) == 0
    assert run_async(served[0].password.role_for("long enough"))
    assert "trees.example" in served[0].names
    assert "HETCONV_PASSWORD" not in os.environ


def test_the_password_is_asked_for(served, no_listening, typed):
    typed += ["long enough", "long enough", ""]
    assert main(["ui", "--host", "192.0.2.1"]) == 0
    assert run_async(served[0].password.role_for("long enough"))


def test_the_leads_password_is_asked_for_or_comes_from_the_environment(
    served, no_listening, typed, monkeypatch
):
    typed += ["long enough"] * 2 + ["for the lead"] * 2 + ["long enough"] * 2
    assert main(["ui", "--host", "192.0.2.1"]) == 0
    monkeypatch.setenv("HETCONV_LEAD_PASSWORD", "for the lead")
    assert main(["ui"]) == 0
    assert "HETCONV_LEAD_PASSWORD" not in os.environ
    monkeypatch.setenv("HETCONV_PASSWORD", "long enough")
    assert main(["ui"]) == 0
    assert [call.password.has_lead for call in served] == [True, True, False]
    assert [run_async(call.password.role_for("for the lead")) for call in served[:2]] == ["lead"] * 2


def test_a_leads_password_alone_starts_nothing(served, monkeypatch, capsys):
    monkeypatch.setenv("HETCONV_LEAD_PASSWORD", "for the lead")
    assert main(["ui"]) == 1
    assert "needs one for the rest of the team" in capsys.readouterr().err
    assert served == []


@pytest.mark.parametrize(
    ("answers", "complaint"),
    [
        (["", ""], "at least 8"),
        (["short"] * 2, "at least 8"),
        (["one password", "another"], "differ"),
        (["one password"] * 2 + ["short"] * 2, "lead's password must have at least 8"),
        (["café au lait"] * 2 + ["cafe\u0301 au lait"] * 2, "must differ from the team's"),
    ],
)
def test_a_bad_answer_starts_nothing(answers, complaint, served, no_listening, typed, capsys):
    typed += answers
    assert main(["ui", "--host", "192.0.2.1"]) == 1
    assert complaint in capsys.readouterr().err
    assert served == []


def test_a_named_project_hides_its_neighbours(served, tmp_path):
    folder = ProjectFolder(tmp_path)
    mine, _ = folder.create("Mine"), folder.create("Other")
    assert main(["ui", str(mine.path)]) == 0
    assert SITE.names() == ["Mine"]
    with pytest.raises(HetconvError):
        SITE.open("Other")
    assert main(["ui", str(tmp_path)]) == 0
    assert SITE.names() == ["Mine", "Other"]


def test_a_missing_project_is_named(served, capsys):
    assert main(["ui", "nowhere.hetconv"]) == 1
    assert "nowhere.hetconv: there is no such" in capsys.readouterr().err


def test_a_busy_port_is_named(served, busy_port, capsys):
    assert main(["ui", "--port", str(busy_port)]) == 1
    assert f"Port {busy_port} is in use" in capsys.readouterr().err
    assert served == []


def test_a_busy_default_port_is_passed_over(served, busy_port, monkeypatch):
    monkeypatch.setattr(address, "DEFAULT_PORT", busy_port)
    assert main(["ui"]) == 0
    [call] = served
    assert (call.host, call.password) == ("127.0.0.1", None)
    assert call.port > busy_port


@pytest.mark.parametrize("port", ["0", "65536", "http"])
def test_impossible_ports(port, served, capsys):
    with pytest.raises(SystemExit):
        main(["ui", "--port", port])
    assert "is not a port" in capsys.readouterr().err


def test_a_foreign_origin_causes_no_address_lookup(monkeypatch):
    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("it looked up an address"))
    server.forbid_address_lookups()
    assert not is_url_from_allowed_origins("http://elsewhere.example")
