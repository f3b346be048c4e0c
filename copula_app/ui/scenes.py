"""What a live picture is: a function from its sliders' values to figures, a sentence and numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from . import text
from .charts import Tile

Values = Mapping[str, float]


@dataclass(frozen=True)
class Scene:
    """Everything on a page that a slider moves."""

    tiles: Sequence[Tile]
    sentence: str = ""
    numbers: Mapping[str, Sequence[text.Readout]] = field(default_factory=dict)  # by heading
    elsewhere: Sequence[Tile] = ()  # which the page draws on a stage of its own
    table: text.Table | None = None

    @property
    def texts(self) -> dict[str, str]:
        return {"sentence": self.sentence, **(self.table.texts if self.table else {})} | {
            f"{heading}/{each.label}": each.value
            for heading, group in self.numbers.items()
            for each in group
        }


# The scene at some values. If the flag is False it is only a frame, and may skip slow checks.
Build = Callable[[Values, bool], Scene]
# For a slider's key, the lowest and highest value at which a scene exists.
Reach = Callable[[str], tuple[float, float]]
