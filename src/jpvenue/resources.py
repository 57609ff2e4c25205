"""Finds the repository's `config`, `examples` and `spec` folders, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]

CONFIG = _ROOT / "config"
SPEC = _ROOT / "spec"
EXAMPLE_CONFIG = CONFIG / "venue.yaml"
PLANS = CONFIG / "plans"
ORDER_SYSTEM = _ROOT / "examples" / "order_system"


def installed_version(distribution: str = "jpvenue") -> str:
    """Raises ModuleNotFoundError if it is not installed."""
    from importlib.metadata import version  # slow to load, and seldom needed

    return version(distribution)
