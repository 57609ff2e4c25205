"""The venue's side of TLS."""

import ssl

from jpvenue.config.schema import Config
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
