"""What can be said of encoders without loading one."""

from importlib.util import find_spec

from hetconv.errors import HetconvError

#: It covers a hundred languages, has an open licence, and runs on a laptop.
DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"
#: Those that the pages offer, with what each is for.
OFFERED = {DEFAULT_ENCODER: "100 languages, 1.1 GB", "FacebookAI/roberta-base": "English, 0.5 GB"}
HOW_TO_INSTALL = (
    "An encoder needs PyTorch and Transformers. Install them with: pip install 'hetconv[encoder]'"
)


def is_installed() -> bool:
    return all(find_spec(name) for name in ("torch", "transformers"))


def check_installed() -> None:
    if not is_installed():
        raise HetconvError(HOW_TO_INSTALL)
