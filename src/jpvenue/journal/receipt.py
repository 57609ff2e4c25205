"""A small file beside the journal, rewritten as batches are stored and replies leave.

It holds what the journal cannot know at its own commit: which messages then reached a socket. It
also names the last batch, which exposes a journal that has lost its end. It is never synced; an
old or torn one costs at most a few reports delivered again with PossResend.
"""

from pathlib import Path

from msgspec import Struct, field

from jpvenue.journal.database import FILE_NAME, Damage
from jpvenue.journal.records import Batch, Span
from jpvenue.journal.side_file import SideFile, read_side_file
from jpvenue.journal.spans import joined

_NAME = "receipt"
_SPANS_KEPT = 16


class Receipt(Struct, array_like=True):
    batch: int = 0
    written: dict[str, list[Span]] = field(default_factory=dict)


def read_receipt(folder: Path) -> Receipt:
    return read_side_file(folder / _NAME, Receipt) or Receipt()


def check_nothing_is_lost(folder: Path, receipt: Receipt, last_batch: int) -> None:
    if receipt.batch > last_batch:
        raise Damage(
            folder,
            f"it ends at batch {last_batch}, but batch {receipt.batch} was acknowledged",
            f"Restore {FILE_NAME} and its -wal file. To go on without what was lost, "
            f"delete {folder / _NAME} and reconcile with each client.",
        )


class ReceiptFile:
    def __init__(self, folder: Path) -> None:
        self.receipt = read_receipt(folder)
        self._changed = False
        self._file = SideFile(folder / _NAME)

    def written(self, stream: str) -> list[Span]:
        return self.receipt.written.get(stream, [])

    def add(self, stream: str, span: Span) -> None:
        self.receipt.written[stream] = joined(self.written(stream), span)[-_SPANS_KEPT:]
        self._changed = True
        self.save()

    def stored(self, batch: Batch) -> None:
        """Its positions know what was written before it."""
        self.receipt.batch = batch.id
        for position in batch.positions:
            self.receipt.written.pop(position.stream, None)
        self._changed = True

    def close(self) -> None:
        self._file.close()

    def save(self) -> None:
        if self._changed:
            self._changed = False
            self._file.write(self.receipt)
