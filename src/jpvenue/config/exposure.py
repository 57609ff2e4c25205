"""Secrets, and what a venue must have before it listens beyond this machine."""

import os
from collections.abc import Sequence
from ipaddress import ip_address
from pathlib import Path

from msgspec import structs

from jpvenue.config.schema import Config, Network, Session
from jpvenue.inputs.files import read_text

_EXAMPLE_PASSWORD = "secret"


def with_password(session: Session, folder: Path) -> Session:
    """Raises ValueError if its source is missing, or the password does not suit the protocol."""
    if session.password_env is not None:
        password = os.environ.get(session.password_env, "")
        source = f"the environment variable {session.password_env}"
    elif session.password_file is not None:
        password = read_text(folder / session.password_file).rstrip("\n")
        source = str(session.password_file)
    else:
        return session
    if not password:
        raise ValueError(f"{source} must hold {session.id}'s password")
    keys = structs.asdict(session)
    keys.update(password=password, password_env=None, password_file=None)
    return Session(**keys)


def is_exposed(config: Config) -> bool:
    return config.listen.host != "localhost" and not ip_address(config.listen.host).is_loopback


def secured(session: Session, config: Config, folder: Path) -> Session:
    """With its password. Raises ValueError if it may not be offered on the config's address."""
    session = with_password(session, folder)
    if is_exposed(config):
        beyond = f"{config.listen.host} is not loopback, so {session.id}"
        if (session.password or "").lower() == _EXAMPLE_PASSWORD:
            raise ValueError(f"{beyond} must not have the example's password")
        if session.password is None and not restricts(session.allow):
            raise ValueError(f"{beyond} needs a password or an `allow` list")
    return session


def restricts(networks: Sequence[Network]) -> bool:
    return bool(networks) and all(network.prefixlen for network in networks)


def allows(networks: Sequence[Network], host: str) -> bool:
    """An empty list allows everyone."""
    try:
        return not networks or any(ip_address(host) in network for network in networks)
    except ValueError:
        return False
