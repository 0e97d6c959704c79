"""A list whose weights are likely to be per row, but may be per piece.

Loading metres suggest weights per row, and so does a total that is the plain sum of the column. But
people add up a column of weights per piece just as readily, and then the load is many times
heavier. The lighter reading is used only where the heavier one gets the same verdict and straps.
"""

from typing import NamedTuple

from loadtrim_protocol import Request

from ...core.planning.stateless import planned
from ...core.vehicle.rig import rig_of
from ..textfile import FileError


class IfPerPiece(NamedTuple):
    weights_kg: dict[str, float]  # by id
    question: str

    def settle(self, request: Request) -> None:
        """Raises FileError unless the plan for the lighter weights holds for these too."""
        rig = rig_of(request.vehicle)
        lighter = planned(request, rig, unaimed=True)
        if lighter.violations:  # what to do about it would depend on the weights
            raise FileError(self.question)
        places = {place["id"]: dict(place) for place in lighter.items}
        items = [
            item.model_copy(
                update={"weight_kg": self.weights_kg[item.id]}
                | {
                    key: places.get(item.id, {}).get(key)
                    for key in ("start_m", "left_m", "turned", "on")
                }
            )
            for item in request.manifest.items
        ]
        as_loaded = request.model_copy(
            update={"manifest": request.manifest.model_copy(update={"items": items})}
        )
        heavier = planned(as_loaded, rig, unaimed=True)
        straps, needed = ([leg.get("straps") for leg in each.legs] for each in (lighter, heavier))
        if heavier.status != lighter.status or needed != straps:
            raise FileError(self.question)
