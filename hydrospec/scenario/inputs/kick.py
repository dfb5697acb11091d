"""The kick that a plan must be able to take, and how it is killed."""

import math
from typing import Annotated

from hydrospec import units
from hydrospec._common.arrays import Num
from hydrospec.scenario.inputs.fields import OneOf
from hydrospec.scenario.inputs.measure import Measure
from hydrospec.scenario.inputs.rig import Pump
from hydrospec.scenario.inputs.spec import Spec

WAIT_AND_WEIGHT = "wait-and-weight"
CHOKE_OPERATOR_MARGIN = units.to_si(100.0, "pressure", "field")

_INTENSITY = units.to_si(0.5, "density", "field")
_GAS_DENSITY = units.parse("0.1 psi/ft", "density", None)
_GREATEST_INTENSITY = 400.0
"""In kg/m3, or 3.3 ppg. So 0.5 in a metric file, which would be 4.2 ppg, is taken for a slip of units."""

LEAK_OFF = Measure(
    "density", "The leak-off or formation integrity test at its shoe, as an equivalent density.", usual=(900, 3000)
)
LEAK_OFF_SPELLINGS = {"lot": "leak_off", "fit": "leak_off"}


class ChokeLine(Spec):
    """The line from a subsea BOP to the choke."""

    REQUIRED = ("id",)

    id: Annotated[Num, Measure("diameter", "Inside diameter.", usual=(0.025, 0.25))] = math.nan
    length: Annotated[Num | None, Measure("length", "Default: that of the riser.")] = None


class DesignKick(Spec):
    """The gas kick that the open hole must be able to take. With `volume`, also how it is circulated out."""

    FORMS = (("spm",), ("flow_rate",))

    intensity: Annotated[
        Num,
        Measure(
            "density", "Added for the formation's pressure. Default: 0.5 ppg.", least=0, usual=(0, _GREATEST_INTENSITY)
        ),
    ] = _INTENSITY
    over: Annotated[
        str,
        OneOf("What `intensity` is added to. Default: the mud, or pore pressure where that is higher.", "mud", "pore"),
    ] = "mud"
    margin: Annotated[
        Num | None,
        Measure(
            "pressure",
            "Kept under fracture pressure. Default: 100 psi, and the losses in the annulus and the choke line.",
            least=0,
        ),
    ] = None
    gas_density: Annotated[
        Num, Measure("density", "For the hand formula only. Default: 0.1 psi/ft.", least=0, most=600, usual=(0, 600))
    ] = _GAS_DENSITY
    volume: Annotated[Num | None, Measure("volume", "The pit gain. It asks for the kill.")] = None
    method: Annotated[str, OneOf("Of the kill. Default: the driller's.", "drillers", WAIT_AND_WEIGHT)] = "drillers"
    spm: Annotated[Num | None, Measure("spm", "The kill rate, of one pump. Default: the middle slow rate.")] = None
    flow_rate: Annotated[Num | None, Measure("flow_rate", "The kill rate, in place of `spm`.")] = None
    slow_pressure: Annotated[
        Num | None, Measure("pressure", "The pump pressure at the kill rate, as measured. Default: worked out.")
    ] = None
    choke_line_loss: Annotated[
        Num | None, Measure("pressure", "At the kill rate, as measured. Default: worked out.", least=0)
    ] = None
    sidpp: Annotated[
        Num | None, Measure("pressure", "The SIDPP, for the kill only. Default: from `intensity`.", least=0)
    ] = None
    kill_density: Annotated[Num | None, Measure("density", "Default: just enough to balance the kick.")] = None

    @classmethod
    def title(cls) -> str:
        return "kick"

    def rate(self, pump: Pump) -> Num | None:
        """The kill rate. It is None if that is a speed, and the pump's size is not given."""
        if self.flow_rate is not None:
            return self.flow_rate
        if pump.displacement is None:
            return None
        if self.spm is not None:
            return self.spm * pump.displacement
        return pump.middle_slow_rate * pump.displacement
