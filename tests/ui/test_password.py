import asyncio

import pytest

from hetconv.ui.shell.access import password as module
from hetconv.ui.shell.access.password import Password, Role, lasting_secret
from hetconv.ui.shell.address import answers_to, own_names
from tests.ui.loops import run_async

SECRET = b"s" * 32


def test_a_pass_needs_the_same_password_and_secret():
    shown = Password("café au lait", SECRET).new_pass()
    assert Password("cafe\u0301 au lait", SECRET).accepts(shown)
    assert not Password("another one", SECRET).accepts(shown)
    assert not Password("café au lait", b"t" * 32).accepts(shown)


@pytest.mark.parametrize("damage", [lambda _: "", lambda p: "9" + p, lambda p: p[:-1], lambda p: "é" + p])
def test_a_changed_pass_is_refused(damage):
    password = Password("the password", SECRET)
    assert not password.accepts(damage(password.new_pass()))


def test_the_signature_tells_the_role():
    earlier = Password("the password", SECRET).new_pass()
    password = Password("the password", SECRET, lead="the lead's")
    leads = password.new_pass(Role.LEAD)
    assert [password.role_of(shown) for shown in (earlier, leads)] == [Role.ANNOTATOR, Role.LEAD]
    changed = Password("the password", SECRET, lead="another lead's")
    assert [changed.role_of(shown) for shown in (earlier, leads)] == [Role.ANNOTATOR, None]


def test_the_teams_password_does_not_shorten_the_pauses_for_the_leads(monkeypatch):
    pauses = []

    async def pause(seconds):
        pauses.append(seconds)

    async def guess_in_turn():
        return [await password.role_for(text) for text in ("a", "the password", "b", "the lead's", "c")]

    monkeypatch.setattr(asyncio, "sleep", pause)
    password = Password("the password", SECRET, lead="the lead's")
    assert run_async(guess_in_turn()) == [None, Role.ANNOTATOR, None, Role.LEAD, None]
    assert pauses == [0.5, 1.0, 0.5]


def test_a_pass_expires(monkeypatch):
    monkeypatch.setattr(module, "PASS_SECONDS", -1)
    password = Password("the password", SECRET)
    assert not password.accepts(password.new_pass())


def test_an_ended_pass_stays_ended_also_if_that_cannot_be_written_down(tmp_path):
    def start():
        return Password("the password", lasting_secret(tmp_path), tmp_path)

    server = start()
    mine, yours = server.new_pass(), server.new_pass()
    server.end(mine)
    assert [one.accepts(shown) for one in (server, start()) for shown in (mine, yours)] == [False, True] * 2
    (tmp_path / ".signed-out").unlink()
    (tmp_path / ".signed-out").mkdir()
    server.end(yours)
    assert not server.accepts(yours) and not start().accepts(yours)


def test_guesses_wait_in_one_line_with_growing_pauses(monkeypatch):
    events, real_sleep = [], asyncio.sleep

    async def pause(seconds):
        events.append(seconds)
        await real_sleep(0)
        events.append("over")

    async def guess(text):
        events.append(bool(await password.role_for(text)))

    async def all_at_once():
        await asyncio.gather(*map(guess, ["a", "b", "the password", "c"]))

    monkeypatch.setattr(asyncio, "sleep", pause)
    password = Password("the password", SECRET)
    run_async(all_at_once())
    assert events == [0.5, "over", False, 1.0, "over", False, True, 0.5, "over", False]


def test_the_secret_is_kept_per_folder(tmp_path):
    assert lasting_secret(tmp_path / "a") == lasting_secret(tmp_path / "a") != lasting_secret(tmp_path / "b")


@pytest.mark.parametrize(
    ("header", "answered"),
    [
        ("localhost:8501", True),
        ("[::1]:8501", True),
        ("192.0.2.1", True),
        ("TREES.example.:443", True),
        ("trees.example.elsewhere.example", False),
        ("127.0.0.1.example", False),
        ("[", False),
        ("", False),
    ],
)
def test_host_names(header, answered):
    assert answers_to(header, own_names("127.0.0.1", ["Trees.example"])) is answered
