"""QuickFIX's settings object, from plain mappings."""

from collections.abc import Iterable, Mapping
from typing import Any

import quickfix


def session_settings(
    defaults: Mapping[str, object], sessions: Iterable[tuple[Any, Mapping[str, object]]]
) -> Any:
    """Each session is its SessionID, and the settings that are its own."""
    settings = quickfix.SessionSettings()
    settings.set(_dictionary(defaults))
    for session_id, own in sessions:
        settings.set(session_id, _dictionary(own))
    return settings


def _dictionary(values: Mapping[str, object]) -> Any:
    dictionary = quickfix.Dictionary()
    for key, value in values.items():
        dictionary.setString(key, str(value))
    return dictionary
