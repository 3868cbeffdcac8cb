"""Restarts the instrument if the main loop hangs. It is fed from the timer, as a calculation may outlast it."""

from tensoku.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CONTROL = 0x40058000
ENABLE = 1 << 30

_SCRATCH = 0x4005800C  # survives the restart
_HUNG = const(0x48554E47 >> 2)
_TIMEOUT_MS = const(8000)
_PATIENCE_POLLS = const(2000)  # 20 s
_LONG_WORK_POLLS = const(16000)  # 3 minutes in all: a full round of blunders on a full track takes one


class Watchdog:
    def __init__(self, machine: "Any") -> None:
        self._machine = machine
        self._timer: Any = None
        self.polls_unanswered = 0  # the main loop zeroes it
        self.has_bitten = machine.mem32[_SCRATCH] == _HUNG
        machine.mem32[_SCRATCH] = 0

    def start(self) -> None:
        self.polls_unanswered = 0
        self._timer = self._machine.WDT(timeout=_TIMEOUT_MS)

    def stop(self) -> None:
        """MicroPython has no call for this. Expiring during lightsleep would hang the chip."""
        self._machine.mem32[CONTROL] &= ~ENABLE
        self._timer = None

    def expect_long_work(self) -> None:
        """It holds until the main loop next comes round."""
        self.polls_unanswered = -_LONG_WORK_POLLS

    def poll(self) -> None:
        if self._timer is not None:
            if self.polls_unanswered < _PATIENCE_POLLS:
                self.polls_unanswered += 1
                self._timer.feed()
            else:
                self._machine.mem32[_SCRATCH] = _HUNG
