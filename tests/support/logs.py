"""Searches a data folder in process."""

from jpvenue.journal.reader import JournalReader
from jpvenue.logs.query import Query
from jpvenue.logs.search import Search


def search(data, *more, **query):
    with JournalReader(data) as reader:
        return [entry.as_json() for entry in Search(reader, Query(**query), *more).entries()]


def column(entries, *keys):
    return [tuple(entry[key] for key in keys) for entry in entries]
