"""The highest cycles of concentration that a plant's own chemistry limits allow."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ctcore.results import Finding, InputError


@dataclass(frozen=True)
class Constituent:
    """Its level in the make-up and its limit in the circulating water, in any one unit."""

    name: str
    makeup: float
    limit: float

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("Give each constituent a name.")
        if not (0 <= self.makeup < math.inf and 0 < self.limit < math.inf):
            raise InputError(
                f"{self.name} needs a level of zero or more in the make-up, and a limit above zero."
            )

    @property
    def cycles(self) -> float:
        return self.limit / self.makeup if self.makeup else math.inf


@dataclass(frozen=True)
class Chemistry:
    """Each constituent is taken to concentrate with the cycles: none is dosed or precipitates."""

    KIND: ClassVar[str] = "water_chemistry"

    constituents: tuple[Constituent, ...] = ()

    @property
    def governing(self) -> Constituent | None:
        """The constituent that reaches its limit first; None if none ever does."""
        present = [constituent for constituent in self.constituents if constituent.makeup]
        return min(present, key=lambda constituent: constituent.cycles, default=None)

    def findings(self, cycles: float) -> tuple[Finding, ...]:
        first = self.governing
        if first is None or cycles <= first.cycles * (1 + 1e-9):
            return ()
        message = (
            f"At {cycles:.2f} cycles, {first.name} passes your limit, which allows "
            f"{first.cycles:.2f}."
        )
        if first.cycles <= 1:
            message = (
                f"{first.name} is at or past your limit in the make-up itself, so no blowdown "
                "can hold it. Treat the make-up, or check the two figures."
            )
        return (Finding("past_chemistry_limit", "warning", message),)
