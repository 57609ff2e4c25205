"""A user's config file, made fit for a throwaway venue."""

from collections.abc import Container
from pathlib import Path
from typing import Any, get_args

from msgspec import structs, to_builtins

from jpvenue.config.list_file import anchored
from jpvenue.config.load import load_config
from jpvenue.core.reference import Instrument
from jpvenue.core.units import Price, price_text
from jpvenue.inputs.mistakes import Warn
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.yaml_tree import read_yaml

# It has its own clock, and must neither join a cluster nor feed a network.
_LEFT_OUT = ("clock", "durability", "replication", "mold")
_OF_ACCESS = ("listen", "tls", "allow", "password", "password_env", "password_file")


def empty_config() -> dict[str, Any]:
    """In place of what the fixture would otherwise take from the packaged example."""
    return {"fees": {}, "participants": [], "sessions": [], "instruments": []}


def as_it_listens(path: Path, warn: Warn) -> dict[str, Any]:
    """On the file's own ports, with its passwords, for a client that is set up for them."""
    loaded, config = load_config(path, warn), _keys(path)
    config["listen"] = {"host": loaded.listen.host, **loaded.listen.ports(), "http": 0}
    if (tls := loaded.tls) is not None:
        config["tls"] = {
            "certificate": tls.certificate,
            "key": tls.key.resolve(),
            "ports": tls.ports,
        }
    for session in config["sessions"]:
        if session.get("password_file"):
            session["password_file"] = (path.parent / session["password_file"]).resolve()
    return config


def on_loopback(path: Path, symbols: Container[str], warn: Warn) -> dict[str, Any]:
    """On free ports, with no secret in it, and with just these symbols, on empty books."""
    listed = [
        _quiet(spec) for spec in load_config(path, warn).instruments if spec.symbol in symbols
    ]
    config = _without(_keys(path), _OF_ACCESS)
    sessions = [_without(each, _OF_ACCESS) for each in config["sessions"]]
    return config | {"sessions": sessions, "instruments": listed}


def _quiet(spec: Instrument) -> dict[str, Any]:
    """Its keys, as a file has them."""
    keys = {}
    for each in structs.fields(Instrument):
        if each.name != "liquidity" and (value := getattr(spec, each.name)) != each.default:
            is_a_price = Price in get_args(each.type)
            keys[each.name] = price_text(value) if is_a_price else to_builtins(value)
    return keys


def _keys(path: Path) -> dict[str, Any]:
    config = empty_config() | _without(read_yaml(path), _LEFT_OUT)
    config["instruments"] = anchored(config["instruments"], path.parent)
    return config | {"sessions": [_without(each, ()) for each in config["sessions"]]}


def _without(node: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    spelt = {keyword(key): value for key, value in node.items() if value is not None}
    return {key: value for key, value in spelt.items() if key not in keys}
