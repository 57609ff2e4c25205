"""Every target, by its name on the command line."""

from scripts.fuzzing import binary, documents, fix, logs, tables, verbs

TARGETS = {
    "fix-framing": fix.FRAMING,
    "fix-fields": fix.REQUESTS,
    "ouch-and-itch": binary.OUCH_AND_ITCH,
    "log-decoder": logs.DECODER,
    "replay": logs.REPLAY,
    "config": documents.CONFIGS,
    "scenarios": documents.SCENARIOS,
    "csv": tables.CSV_FILES,
    "workbooks": tables.WORKBOOKS,
    "verbs": verbs.ARGUMENTS,
}
