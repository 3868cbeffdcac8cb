"""Files of 64-byte records, each with its own version and checksum. The format is in docs/log-book.md."""

import struct
from binascii import crc32

from tensoku.store.flash import Flash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

VERSION = 1
RECORD_SIZE = 64
BODY_AT = 4

_CHECKED = RECORD_SIZE - 4
_CRC_RESIDUE = 0x2144DF1C  # the CRC-32 of any bytes that are followed by their own CRC-32
AT_ONCE = 24  # records that are read for each opening of a file, which takes 3 ms


def sealed(kind: int, round_number: int, layout: str, values: "Sequence[int | bytes]") -> bytes:
    """Returns a whole record: its header, the values packed by the `struct` layout, and its checksum."""
    record = bytearray(_CHECKED)
    struct.pack_into("<BBH", record, 0, VERSION, kind, round_number)
    struct.pack_into(layout, record, BODY_AT, *values)
    return bytes(record) + struct.pack("<I", crc32(record))


def kind_of(record: bytes) -> int:
    return record[1]


def round_of(record: bytes) -> int:
    return record[2] | record[3] << 8


def count_in(pieces: "Sequence[bytes]") -> int:
    """Returns how many records there are in pieces that each hold one or several."""
    return sum(map(len, pieces)) // RECORD_SIZE


def is_readable(record: bytes) -> bool:
    """Whether a record is whole, passes its checksum, and is of the version that this firmware knows."""
    return len(record) == RECORD_SIZE and crc32(record) == _CRC_RESIDUE and record[0] == VERSION


class Journal:
    """A file of records that is only added to.

    `unreadable` holds the place of each record met that is damaged or of a later version.
    """

    def __init__(self, flash: Flash, name: str) -> None:
        self._flash = flash
        self.name = name
        self.unreadable: set[int] = set()

    def __len__(self) -> int:
        return -(-self._flash.sizes.get(self.name, 0) // RECORD_SIZE)

    def append(self, records: "Sequence[bytes]") -> None:
        """Adds records, or pieces that each hold several, all at once."""
        # A file that was cut short must not put the records after it out of step.
        padding = bytes(-self._flash.sizes.get(self.name, 0) % RECORD_SIZE)
        self._flash.append(self.name, [padding] + list(records))

    def read(self, start: int, count: int) -> list[bytes]:
        """Returns that many records from a place on. Each is empty if it is past the end, or if the flash fails."""
        try:
            return self._flash.read_pieces(self.name, start * RECORD_SIZE, RECORD_SIZE, count)
        except OSError:
            return [b""] * count

    def backward(self, skip: int = 0) -> "Iterator[tuple[int, bytes]]":
        """Yields the place and bytes of each readable record, newest first, after leaving out the newest `skip`."""
        end = len(self) - skip
        while end > 0:
            start = max(0, end - AT_ONCE)
            data = self.read(start, end - start)
            for place in range(end - 1, start - 1, -1):
                record = data.pop()
                if is_readable(record):
                    yield place, record
                else:
                    self.unreadable.add(place)
            end = start
