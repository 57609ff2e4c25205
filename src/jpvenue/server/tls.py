"""The venue's side of TLS."""

import ssl

from jpvenue.config.schema import Config, Replication
from jpvenue.errors import UsageError


def contexts(config: Config) -> dict[str, ssl.SSLContext]:
    """By the name of each port that has TLS."""
    if (tls := config.tls) is None:
        return {}
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        context.load_cert_chain(tls.certificate, tls.key, password="")
    except OSError as error:
        raise UsageError(
            f"tls: {tls.certificate} and {tls.key} must be a PEM certificate and its "
            f"unencrypted key: {error.strerror}"
        ) from None
    return {name: context for name in config.listen.tcp_ports() if name in (tls.ports or [name])}


def nats_context(config: Replication) -> ssl.SSLContext | None:
    """None leaves it to the servers' addresses, and to the system's certificates."""
    try:
        return ssl.create_default_context(cafile=config.ca_file) if config.ca_file else None
    except OSError as error:
        raise UsageError(
            f"replication.ca_file: {config.ca_file} is not a readable PEM certificate "
            f"({error.strerror})"
        ) from None
