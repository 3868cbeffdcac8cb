"""The UART of the NMEA line. DMA takes its bytes in, as the UART's own 32 would not outlast a flash write."""

from tensoku.compat import const
from tensoku.drivers.dma_ring import DmaRing
from tensoku.drivers.edge_capture import EDGE_RING_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, MutableMapping

    from tensoku.compat import Rp2, Uart

_RING_BYTES_LOG2 = const(10)
RING_BYTES = const(1 << _RING_BYTES_LOG2)  # a quarter of a second at 38,400 baud
# UART0, from sections 2.5.3 and 4.2.8 of the RP2040's data sheet
_UART0_RX = 0x40034000, 21, 0  # its data register, its DMA request, and items of one byte
_INTERRUPT_MASK = 0x40034038
_RECEIVE_INTERRUPTS = const(0x50)
_DMA_CONTROL = 0x40034048  # bit 0 has it ask DMA to take each byte


class NmeaLine:
    """Bytes go out by `uart`, and come in to a ring that starts at byte `first` of `memory`.

    `memory`, at `address`, is the edge capture's. Aligning that ring leaves room for this one before or after it.
    """

    uart: "Uart"

    def __init__(
        self,
        rp2: "Rp2",
        registers: "MutableMapping[int, int]",
        open_uart: "Callable[[int], Uart]",
        memory: "array[int]",
        address: int,
    ) -> None:
        self._registers = registers
        self._open_uart = open_uart
        edges = -address % EDGE_RING_BYTES
        self.memory = memory
        self.first = edges - RING_BYTES if edges >= RING_BYTES else edges + EDGE_RING_BYTES
        self.ring = DmaRing(rp2, _UART0_RX, address + self.first, _RING_BYTES_LOG2, self._feed)

    def open(self, baud: int) -> None:
        self.uart = self._open_uart(baud)
        self._registers[_INTERRUPT_MASK] &= ~_RECEIVE_INTERRUPTS  # or MicroPython's handler would take the bytes
        self._feed(1)

    def _feed(self, on: int) -> None:
        self._registers[_DMA_CONTROL] = on
