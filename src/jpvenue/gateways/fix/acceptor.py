"""QuickFIX's acceptor. No other file of the venue uses QuickFIX.

It is never started, so it has no port, thread or socket. Each message is handed to its session by
a call, and what it would send is copied in its callbacks.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from jpvenue.gateways.fix import quick_import
from jpvenue.protocols.fix import admin, codec
from jpvenue.protocols.fix.codec import Envelope, Fields
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.ports import Verdict
from jpvenue.protocols.fix.profiles import Profile
from jpvenue.protocols.fix.sanitize import Garbled, Message
from jpvenue.protocols.refusal import Refused

with quick_import.constants_on_first_use():
    import quickfix

_TAKEN = Verdict(taken=True)
_NOTHING_IS_QUEUED = True  # it is never given an early message, so it need not look for one
_SETTINGS = {
    "ConnectionType": "acceptor",
    "NonStopSession": "Y",  # the day rolls by the venue's clock, not the wall's
    "ValidateLengthAndChecksum": "N",  # the codec has, in order to find the message
    "AllowUnknownMsgFields": "Y",
    "ValidateUserDefinedFields": "N",
    "ValidateFieldsOutOfOrder": "N",
    "ValidateFieldsHaveValues": "N",
}
# An acceptor calls it while being freed, and Python may free the two in either order.
_STORE_FACTORY = quickfix.NullStoreFactory()
_STORE_FACTORY.thisown = False


class _Callbacks(quickfix.Application):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.taken = False
        self.replies: list[Fields] = []
        self.error: BaseException | None = None

    def fromApp(self, message: Any, session_id: Any) -> None:
        self.taken = True

    def toAdmin(self, message: Any, session_id: Any) -> None:
        try:
            self.replies.append(codec.fields(message.toString()))
        except BaseException as error:  # one that escaped would end the process on the spot
            self.error = error

    def onLogout(self, session_id: Any) -> None:
        if not any(reply["35"] == admin.LOGOUT for reply in self.replies):
            self.replies.append({"35": admin.LOGOUT, "58": "The last message could not be read"})

    def _ignore(self, session_id: Any) -> None:
        pass

    fromAdmin, toApp = fromApp, toAdmin
    onCreate = onLogon = _ignore


class QuickFixAcceptor:
    """A new one serves each Logon, so nothing of an earlier connection is left in it."""

    def __init__(self, envelope: Envelope, profile: Profile) -> None:
        self._dictionary = str(path := profile.acceptor_dictionary)
        name = quickfix.SessionID(envelope.begin_string, envelope.sender, envelope.target)
        settings = session_settings(_SETTINGS, [(name, profile.quickfix_settings(path, path))])
        self._callbacks = _Callbacks()
        self._acceptor = quickfix.SocketAcceptor(self._callbacks, _STORE_FACTORY, settings)
        self._session = self._acceptor.getSession(name)
        self._any_time = quickfix.UtcTimeStamp()  # for its schedule, and it has none

    @property
    def expected(self) -> int:
        return int(self._session.getExpectedTargetNum())

    def expect(self, number: int) -> None:
        self._session.setNextTargetMsgSeqNum(number)

    def log_on(self, logon: Message) -> None:
        """Its session would refuse an invalid Logon without a word, so it is validated first."""
        dictionary = quickfix.DataDictionary(self._dictionary)
        dictionary.allowUnknownMsgFields(True)
        dictionary.checkUserDefinedFields(False)
        dictionary.checkFieldsOutOfOrder(False)
        dictionary.checkFieldsHaveValues(False)
        try:
            message = quickfix.Message(logon.sanitized, dictionary, True)
            dictionary.validate(message)
        except quickfix.FIXException as error:
            raise Refused(quotable(str(error)), "correct that field of the Logon") from None
        # It sees neither the venue's reports nor what waits for its turn, so it can keep no
        # heartbeat timer (108), and cannot judge NextExpectedMsgSeqNum (789).
        message.setField(108, "0")
        message.removeField(789)
        self.expect(1 if logon.fields.get("141") == "Y" else int(logon.fields["34"]))
        message.getHeader().setField(34, str(self.expected))
        self._session.next(message, self._any_time)
        if not self._verdict().taken or not self._session.isLoggedOn():
            raise Refused("the session layer did not take it", "check its header, and both clocks")

    def judge(self, message: Message) -> Verdict:
        callbacks = self._callbacks
        callbacks.taken = False
        try:
            self._session.next(message.sanitized, self._any_time, _NOTHING_IS_QUEUED)
        except quickfix.InvalidMessage as error:
            return Verdict(taken=False, garbled=Garbled(quotable(str(error))))
        if callbacks.taken and not (callbacks.replies or callbacks.error):
            return _TAKEN
        return self._verdict()

    def _verdict(self) -> Verdict:
        callbacks = self._callbacks
        if callbacks.error is not None:
            raise callbacks.error
        replies, callbacks.replies = callbacks.replies, []
        return Verdict(callbacks.taken, tuple(replies))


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
