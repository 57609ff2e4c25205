"""Edits that an operator might make to the example config."""

import random
from copy import deepcopy
from datetime import date, timedelta
from typing import Any


def edited(config: dict[str, Any], chance: random.Random, today: date) -> dict[str, Any]:
    """Each passes `check`. The lists come in a new order."""
    config = deepcopy(config)
    share = chance.choice([each for each in config["instruments"] if each["market"] != "start"])
    match chance.randrange(6):
        case 0:
            _change_who_clears(config["participants"], chance)
        case 1:
            share.update(
                reference_price=chance.choice([1, 500, 10**8]), lot=chance.choice([1, 100])
            )
        case 2:
            twin = share | {"market": "pts" if share["market"] == "exchange" else "exchange"}
            places = {(each["symbol"], each["market"]) for each in config["instruments"]}
            config["instruments"] += [twin] * ((twin["symbol"], twin["market"]) not in places)
        case 3:
            key = chance.choice(["closures", "extra_days"])
            config["calendar"] = {key: [str(today + timedelta(chance.randint(-3, 5)))]}
        case 4:
            share["liquidity"] = chance.choice([True, False])
        case 5:
            session = chance.choice([s for s in config["sessions"] if s["protocol"] == "fix"])
            session["fix_version"] = chance.choice(["4.2", "4.4", "5.0SP2"])
    for name in ("participants", "sessions", "instruments"):
        chance.shuffle(config[name])
    return config


def _change_who_clears(participants: list[dict[str, Any]], chance: random.Random) -> None:
    clearers = [each["id"] for each in chance.sample(participants, chance.randint(1, 2))]
    for each in participants:
        each["clears_through"] = None if each["id"] in clearers else chance.choice(clearers)
