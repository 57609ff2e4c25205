"""The notes in a session's log that the conformance checks read back.

They are stored, so their words are part of the journal's format.
"""

LOGON_REFUSED = "logon refused from "
DISCONNECTED = "disconnected: "
CLIENT_IS_SILENT = "the client is silent: sent a TestRequest"
# A message's number follows each of these two.
HELD_BACK = "not yet written to the socket: all from message "
GARBLED = "fault: sent a wrong CheckSum in message "
CAUGHT_UP = "all that was held back has been written to the socket"
STILL_CONNECTED = "fault: a second has passed since the venue's question"
