"""What is stored in place of a password."""

import hashlib
import hmac
import secrets
from typing import Self

from msgspec import Struct

# A Logon is checked on the venue's one thread, so this is set to take about 10 ms.
_COST = 2**12


class PasswordHash(Struct, dict=True):
    """Salted scrypt."""

    salt: bytes
    cost: int
    digest: bytes

    @classmethod
    def of(cls, password: bytes) -> Self:
        salt = secrets.token_bytes(16)
        return cls(salt, _COST, _scrypt(password, salt, _COST))

    def matches(self, password: bytes) -> bool:
        """Once it has seen the right one, wrong guesses cost the venue nothing more."""
        if (known := vars(self).get("known")) is not None:
            return hmac.compare_digest(password, known)
        if is_right := hmac.compare_digest(_scrypt(password, self.salt, self.cost), self.digest):
            vars(self)["known"] = password
        return is_right


def _scrypt(password: bytes, salt: bytes, cost: int) -> bytes:
    return hashlib.scrypt(password, salt=salt, n=cost, r=8, p=1, dklen=32)
