import socket

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from hetconv.cli.main import main
from hetconv.ui import address, server


@pytest.fixture
def served(monkeypatch):
    """The hosts and ports that the command would have served on."""
    calls = []
    monkeypatch.setattr(server, "serve", lambda host, port, **_: calls.append((host, port)))
    return calls


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "127.0.0.1.example"])
def test_other_hosts_are_refused(host, served, monkeypatch, capsys):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it tried to listen"))
    assert main(["ui", "--host", host]) == 1
    assert "this computer only" in capsys.readouterr().err
    assert served == []


def test_a_busy_port_is_named(served, busy_port, capsys):
    assert main(["ui", "--port", str(busy_port)]) == 1
    assert f"Port {busy_port} is in use" in capsys.readouterr().err
    assert served == []


def test_a_busy_default_port_is_passed_over(served, busy_port, monkeypatch):
    monkeypatch.setattr(address, "DEFAULT_PORT", busy_port)
    assert main(["ui"]) == 0
    [(host, port)] = served
    assert host == "127.0.0.1"
    assert port > busy_port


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
