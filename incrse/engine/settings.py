"""How a tracker works: the checked settings, and their defaults."""

from dataclasses import dataclass, field

from incrse.base.choices import METHODS, MOST_HEIGHT, STRATEGIES, WAKE_RULES, check_choice, read_coarseness
from incrse.base.errors import whole_number
from incrse.static.fixed_nodes import Fixed, read_fixed


@dataclass(frozen=True)
class Settings:
    strategy: str = "shift"
    initial: str = "entropy"
    max_iterations: int | None = None
    wake: str = "before"
    seed: int = 0
    height: int = 2
    coarseness: float = 0.0
    fixed: Fixed | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        check_choice("strategy", self.strategy, STRATEGIES)
        check_choice("initial method", self.initial, METHODS)
        check_choice("wake rule", self.wake, WAKE_RULES)
        object.__setattr__(self, "seed", whole_number("The seed", self.seed, 0))
        object.__setattr__(self, "height", whole_number("The height", self.height, 2, MOST_HEIGHT))
        object.__setattr__(self, "coarseness", read_coarseness(self.coarseness))
        object.__setattr__(self, "fixed", read_fixed(self.fixed))
        if self.max_iterations is not None:
            limit = whole_number("The number of iterations", self.max_iterations, 1)
            object.__setattr__(self, "max_iterations", limit)
