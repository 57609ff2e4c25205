"""Streams that are purged, lost, trimmed, full or wrongly made. One NATS server is enough."""

import asyncio
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import closing, contextmanager, suppress

import pytest
from nats.aio.client import Client
from nats.js.api import StreamConfig

from jpvenue.config.schema import Replication
from jpvenue.journal.reader import JournalReader
from jpvenue.replication import settings
from jpvenue.replication.connection import connect
from jpvenue.replication.membership import Membership
from jpvenue.replication.stream import Gone
from jpvenue.server.node import first_of
from jpvenue.testing import UsageError, Venue, VenueError
from scripts.drill.cluster import SERVER, STREAM, Cluster
from scripts.drill.health import health, wait_for
from tests.support.patches import CORRECTED_RULES, patch_venues
from tests.support.wire import ORDER, PTS, certificate, drop, eventually, jpvenue

SUBJECT = f"jpvenue.{STREAM}"
pytestmark = pytest.mark.skipif(SERVER is None, reason="nats-server is not on the PATH")


@pytest.fixture
def cluster():
    with Cluster(1) as cluster:
        yield cluster


def paired(cluster, **keys):
    return PTS | {"replication": cluster.config["replication"] | {"lease_seconds": 1.5} | keys}


def order(venue, side="buy"):
    with venue.fix("A") as client:
        return client.order("7203", side, 100, 2400)


def last_order(venue):
    """Returns its client once no more batches are to come. One records the report's delivery."""
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    with JournalReader(venue.data) as journal:
        eventually(lambda: not journal.position("fix:A").unwritten)
    return client


@contextmanager
def serving(venue):
    """For one that may never get ready."""
    command = ["serve", "--config", venue._write_config(), "--data", venue.data]
    with subprocess.Popen([sys.executable, "-m", "jpvenue", *command]) as process:
        try:
            yield
        finally:
            process.terminate()


def reason(venue, awaited):
    """From its health, once that has this text."""
    return eventually(lambda: awaited in (text := health(venue).get("reason", "")) and text)


def make_stream(cluster, **keys):
    keys = {"name": STREAM, "subjects": [SUBJECT]} | keys
    cluster.administer(lambda jetstream: jetstream.add_stream(StreamConfig(**keys)))


def test_after_a_purge_only_the_good_copy_goes_on(cluster):
    with Venue(paired(cluster)) as good, Venue(good.config) as stale:
        stale.stop()
        last_order(good)
        assert len(good.ctl("orders")) == 1  # it is idle now, so the kill cuts no write short
        good.kill()
        cluster.purge()
        with pytest.raises(VenueError, match=r"may lack orders.*Keep every data folder"):
            stale.start()
        good.start()
        assert len(good.ctl("orders")) == 1
        with pytest.raises(VenueError, match="fresh `jpvenue backup` of the primary"):
            stale.start()


def test_a_copy_with_more_than_the_stream_is_never_told_to_go(cluster):
    with Venue(paired(cluster)) as good, Venue(good.config) as stale:
        stale.stop()
        order(good)
        good.stop()
        cluster.delete()
        for venue in (good, stale):
            with serving(venue):
                assert re.search("is not there to ask.*jpvenue promote", reason(venue, "lack"))
        assert jpvenue("promote", "--data", stale.data).returncode == 0  # the wrong one
        stale.start()
        with pytest.raises(VenueError, match="Keep this folder, since it may be the only copy"):
            good.start()
        stale.stop()
        assert jpvenue("promote", "--data", good.data).returncode == 0
        good.config |= paired(cluster, stream="SECOND")
        good.start()
        assert len(good.ctl("orders")) == 1


def test_after_a_lost_stream_the_first_venue_waits_for_the_second(cluster):
    with Venue(paired(cluster)) as good, Venue(good.config) as stale:
        stale.stop()
        order(good)
        good.stop()
        jpvenue("backup", (old := Venue(good.config)).data, "--data", stale.data, check=True)
        cluster.delete()
        with serving(old):
            reason(old, "the last primary is not there to ask")
        with serving(good):
            reason(good, "is not there to ask")
            newcomer = Venue(good.config)
            with pytest.raises(VenueError, match="batches, and this one 0"):
                newcomer.start()
        with pytest.raises(VenueError, match="batches, and this one 0"), newcomer:
            pass  # it remembers the better copy


def test_a_stream_that_nats_has_rolled_back_does_not_vouch_for_a_stale_copy(cluster, tmp_path):
    with Venue(paired(cluster)) as good, Venue(good.config) as stale:
        stale.stop()
        shutil.copytree(cluster.store(0), tmp_path / "earlier")
        order(good)
        good.kill()
        cluster.kill(0)
        shutil.rmtree(cluster.store(0))
        shutil.copytree(tmp_path / "earlier", cluster.store(0))
        with serving(good), serving(stale):
            for venue in (good, stale):
                reason(venue, "no NATS server has let")
            cluster.start(0)
            eventually(lambda: not health(good))
        with pytest.raises(VenueError, match="may lack orders: the copy at"):
            stale.start()


def test_a_plain_copy_of_a_folder_is_a_standby_of_its_own_and_can_be_forgotten(cluster):
    with Venue(paired(cluster)) as primary:
        primary.stop()
        shutil.copytree(primary.data, (copy := Venue(primary.config)).data)
        primary.start()
        with Venue(primary.config) as standby:
            with copy:
                [twin] = eventually(
                    lambda: [s for s in primary.ctl("standbys") if str(copy.data) in s["place"]]
                )
            primary.ctl("forget-standby", twin["id"])
            primary.stop()
            wait_for(standby, role="primary")
            assert twin["id"] not in [each["id"] for each in standby.ctl("standbys")]


def test_a_primary_that_wakes_to_another_stream_of_the_same_length_steps_down(cluster, tmp_path):
    async def wake():
        config = Replication(servers=tuple(cluster.servers), replicas=1)
        with closing(Membership(tmp_path)) as membership:
            async with connect(config, None, membership, print) as link:
                await link.stream.create_if_missing()
                link.stream.led = (await link.stream.extent()).identity
                await asyncio.to_thread(cluster.delete)
                await link.stream.create_if_missing()
                await link.stream.ends_at(0)

    with pytest.raises(Gone, match="has been made again"):
        asyncio.run(wake())


def test_a_stream_that_is_made_again_is_rejoined(cluster):
    with Venue(paired(cluster)) as first, Venue(first.config) as second:
        drop(first, last_order(first))
        before = health(second)["stream"]
        eventually(lambda: first.ctl("standbys")[0]["behind"] == 0)
        cluster.delete()
        eventually(lambda: health(second).get("stream") not in (None, before))
        primary = eventually(
            lambda: next((v for v in (first, second) if health(v).get("role") == "primary"), None)
        )
        standby = first if primary is second else second
        wait_for(standby, role="standby", status="ok")
        order(primary)
        primary.kill()
        wait_for(standby, role="primary")
        assert len(standby.ctl("orders")) == 2


@pytest.mark.parametrize("has_missed_orders", [False, True])
def test_a_standby_that_says_ok_after_a_purge_can_take_over(cluster, has_missed_orders):
    with Venue(paired(cluster)) as primary, Venue(primary.config) as standby:
        eventually(lambda: primary.ctl("standbys")[0]["behind"] == 0)
        os.kill(pid := standby.pid, signal.SIGSTOP)
        try:
            if has_missed_orders:
                order(primary)
            cluster.purge()
        finally:
            os.kill(pid, signal.SIGCONT)
        if has_missed_orders:
            eventually(lambda: not standby.is_running)
            assert "was trimmed, purged or never written" in standby.errors()
            return
        wait_for(standby, status="ok", behind=0)
        primary.kill()
        wait_for(standby, role="primary")


def test_a_standby_checks_its_config_and_may_have_other_rules(cluster, monkeypatch, tmp_path):
    with Venue(paired(cluster)) as primary:
        patch_venues(monkeypatch, tmp_path, CORRECTED_RULES)
        with Venue(primary.config | {"sessions": PTS["sessions"][1:]}) as standby:
            order(primary, "short")
            wait_for(standby, status="stalled")
            assert "the session A has 1 open orders" in health(standby)["reason"]
            primary.stop()
            eventually(lambda: "does not fit the data" in standby.errors())
            assert health(standby)["role"] == "standby"
            standby.config = primary.config
            standby._write_config()
            os.kill(standby.pid, signal.SIGHUP)
            wait_for(standby, role="primary")
            assert [each["side"] for each in standby.ctl("orders")] == ["short"]


def test_an_idle_primary_adds_nothing_and_the_stream_is_trimmed_behind_the_standby(cluster):
    with Venue(paired(cluster, keep_hours="0.00001")) as primary:
        order(primary)
        eventually(lambda: cluster.state().messages == 1)
        last = cluster.state().last_seq
        with pytest.raises(VenueError, match="fresh `jpvenue backup`"), Venue(primary.config):
            pass
        primary.ctl("forget-standby", primary.ctl("standbys")[0]["id"])
        assert cluster.state().last_seq == last + 1  # the note of that verb

        standby = Venue(primary.config)
        jpvenue("backup", standby.data, "--data", primary.data, check=True)
        with standby:
            standby.stop()
            order(primary)
            eventually(lambda: "is away, and still needs it" in primary.errors())
            standby.start()
            eventually(lambda: cluster.state().messages == 1)
            primary.kill()
            wait_for(standby, role="primary")
            assert len(standby.ctl("orders")) == 2


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"storage": "memory"}, "storage must be file"),
        ({"max_age": 60}, "max_age must be 0"),
        ({"max_bytes": 10**6, "discard": "old"}, "discard must be new"),
        ({"max_msgs_per_subject": 5}, "max_msgs_per_subject"),
        ({"retention": "workqueue"}, "retention must be limits"),
        ({"subjects": ["other"]}, f"subjects must have {SUBJECT}"),
        ({"no_ack": True}, "no_ack"),
    ],
)
def test_a_setting_that_could_lose_messages_is_named(cluster, keys, named):
    make_stream(cluster, **keys)
    found = cluster.administer(lambda jetstream: jetstream.stream_info(STREAM)).config
    [objection] = settings.objections(found, SUBJECT)
    assert named in objection


def test_a_stream_made_beforehand_is_refused_or_works_until_it_is_full(cluster):
    make_stream(cluster, storage="memory")
    with pytest.raises(UsageError, match="storage must be file"), Venue(paired(cluster)):
        pass
    cluster.delete()
    make_stream(cluster, discard="new", max_bytes=100_000, max_msg_size=3000)  # no allow_direct
    with Venue(paired(cluster)) as primary, Venue(primary.config) as standby:
        order(primary)
        eventually(lambda: primary.ctl("standbys")[0]["behind"] == 0)
        client = primary.fix("A")
        client.send_bytes(b"".join(client.encode("D", {11: n, **ORDER}) for n in range(300)))
        eventually(lambda: "NATS refuses: maximum bytes exceeded" in primary.errors())
        wait_for(standby, status="stalled")
        assert "maximum bytes exceeded" in health(standby)["reason"]
        primary.kill()


def why_it_waits(config, tmp_path):
    with serving(venue := Venue(config, tmp_path / "waiting")):
        return reason(venue, "no NATS server has let")


def test_passwords_and_tls(tmp_path, monkeypatch):
    files = certificate(tmp_path)
    tls = {"cert_file": str(files["certificate"]), "key_file": str(files["key"])}
    login = {"user": "venue", "password": "hunter-two"}
    with (
        Cluster(1, tls=tls, authorization=login) as secure,
        Cluster(1, authorization=login) as bare,
    ):

        def config(cluster, **keys):
            servers = [each.replace("nats:", "tls:") for each in cluster.servers]
            keys = {"servers": servers, "user": "venue", "password_env": "NATS_PASSWORD"} | keys
            return paired(cluster, **keys)

        trusted = {"ca_file": files["certificate"]}
        monkeypatch.setenv("NATS_PASSWORD", "hunter-two")
        with Venue(config(secure, **trusted)) as venue:
            assert order(venue)[150] == "0"
        assert "certificate verify failed" in why_it_waits(config(secure), tmp_path)
        assert "secure connection" in why_it_waits(config(bare, **trusted), tmp_path)
        monkeypatch.setenv("NATS_PASSWORD", "a guess")
        assert "Authorization Violation" in why_it_waits(config(secure, **trusted), tmp_path)


def test_a_venue_that_cannot_hear_the_others_does_not_guess(tmp_path, monkeypatch):
    allowed = {"publish": ["jpvenue.>", "$JS.API.>"], "subscribe": ["_INBOX.>"]}
    users = [{"user": "venue", "password": "hunter-two", "permissions": allowed}]
    monkeypatch.setenv("NATS_PASSWORD", "hunter-two")
    with Cluster(1, authorization={"users": users}) as cluster:
        config = paired(cluster, user="venue", password_env="NATS_PASSWORD")
        with pytest.raises(VenueError, match=r"subscribe to jpvenue-peers\.JPVENUE"), Venue(config):
            pass


def test_a_standby_that_may_not_write_says_so_beforehand(monkeypatch):
    allowed = {"publish": ["jpvenue-peers.>", "$JS.API.>"], "subscribe": [">"]}
    login = {"password": "hunter-two"}
    users = [{"user": "one", **login}, {"user": "two", "permissions": allowed, **login}]
    monkeypatch.setenv("NATS_PASSWORD", "hunter-two")
    with Cluster(1, authorization={"users": users}) as cluster:
        one, two = (paired(cluster, user=u["user"], password_env="NATS_PASSWORD") for u in users)
        with Venue(one), serving(standby := Venue(two)):
            assert SUBJECT.lower() in reason(standby, "permissions violation").lower()


@pytest.mark.parametrize(
    "server",
    [
        "nats://127.0.0.1:99999",
        "nats://[::1",
        "u:hunter@127.0.0.1:1",
        "nats://u:a hunter@127.0.0.1",
    ],
)
def test_a_bad_address_is_refused_and_its_password_is_not_shown(server):
    result = jpvenue("check", Venue({"replication": {"servers": [server]}})._write_config())
    assert (result.returncode, "server" in result.stderr) == (2, True)
    assert "hunter" not in result.stderr


def test_a_stop_is_heeded_even_if_a_wait_for_nats_swallowed_it(tmp_path, monkeypatch):
    async def deaf(client):
        with suppress(asyncio.CancelledError):
            await asyncio.Future()
        raise ConnectionRefusedError

    async def join():
        config = Replication(servers=("nats://127.0.0.1:1",))
        with closing(Membership(tmp_path)) as membership:
            async with connect(config, None, membership, print):
                pass

    monkeypatch.setattr(Client, "_select_next_server", deaf)
    asyncio.run(asyncio.wait_for(first_of(join(), asyncio.sleep(0)), 5))
