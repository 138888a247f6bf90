"""Where the dashboard's scripts and data lie, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = _PACKAGE / "_dashboard"

DASHBOARD_DIR = _INSTALLED if _INSTALLED.is_dir() else _PACKAGE.parent
DATA_DIR = DASHBOARD_DIR / "data"
