import random
import socket

import pytest

from jpvenue.config.schema import Mold
from jpvenue.gateways.itch.mold import open_sender
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.recovery import recover
from jpvenue.markets import new_engine
from jpvenue.protocols.itch.mold import Packet
from jpvenue.protocols.soup import packets
from jpvenue.testing import FeedBooks, ItchClient, MoldClient, Venue, itch, ouch
from tests.support.wire import ORDER, PTS, dial, noted, session_row


def letters(messages):
    return "".join(m.code.lower() if m.type == b"S" else m.type.decode() for m in messages)


def test_the_equities_day(venue):
    feed, client = venue.itch("FEED"), venue.fix("A")
    opening = feed.drain()
    assert letters(opening) == "To" + "L" * 30 + "RAH" * 2 + "Tsq"
    assert opening[22:25] == [
        itch.Tick(0, 3, 1, 0),
        itch.Tick(0, 3, 5, 30000),
        itch.Tick(0, 3, 10, 50000),
    ]
    assert opening[32:35] == [
        itch.Directory(0, "7203", "JP3633400001", "DAY", 100, 3, 1, 30000, 20000),
        itch.Added(0, 0, "B", 0, "7203", "DAY", 25000),
        itch.TradingState(0, "7203", "DAY", "T"),
    ]
    venue.ctl("clock", time="10:00:01.5")
    order = client.order("7203", "short", 300, 2250)
    client.order("7203", "buy", 100, 2300)
    client.replace(order, price=2260)
    client.order("7203", "buy", 100, 2000, {59: 3})
    venue.ctl("halt", symbol="7203")
    half = 500_000_000
    assert feed.drain() == [
        itch.Seconds(36001),
        itch.Added(half, 1, "S", 300, "7203", "DAY", 22500),
        itch.Executed(half, 1, 100, 1),
        itch.ShortSaleRule(half, "7203", "DAY", "1"),
        itch.Replaced(half, 1, 3, 200, 22600),
        itch.TradingState(half, "7203", "DAY", "V"),
        itch.Deleted(half, 3),
    ]
    venue.kill()
    venue.start()
    feed.login(venue.host, venue.ports["itch"])
    venue.ctl("clock", time="2026-12-22T00:00:00")
    assert letters(feed.receive() for _ in range(5)) == "TmeTc"
    with pytest.raises(ConnectionError, match="has ended"):
        feed.receive()


def test_the_token_feed(venue):
    feed, client = venue.itch("FEED", "start"), venue.fix("T")
    opening = feed.drain()
    [directory] = [each for each in opening if isinstance(each, itch.TokenDirectory)]
    assert directory == itch.TokenDirectory(
        0, "_000", "", "TOKEN01", "DAY", 1, 1, 2, 250000, 100, "N", "Y", "N"
    )
    assert opening[-1] == itch.Phase(0, "_000", "PreOpen")
    client.order("TOKEN01", "buy", 5, None)
    client.order("TOKEN01", "sell", 5, 1002)
    venue.ctl("clock", time="11:30")
    assert [each for each in feed.drain() if not isinstance(each, itch.Seconds)] == [
        itch.Added(0, 1, "B", 5, "_000", "DAY", itch.NO_PRICE),
        itch.Added(0, 2, "S", 5, "_000", "DAY", 100200),
        itch.IndicativePrice(0, "_000", 100200),
        itch.Phase(0, "_000", "PreOpenNCP"),
        itch.Phase(0, "_000", "OpeningAuction"),
        itch.ExecutedAtPrice(0, 1, 5, 1, 100200, "Y"),
        itch.ExecutedAtPrice(0, 2, 5, 1, 100200, "Y"),
        itch.IndicativePrice(0, "_000", itch.NO_PRICE),
        itch.Phase(0, "_000", "Break"),
    ]


def engines_book(venue, market, symbol):
    engine = new_engine()
    with JournalReader(venue.data) as journal:
        recover(journal, engine)
    orders = engine.markets[market].listings[symbol].orders()
    return [(order.number, order.price, order.leaves) for order in orders]


def feeds_book(book):
    orders = book.orders("B") + book.orders("S")
    return [(order.number, order.price and order.price * 100, order.quantity) for order in orders]


def random_requests(chance, fix_clients, binary, sent):
    for _ in range(60):
        side, size, price = (
            chance.choice("12"),
            100 * chance.randint(1, 5),
            chance.randint(997, 1003),
        )
        client, kind = chance.choice(fix_clients), chance.choice("DDDGGF")
        body = {11: len(sent), 38: size, 40: 2, 44: price}
        if client.session == "T":
            body |= {55: "TOKEN01", **chance.choice([{}, {}, {}, {40: 1, 44: None}])}
        else:
            body |= {55: "130A", **chance.choice([{}, {}, {}, {59: 3}, {59: 4}, {18: 6}])}
        own = [number for number, session in enumerate(sent) if session == client.session][-4:]
        client.send(kind, body | ({54: side} if kind == "D" else {41: chance.choice(own or [0])}))
        sent.append(client.session)
        token = binary.last_token
        enter = ouch.Enter(token + 1, "", "BS"[int(side) - 1], size, "130A", price=price * 10)
        replace = ouch.Replace(max(0, token - 1), token + 1, size, chance.choice([price * 10, 1]))
        binary.send(chance.choice([enter, enter, replace, ouch.Cancel(token)]))
    for client in fix_clients:
        client.drain()
    binary.order("none", "buy", 100, 1)


@pytest.mark.parametrize("seed", range(3))
def test_books_rebuilt_from_the_feeds_equal_the_engines(venue, seed):
    chance, sent = random.Random(seed), []
    fix_clients, binary = [venue.fix(name) for name in ("A", "B", "PLAIN", "T")], venue.ouch("STP")
    equities, tokens = venue.itch("FEED"), venue.itch("FEED", "start")
    alone, token_books = FeedBooks(), FeedBooks()
    for round_number in range(12):
        with ItchClient("FEED") as late:
            joined = FeedBooks(late.snapshot(venue.host, venue.ports["glimpse"]))
            random_requests(chance, fix_clients, binary, sent)
            if round_number == 6:
                venue.ctl("clock", time="12:00")
            late.login(venue.host, venue.ports["itch"])
            joined.apply(late.drain())
        alone.apply(equities.drain())
        token_books.apply(tokens.drain())
        expected = engines_book(venue, "pts", "130A")
        assert feeds_book(alone["130A"]) == feeds_book(joined["130A"]) == expected
        assert feeds_book(token_books["TOKEN01"]) == engines_book(venue, "start", "TOKEN01")
    assert expected
    assert token_books["TOKEN01"].last_price


def test_a_feed_added_in_mid_day_opens_with_the_book():
    with Venue(PTS | {"listen": {"fix": 0, "http": 0}}) as venue:
        venue.fix("A").order("7203", "buy", 100, 2400)
        venue.stop()
        venue.config["listen"]["itch"] = 0
        venue.start()
        assert feeds_book(FeedBooks(venue.itch("FEED").drain())["7203"]) == [(1, 240_000, 100)]


def test_a_mold_gap_is_recovered():
    with MoldClient() as receiver, Venue(PTS | {"mold": {"port": receiver.port}}) as venue:
        receiver.request_server = (venue.host, venue.ports["mold_request"])
        client = venue.fix("A")
        client.send_bytes(b"".join(client.encode("D", {11: n, **ORDER}) for n in range(200)))
        client.drain()
        lost = [Packet.decode(receiver._socket.recv(2000)) for _ in range(4)]
        assert sum(len(packet.messages) for packet in lost) > 40
        receiver._socket.sendto(b"junk", receiver.request_server)
        published = venue.itch("FEED").drain()
        assert [receiver.receive() for _ in published] == published


def test_the_multicast_options_reach_the_socket():
    with open_sender(Mold(9883, "239.1.1.1", interface="127.0.0.1", ttl=0)) as sender:
        assert sender.getsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL) == 0
        chosen = sender.getsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, 4)
        assert socket.inet_ntoa(chosen) == "127.0.0.1"


def test_a_subscriber_that_stops_reading_is_cut_off_and_holds_up_no_one():
    with Venue(PTS | {"limits": {"unread_bytes": 10_000, "silence_seconds": 600}}) as venue:
        with dial(venue, "itch") as deaf:
            deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            deaf.sendall(packets.Login("FEED", "").encode())
            noted(venue, "logged on")
            trader, token = venue.ouch("OUCH"), 0
            while session_row(venue, "FEED")["state"] == "connected":
                for _ in range(50):
                    tokens = range(token + 1, (token := token + 100) + 1)
                    trader.send(*(ouch.Enter(t, "", "B", 100, "7203", price=24000) for t in tokens))
                    while getattr(trader.receive(), "token", 0) != token:
                        pass
        noted(venue, "bytes unread")
