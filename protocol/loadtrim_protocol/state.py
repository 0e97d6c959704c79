"""A vehicle's inputs, as the agent gives them back."""

from pydantic import BaseModel, model_validator

from .errors import model_in
from .facts import _Output
from .inputs import Manifest, Target, Vehicle
from .outputs import Summary


class State(_Output):
    """The inputs that the agent holds for a vehicle. Each is absent if none is held."""

    manifest: Manifest | None = None
    """With the edits applied."""
    target: Target | None = None
    vehicle: Vehicle | None = None
    revs: dict[str, int | None]
    """The `manifest`, `target` and `vehicle` revisions held."""
    seq: int
    """Of the placement that answers these inputs. Any later one has a higher `seq`."""
    summary: Summary | None = None
    """The verdict on them. Absent for a vehicle that the agent does not hold."""

    @model_validator(mode="before")
    @classmethod
    def _as_far_as_known(cls, fields: object) -> object:
        """The inputs' models refuse unknown fields, but a later agent may hold some."""
        return _known(fields, cls)


def _known(value: object, model: type[BaseModel]) -> object:
    if not isinstance(value, dict):
        return value
    known = {name: field for name, field in value.items() if name in model.model_fields}
    for name, field in known.items():
        if isinstance(field, dict | list) and (inner := model_in(model, name)):
            many = isinstance(field, list)
            known[name] = [_known(each, inner) for each in field] if many else _known(field, inner)
    return known
