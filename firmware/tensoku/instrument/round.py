"""The sights that will make the next fix, and the marks still waiting for their altitudes."""

from tensoku.nav.sights.circles import circle_of
from tensoku.nav.sights.reduction import Circle
from tensoku.sky.almanac import TimeScales
from tensoku.store.records import (
    DROPPED,
    USED,
    WAITING,
    Shot,
)

MOST_SIGHTS = 24
MOST_MARKS = 20


class Round:
    """The open round's shots. Each has a slot, the number by which its records in the log book are matched."""

    def __init__(self) -> None:
        self.number = self.next_slot = 0
        self._shots: list[Shot] = []
        self._scales: tuple[int, int | None] = 0, None

    def become(self, number: int, next_slot: int, shots: list[Shot]) -> None:
        """Holds those shots and no others."""
        slots = [shot.slot for shot in shots]
        self._shots = [shot for shot in self._shots if shot.slot in slots]
        for shot in shots:
            self.put(shot)
        self.number, self.next_slot = number, max(next_slot, self.next_slot)

    def new_slot(self) -> int:
        slot = self.next_slot & 0xFFFF
        self.next_slot = slot + 1
        return slot

    def put(self, shot: Shot) -> None:
        """Adds a shot, or changes the one of its slot to match, since open screens hold that. A dropped one goes."""
        self._share_conditions(shot)
        for held in self._shots:
            if held.slot == shot.slot:
                held.sight, held.state, held.doubt_ms, held.marked = shot.sight, shot.state, shot.doubt_ms, shot.marked
                held.dr, held.circle = shot.dr, None
                if held.first or shot.first:
                    held.first = shot.first
                shot = held
                break
        else:
            self._shots.append(shot)
        if shot.state == DROPPED:
            self._shots.remove(shot)

    def shots(self) -> list[Shot]:
        return self._shots[:]

    def _share_conditions(self, shot: Shot) -> None:
        """Makes the shot share another's `Conditions` if they are equal, as most are, to save heap."""
        for other in self._shots:
            if other.sight.conditions.figures() == shot.sight.conditions.figures():
                shot.sight.conditions = other.sight.conditions
                return

    def has_room(self, more: int = 1) -> bool:
        """Returns whether it can take that many more sights.

        An empty round takes any number that the log book once held as one round.
        """
        held = len(self.sights())
        return not held or held + more <= MOST_SIGHTS

    def holds(self, shot: Shot) -> bool:
        return shot in self._shots

    def waiting(self) -> list[Shot]:
        """Returns the marks that have no altitude yet, in order of time."""
        return in_order([shot for shot in self._shots if shot.state == WAITING])

    def sights(self) -> list[Shot]:
        """Returns the shots that have an altitude, whether used or omitted, in order of time."""
        return in_order([shot for shot in self._shots if shot.state != WAITING])

    def number_of(self, shot: Shot) -> int:
        """Returns a sight's number in lists and on the plot. Omitting one sight renumbers no other."""
        return self.sights().index(shot) + 1

    def in_use(self) -> list[Shot]:
        return in_order([shot for shot in self._shots if shot.state == USED])

    def forget_circles(self) -> None:
        for shot in self._shots:
            shot.circle = None

    def circle(self, shot: Shot, scales: TimeScales) -> Circle:
        """Returns a shot's circle of position. It is cached until the shot or the time scales change."""
        if self._scales != (scales.dut1_ms, scales.delta_t_ms):
            self._scales = scales.dut1_ms, scales.delta_t_ms
            self.forget_circles()
        if shot.circle is None:
            shot.circle = circle_of(shot.sight, scales)
        return shot.circle


def in_order(shots: list[Shot]) -> list[Shot]:
    return sorted(shots, key=lambda shot: (shot.sight.time, shot.slot))
