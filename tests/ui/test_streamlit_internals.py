"""What we use of Streamlit's insides is in one module, and the installed release has it all."""

import re
import tomllib
from pathlib import Path

import streamlit
from streamlit import config, net_util
from streamlit.runtime import Runtime
from streamlit.runtime.pages_manager import PagesManager

from hetconv.ui.shell import server, streamlit_internals
from hetconv.ui.shell.streamlit_internals import PAGE_PARTS, UNSTABLE_SETTINGS

CHECKOUT = Path(__file__).parents[2]


def sources(*suffixes):
    paths = [CHECKOUT / "app.py", *(CHECKOUT / "hetconv").rglob("*"), *(CHECKOUT / "pages").iterdir()]
    return {
        path: path.read_text(encoding="utf-8")
        for path in paths
        if path.suffix in suffixes and path != Path(streamlit_internals.__file__)
    }


def dotted(table, prefix=""):
    for key, value in table.items():
        yield from dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]


def test_no_other_module_reaches_inside():
    inside = re.compile(r"(from|import) streamlit(\.(?!typing\b)| import)|\bst\.(_|runtime|experimental)")
    assert [path for path, text in sources(".py").items() if inside.search(text)] == []


def test_what_we_replace_or_call_late_exists():
    # Setting a name that Streamlit no longer reads would fail silently.
    assert {"get_external_ip", "get_internal_ip"} <= set(vars(net_util))
    assert "uses_pages_directory" in vars(PagesManager)
    assert callable(Runtime.is_active_session)


def test_our_options_exist_and_the_unstable_ones_are_listed():
    in_file = tomllib.loads((CHECKOUT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    options = [config._config_options_template[key] for key in {*server._SETTINGS, *dotted(in_file)}]
    assert not [option.key for option in options if option.deprecated]
    unstable = {
        option.key
        for option in options
        if option.visibility == "hidden" or "experimental" in option.description.lower()
    }
    assert unstable == set(UNSTABLE_SETTINGS)


def test_the_parts_of_the_page_that_we_name_are_listed_and_exist():
    part = re.compile(r"""(?<=[."'])st[A-Z]\w+|data-test-[\w-]+|data-baseweb|st-emotion""")
    named = {name for text in sources(".py", ".css", ".js", ".html").values() for name in part.findall(text)}
    assert named <= set(PAGE_PARTS)
    scripts = b"".join(map(Path.read_bytes, (Path(streamlit.__file__).parent / "static").rglob("*.js")))
    assert [name for name in PAGE_PARTS if not re.search(rf"{name}\b".encode(), scripts)] == []
