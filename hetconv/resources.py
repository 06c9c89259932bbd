"""Where the app, its pages and the sample are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "bundled"
_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent

APP_SCRIPT = _ROOT / "app.py"
PAGES = _ROOT / "pages"
SAMPLE_DATA = _ROOT / "sample_data"
