# Gaps both ways, for any FIX session.
steps:
  - check: {id: resend, title: Answers a ResendRequest}
  - fault: {session: $session, kind: ask-resend}
  - judge: resend

  - check: {id: gap_recovery, title: Asks for what a gap skipped}
  - fault: {session: $session, kind: skip-sequence}
  - fault: {session: $session, kind: test-request}
  - judge: gap_recovery
