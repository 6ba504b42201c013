"""The YAML file of `calc spare-parts`."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from calculations import spare_parts
from processmodel.errors import InputError
from processmodel.names import Names, suggestion
from repairsim.calc.files import Ratio
from simulation.study.values import Number, Section, Share


class PartsFile(Section):
    """Each part has a `price` and a value for each property, or a `quality` that is already scored."""

    name: str = "Spare parts"
    currency: str = ""
    groups: dict[str, dict[str, Literal["more", "less"]]] = Field(default_factory=dict)
    judgements: dict[str, dict[str, Ratio]] = Field(default_factory=dict)
    weights: dict[str, Ratio] = Field(default_factory=dict)
    from_zero: bool = False
    price_weight: Share = 0.7
    parts: dict[str, dict[str, Number]] = Field(min_length=2)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.not_both("judgements", "weights")
        self.only_with("groups", "judgements", "weights", "from_zero")
        wanted = ["price", *([name for group in self.groups.values() for name in group] or ["quality"])]
        for part, values in self.parts.items():
            for name in values:
                if name not in wanted:
                    raise InputError(
                        f"unknown key '{name}'", suggestion(name, wanted), key=("parts", part, name)
                    )
            if lacking := [name for name in wanted if name not in values]:
                raise InputError(f"'{lacking[0]}' is missing", "Add it.", key=("parts", part))
        return self

    def _group(self, name: str, *key: str) -> str:
        return Names.of("group", self.groups).find(name, key)

    def group_weights(self) -> spare_parts.Weights:
        if self.weights:
            return spare_parts.given_weights(
                {self._group(name, "weights", name): w for name, w in self.weights.items()}
            )
        if not self.judgements:
            return spare_parts.given_weights(dict.fromkeys(self.groups, 1.0))
        pairs = {
            (self._group(first, "judgements", first), self._group(second, "judgements", first, second)): times
            for first, row in self.judgements.items()
            for second, times in row.items()
        }
        return spare_parts.judged_weights(list(self.groups), pairs)

    def _column(self, name: str) -> tuple[float, ...]:
        return tuple(values[name] for values in self.parts.values())

    def offers(self) -> list[spare_parts.Offer]:
        groups = {
            group: [
                spare_parts.Property(name, self._column(name), better == "more")
                for name, better in properties.items()
            ]
            for group, properties in self.groups.items()
        }
        scores = (
            spare_parts.qualities(groups, self.group_weights(), from_zero=self.from_zero)
            if groups
            else self._column("quality")
        )
        return list(map(spare_parts.Offer, self.parts, scores, self._column("price")))
