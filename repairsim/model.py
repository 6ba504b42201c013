"""A process model as users get it: one that a notebook draws."""

from __future__ import annotations

from dataclasses import dataclass, field, fields

from processmodel import idef0
from processmodel.model import ProcessModel


@dataclass(frozen=True, repr=False)
class Model(ProcessModel):
    _idef0: idef0.Idef0Model | None = field(default=None, compare=False)  # what it was lowered from

    @classmethod
    def of(cls, diagram: ProcessModel | idef0.Idef0Model) -> Model:
        model, own = (diagram, None) if isinstance(diagram, ProcessModel) else (idef0.lower(diagram), diagram)
        return cls(**{each.name: getattr(model, each.name) for each in fields(ProcessModel)}, _idef0=own)

    def _repr_svg_(self) -> str:
        from repairsim.drawing.whole import diagram_svg

        return diagram_svg(self._idef0 or self)

    def _repr_html_(self) -> str:
        """A large diagram scrolls; as a bare picture it would shrink until it could not be read."""
        return f'<div style="overflow: auto; max-height: 48rem">{self._repr_svg_()}</div>'

    def __repr__(self) -> str:
        return f"<Model '{self.name}': {len(self.nodes)} nodes, {len(self.flows)} flows>"
