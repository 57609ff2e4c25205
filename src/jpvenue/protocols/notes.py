"""The notes in a session's log that other code reads back, in any protocol.

They are stored, so their words are part of the journal's format.
"""

# A client has this long to take a message in. What it sends sooner may have crossed it.
FAIR_SECONDS = 1

LOGON_REFUSED = "logon refused from "
DISCONNECTED = "disconnected: "
CLIENT_CLOSED = "the client closed the connection"
CONNECTION_LOST = "the connection was lost"
IGNORED = "ignored a message: "
CLIENT_IS_SILENT = "the client is silent: sent a TestRequest"
VENUE_DIED = DISCONNECTED + "the venue ended without warning, and has started again"
# A message's number follows each of these three.
SKIPPED = "fault: skipped the number "
HELD_BACK = "not yet written to the socket: all from message "
GARBLED = "fault: sent a wrong CheckSum in message "
CAUGHT_UP = "all that was held back has been written to the socket"
STILL_CONNECTED = "fault: a second has passed since the venue's question"
