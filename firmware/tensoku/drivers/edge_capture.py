"""Records every change of the ship's four lines without the processor: PIO stamps it and DMA stores it."""

from tensoku.compat import const
from tensoku.drivers.dma_ring import DmaRing
from tensoku.drivers.edge_program import stamp_changes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from tensoku.compat import Pin, Rp2

_RING_BYTES_LOG2 = const(11)
EDGE_RING_BYTES = const(1 << _RING_BYTES_LOG2)
_RING_WORDS = const(EDGE_RING_BYTES // 4)  # 0.8 s at 600 steps a second
_SAMPLE_US = const(100)
_CYCLES_PER_SECOND = const(100_000)
_STAMP_BITS = const(26)
_STAMP_MASK = const((1 << 26) - 1)
_PIO0_RX0 = 0x50200020, 4, 2  # its FIFO, its DMA request, and items of four bytes
_FORGET_LINES = const(0xE05F)  # set(y, 31), so that the next sample counts as a change


class EdgeCapture:
    """A ring of stamped changes, which fills from its making until `close`.

    `memory` is 1024 words at `address`: twice the ring, which DMA needs aligned to its own size.
    """

    def __init__(self, rp2: "Rp2", first_pin: "Pin", memory: "array[int]", address: int) -> None:
        self._memory = memory
        self._first = (-address % EDGE_RING_BYTES) >> 2
        self._at = 0
        self._last: int | None = None
        self._program = rp2.asm_pio(fifo_join=rp2.PIO.JOIN_RX)(stamp_changes)
        self._pio = rp2.PIO(0)
        self._machine = rp2.StateMachine(0, self._program, freq=_CYCLES_PER_SECOND, in_base=first_pin)
        self._ring = DmaRing(rp2, _PIO0_RX0, address + 4 * self._first, _RING_BYTES_LOG2, self._machine.active)
        self._machine.exec(_FORGET_LINES)
        self._machine.active(1)

    def close(self) -> None:
        self._ring.close()
        self._pio.remove_program(self._program)

    def drain(self, hold: "Callable[[int, int], None]") -> bool:
        """Calls hold(lines, microseconds) for each spell since the last call. False if the ring overflowed.

        Bit 0 of `lines` is the first pin, and is set while that pin is low.
        """
        fresh = self._ring.count_fresh()
        at, last = self._at, self._last
        self._at = (at + fresh) % _RING_WORDS
        # The margin is for what arrives while the oldest words are being read.
        whole = fresh < _RING_WORDS - 16
        if whole:
            memory, first = self._memory, self._first
            for index in range(at, at + fresh):
                word = memory[first + index % _RING_WORDS]
                if last is not None:
                    hold(15 - (last >> _STAMP_BITS), ((last - word) & _STAMP_MASK) * _SAMPLE_US)
                last = word
        self._last = last if whole else None
        self._machine.exec(_FORGET_LINES)
        return whole
