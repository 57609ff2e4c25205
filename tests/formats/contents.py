"""All that a data folder has to tell."""

import hashlib
from collections import Counter
from typing import get_args

from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade import reports
from jpvenue.posttrade.history import History
from jpvenue.posttrade.request import ReportName, Request


def contents(data):
    with JournalReader(data) as journal:
        everything, history = journal.held(), History(journal)
        steps = [step for _, batch in journal.steps(everything) for step in batch]
        traffic = [each.data for _, batch in journal.traffic(everything) for each in batch]
        found = {
            "commands": Counter(step.command.__struct_config__.tag for step in steps),
            "events": Counter(e.__struct_config__.tag for step in steps for e in step.events),
            "traffic": [len(traffic), hashlib.sha256(b"".join(traffic)).hexdigest()],
        }
        for day in history.days:
            for name in get_args(ReportName):
                for title, table in reports.build(history, Request(name, day)).tables.items():
                    if table.rows:
                        found[f"{day} {name} {title}"] = list(table.records())
    return found


def views(venue):
    """What a running venue shows of its orders, trades and instruments."""
    found = {verb: venue.ctl(verb) for verb in ("orders", "trades", "obligations")}
    for row in venue.ctl("instruments"):
        for verb in ("instrument", "book"):
            shown = venue.ctl(verb, symbol=row["symbol"], market=row["market"])
            found[f"{verb} {row['symbol']} {row['market']}"] = shown
    return found
