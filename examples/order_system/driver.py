"""Runs the example order system, and stands for its user in `jpvenue certify`.

    jpvenue init kit
    jpvenue serve --config kit/venue.yaml
    jpvenue certify BROKER1 --driver "python kit/order_system/driver.py kit/initiator.cfg BROKER1"

It reads one line of JSON at a time, and answers each with one. A driver for your own order system
would pass each instruction to that system's API, in whatever language suits.
"""

import json
import sys

import quickfix as fix
from order_system import OrderSystem

BEGIN_STRINGS = ("FIX.4.2", "FIX.4.4", "FIXT.1.1")
HEARTBEAT_SECONDS = 2  # in place of the file's HeartBtInt, so that a plan soon sees a heartbeat


def carry_out(system: OrderSystem, do: str, id: str, **details: object) -> dict[str, object]:
    if do == "state":
        return system.state(id)
    action = {"order": system.enter, "replace": system.replace, "cancel": system.cancel}.get(do)
    if action is None:
        return {"skip": True}
    action(id, **details)
    return {}


def settings_of(path: str, sender: str) -> tuple[fix.SessionID, fix.SessionSettings]:
    """One session, out of all that the file has."""
    everyone, own = fix.SessionSettings(path), fix.SessionSettings()
    target = everyone.get().getString("TargetCompID")
    candidates = [fix.SessionID(each, sender, target) for each in BEGIN_STRINGS]
    session = next(filter(everyone.has, candidates), candidates[0])
    keys = everyone.get(session)
    keys.setInt("HeartBtInt", HEARTBEAT_SECONDS)
    own.set(session, keys)
    return session, own


def main(path: str, sender: str) -> None:
    session, settings = settings_of(path, sender)
    system, store = OrderSystem(session), fix.FileStoreFactory(settings)
    initiator = fix.ThreadedSocketInitiator(system, store, settings)
    initiator.start()
    try:
        for line in sys.stdin:
            print(json.dumps(carry_out(system, **json.loads(line))), flush=True)
    finally:
        initiator.stop()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except fix.ConfigError as error:
        sys.exit(f"Cannot start {sys.argv[2]} from {sys.argv[1]}. {error}")
