"""The counts of one point of an experiment."""

import math
from dataclasses import dataclass

_Z_95 = 1.959963984540054


@dataclass(frozen=True, kw_only=True)
class Result:
    """`errors` counts the shots in which the decoder got any observable wrong; `observable_errors` each one's.

    >>> (result,) = lf.memory(distance=3, noise=0, basis="z", shots=1000, workers=1)
    >>> result.errors, result.observable_errors, round(result.interval[1], 4)
    (0, (0,), 0.0038)
    """

    distance: int
    noise: float
    basis: str
    noise_model: str
    decoder: str
    rounds: int
    shots: int
    errors: int
    observable_errors: tuple[int, ...]

    @property
    def rate(self) -> float:
        return self.errors / self.shots

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Wilson score interval of the rate."""
        # scipy.stats has it too, but its import would double the time of a short experiment.
        centre = self.errors + _Z_95**2 / 2
        reach = _Z_95 * math.sqrt(self.errors * (1 - self.rate) + _Z_95**2 / 4)
        total = self.shots + _Z_95**2
        return (centre - reach) / total if self.errors else 0.0, min(max((centre + reach) / total, self.rate), 1.0)
