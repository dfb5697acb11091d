"""Each result of a case, declared once.

The classes below give the types that an editor sees. Limits, tolerances, baselines, the JSON, `solve_many`, the
columns of tables and the manual all derive from their annotations. To add a result, declare it here and give its
function in `activities/values.py`.
"""

from functools import cache
from operator import attrgetter
from typing import Annotated, Any, Generic, NamedTuple, TypeVar, get_args, get_origin

from hydrospec import units
from hydrospec._common.containers import Fields
from hydrospec._common.field_help import Documented

N = TypeVar("N")
"""A number: a float in the result of one case, and an array in that of `solve_many`."""
Maybe = TypeVar("Maybe")
"""A number that some cases do not have: then it is None, or NaN in an array."""


class Quantity(NamedTuple):
    """What a number means. `kind` is one of `units.KINDS`, "%", or "" for text."""

    kind: str
    label: str
    detail_of: str = ""
    """The result, "spp" or "ecd", whose tolerance in a baseline frees this one."""
    needs: str = ""
    """The path of the input without which a case has no such result."""
    fraction: bool = False
    """Whether it runs from 0 to 1, and is shown as a percentage."""

    @property
    def unit_names(self) -> str:
        """Its unit in each system, for `help()`, as in "psi, bar or Pa"."""
        if self.fraction:
            return "fractions of 1"
        if self.kind not in units.KINDS:
            return self.kind
        field, metric, si = (units.unit(self.kind, system).name for system in units.SYSTEMS)
        if field == metric == si:
            return field
        return f"{field}, {metric} or {si}"


class Detail(NamedTuple):
    """What a number means that stands among the quantities, but takes no limit and is not kept in a baseline."""

    kind: str
    label: str

    @property
    def unit_names(self) -> str:
        return Quantity(self.kind, self.label).unit_names


class Applies(NamedTuple):
    """Marks a group of results that a case has only if it gives the input at this path."""

    needs: str


class Losses(Fields, Generic[N]):
    """The pressure lost in each part of the circuit."""

    surface: Annotated[N, Quantity("pressure", "Surface loss", "spp")]
    string: Annotated[N, Quantity("pressure", "String loss", "spp")]
    tools: Annotated[N, Quantity("pressure", "Tool loss", "spp")]
    bit: Annotated[N, Quantity("pressure", "Bit loss", "spp")]
    annulus: Annotated[N, Quantity("pressure", "Annular loss", "spp")]


class BitHydraulics(Fields, Generic[N]):
    """What the flow does at the bit. A string with no bit has none of these."""

    tfa: Annotated[N, Quantity("area", "Total flow area", "spp")]
    flow_rate: Annotated[N, Quantity("flow_rate", "Flow through the bit", "spp")]
    jet_velocity: Annotated[N, Quantity("jet_velocity", "Jet velocity", "spp")]
    power: Annotated[N, Quantity("power", "Bit power", "spp")]
    hsi: Annotated[N, Quantity("hsi", "HSI", "spp")]
    """The bit's hydraulic power for each unit of its area."""
    impact_force: Annotated[N, Quantity("force", "Impact force", "spp")]
    diameter: Annotated[float, Detail("diameter", "Bit diameter")]
    nozzles: Annotated[list[float] | None, Detail("nozzle", "The size of each nozzle")]


class Volumes(Fields, Generic[N]):
    """The volume of mud on each side, down to the bit."""

    string: Annotated[N, Quantity("volume", "String volume", "spp")]
    annulus: Annotated[N, Quantity("volume", "Annular volume", "spp")]


class Times(Fields, Generic[Maybe]):
    """How long mud takes to go round at the flow rate."""

    bottoms_up: Annotated[Maybe, Quantity("time", "Bottoms-up time", "spp")]
    circulation: Annotated[Maybe, Quantity("time", "Full circulation time", "spp")]


class Strokes(Fields, Generic[N]):
    """The strokes that move mud round, of all pumps together. Only a case that gives the pump's size has them."""

    to_bit: Annotated[N, Quantity("number", "Strokes to the bit", "spp")]
    bottoms_up: Annotated[N, Quantity("number", "Strokes for bottoms-up", "spp")]
    circulation: Annotated[N, Quantity("number", "Strokes for a circulation", "spp")]


class HoleCleaning(Fields, Generic[N]):
    """Hole cleaning, at its worst along the annulus. Only a case with `operation.rop` has it."""

    concentration: Annotated[N, Quantity("number", "Highest cuttings concentration", "spp", fraction=True)]
    transport_ratio: Annotated[N, Quantity("number", "Lowest transport ratio", "spp", fraction=True)]
    min_flow_rate: Annotated[N, Quantity("flow_rate", "Minimum flow rate for hole cleaning", "spp")]
    flow_margin: Annotated[N, Quantity("flow_rate", "Flow margin for hole cleaning", "spp")]
    total: Annotated[N, Quantity("number", "Highest cuttings load with the bed", "spp", fraction=True)]
    bed_free_flow_rate: Annotated[N, Quantity("flow_rate", "Flow rate that leaves no bed", "spp")]


class PumpingFigures(Fields, Generic[N]):
    """The figures of a whole schedule. The `final` ones are of the well once it has settled."""

    volume: Annotated[N, Quantity("volume", "Volume pumped", "spp")]
    duration: Annotated[N, Quantity("time", "Duration of the job", "spp")]
    max_spp: Annotated[N, Quantity("pressure", "Max pump pressure in the job", "spp")]
    max_bhcp: Annotated[N, Quantity("pressure", "Max BHCP in the job", "ecd")]
    max_ecd: Annotated[N, Quantity("density", "Max ECD in the job", "ecd")]
    max_shoe_ecd: Annotated[N, Quantity("density", "Max ECD at the deepest shoe in the job", "ecd")]
    max_back_pressure: Annotated[N, Quantity("pressure", "Max back pressure in the job", "ecd")]
    max_return_flow: Annotated[N, Quantity("flow_rate", "Max return flow in the job", "spp")]
    max_void: Annotated[N, Quantity("length", "Max free-fall length in the job", "spp")]
    lift_pressure: Annotated[N, Quantity("pressure", "Lift pressure at the end of the job", "spp")]
    final_spp: Annotated[N, Quantity("pressure", "Pump pressure as the plug lands", "spp")]
    final_esd: Annotated[N, Quantity("density", "ESD after the job", "ecd")]
    final_void: Annotated[N, Quantity("length", "Free-fall length after the job", "spp")]


class MudTemperatures(Fields, Generic[N]):
    """The temperatures of steady circulation. `bottom` is in the annulus at the bit, and `max` on either side."""

    bottom: Annotated[N, Quantity("temperature", "Temperature at the bit", "ecd")]
    outlet: Annotated[N, Quantity("temperature", "Temperature of the returns", "ecd")]
    max: Annotated[N, Quantity("temperature", "Highest mud temperature", "ecd")]


class KickFigures(Fields, Generic[N, Maybe]):
    """What the open hole can take, with the bit at the bottom. A tolerance that is unlimited is None, or infinite."""

    tolerance: Annotated[Maybe, Quantity("volume", "Kick tolerance", "ecd")]
    """The largest pit gain that the driller's method can circulate out."""
    swab_tolerance: Annotated[Maybe, Quantity("volume", "Swabbed kick tolerance", "ecd")]
    """The least with the bit anywhere in the open hole."""
    hand_tolerance: Annotated[Maybe, Quantity("volume", "Kick tolerance by the hand formula", "ecd")]
    maasp: Annotated[N, Quantity("pressure", "MAASP", "ecd")]
    """At the weakest depth of the open hole."""
    unlimited: bool
    """Whether gas may fill the open hole, so that `tolerance` has no value."""
    intensity: Annotated[float, Detail("density", "Kick intensity")]
    over: str
    """What the intensity is added to: mud or pore."""
    formation_pressure: Annotated[float, Detail("pressure", "Formation pressure")]
    margin: Annotated[float | None, Detail("pressure", "What is kept under fracture pressure")]
    maasp_depth: Annotated[float, Detail("length", "The depth that sets the MAASP")]
    weak_depth: Annotated[float | None, Detail("length", "Where a kick of the tolerance uses up all but the margin")]
    gas_top: Annotated[float | None, Detail("length", "The top of the gas at that moment")]
    gas_bottom: Annotated[float | None, Detail("length", "The foot of the gas at that moment")]
    assumptions: list[str]
    """Sentences on what these figures take for granted."""


class KillPeaks(Fields, Generic[Maybe]):
    """The extremes of circulating out `kick.volume`."""

    max_choke: Annotated[Maybe, Quantity("pressure", "Max choke pressure in the kill", "ecd")]
    max_shoe_pressure: Annotated[Maybe, Quantity("pressure", "Max shoe pressure in the kill", "ecd")]
    max_pit_gain: Annotated[Maybe, Quantity("volume", "Max pit gain in the kill", "ecd")]
    max_gas_rate: Annotated[Maybe, Quantity("gas_rate", "Max gas rate in the kill", "ecd")]
    fracture_margin: Annotated[Maybe, Quantity("density", "Fracture margin in the kill", "ecd")]
    """The least along the open hole, with the friction of the annulus."""


class Quantities(Documented, Generic[N, Maybe]):
    """The results that take a limit or a tolerance, and that a baseline keeps."""

    spp: Annotated[N, Quantity("pressure", "Standpipe pressure", "spp")]
    ecd: Annotated[N, Quantity("density", "ECD at the bit", "ecd")]
    """The equivalent circulating density, with any back pressure."""
    esd: Annotated[N, Quantity("density", "ESD at the bit", "ecd")]
    """The equivalent static density, without back pressure."""
    bhcp: Annotated[N, Quantity("pressure", "BHCP", "ecd")]
    """The bottom-hole circulating pressure, in the annulus at the bit."""
    hydrostatic: Annotated[N, Quantity("pressure", "Hydrostatic pressure", "ecd")]
    shoe_ecd: Annotated[Maybe, Quantity("density", "ECD at the deepest shoe", "ecd", needs="well.shoes")]
    annular_velocity: Annotated[N, Quantity("velocity", "Lowest annular velocity", "spp")]
    max_annular_velocity: Annotated[N, Quantity("velocity", "Highest annular velocity", "spp")]
    flow_rate: Annotated[N, Quantity("flow_rate", "Flow rate", "spp")]
    return_flow: Annotated[N, Quantity("flow_rate", "Return flow", "spp")]
    pump_power: Annotated[N, Quantity("power", "Pump power", "spp")]
    back_pressure: Annotated[N, Quantity("pressure", "Back pressure, pumps on", "ecd")]
    static_back_pressure: Annotated[N, Quantity("pressure", "Back pressure, pumps off", "ecd")]
    losses: Losses[N]
    bit: BitHydraulics[N]
    volumes: Volumes[N]
    times: Times[Maybe]
    strokes: Annotated[Strokes[N], Applies("pump.displacement")]
    pore_margin: Annotated[Maybe, Quantity("density", "Pore margin", "ecd", needs="well.pore_pressure")]
    fracture_margin: Annotated[Maybe, Quantity("density", "Fracture margin", "ecd", needs="well.fracture_pressure")]
    collapse_margin: Annotated[Maybe, Quantity("density", "Collapse margin", "ecd", needs="well.collapse_pressure")]
    cuttings: Annotated[HoleCleaning[N], Applies("operation.rop")]
    pumping: Annotated[PumpingFigures[N], Applies("operation.schedule")]
    temperatures: Annotated[MudTemperatures[N], Applies("well.geothermal")]
    kick: Annotated[KickFigures[N, Maybe], Applies("has_kick_tolerance")]
    kill: Annotated[KillPeaks[Maybe], Applies("has_kill")]
    riser_margin: Annotated[Maybe, Quantity("density", "Riser margin", "ecd", needs="has_riser_margin")]
    """The least margin over pore pressure, with seawater in place of the mud in the riser."""


_BY_NAME = {
    "shoes.NAME.ecd": Quantity("density", "ECD at the shoe of NAME", "ecd"),
    "tools.NAME.flow_rate": Quantity("flow_rate", "Flow through NAME", "spp"),
    "tools.NAME.temperature": Quantity("temperature", "Temperature of NAME", "ecd", "well.temperature_profile"),
    "tools.NAME.static_temperature": Quantity("temperature", "Rock temperature at NAME", "ecd", "well.geothermal"),
}
"""Results of which a case has one for each shoe or component."""


class _Field(NamedTuple):
    """An annotation of a class. `shape` is its type without parameters, and `mark` is what `Annotated` adds."""

    name: str
    shape: Any
    mark: object


def _fields(shape: type) -> list[_Field]:
    """Those that the class inherits come first."""
    fields = []
    for owner in reversed(shape.__mro__):
        for name, hint in getattr(owner, "__annotations__", {}).items():
            inner, mark = hint, None
            if get_origin(hint) is Annotated:
                inner, mark = get_args(hint)[:2]
            fields.append(_Field(name, get_origin(inner) or inner, mark))
    return fields


@cache
def declared(shape: type) -> dict[str, Quantity]:
    """The fields of a class that are annotated with a `Quantity`, with those that it inherits."""
    return {field.name: field.mark for field in _fields(shape) if isinstance(field.mark, Quantity)}


def _by_dotted_name() -> dict[str, Quantity]:
    """Each result of `Quantities`. A member of a group needs the input that its group does."""
    quantities = {}
    for field in _fields(Quantities):
        if isinstance(field.mark, Quantity):
            quantities[field.name] = field.mark
            continue
        for key, member in declared(field.shape).items():
            if isinstance(field.mark, Applies):
                member = member._replace(needs=field.mark.needs)
            quantities[f"{field.name}.{key}"] = member
    return quantities


GROUPS: dict[str, type[Fields]] = {
    field.name: field.shape for field in _fields(Quantities) if not isinstance(field.mark, Quantity)
}
QUANTITIES = _by_dotted_name() | _BY_NAME

FORMATION_MARGINS = ("pore_margin", "collapse_margin", "fracture_margin")
WELL_CONTROL = ("kick.", "kill.", "riser_margin")
"""How the names of the results of well control begin."""
KICK_TOLERANCES = ("kick.tolerance", "kick.swab_tolerance", "kick.hand_tolerance")
"""The results that may be unlimited."""
RESULT_SPELLINGS = {"kick_tolerance": "kick.tolerance"}
"""Other names that a result may be given in `limits`."""
SHOE_ECDS = ("shoe_ecd", "shoes.NAME.ecd")
DOWNHOLE = ("bhcp", "ecd", "esd", "hydrostatic")
"""The pressures at the bit. A limit on either side of one applies through a schedule."""


def split_name(name: str) -> tuple[str, str]:
    """The key in `QUANTITIES`, and the user's name in it: `shoes.9.625.ecd` gives `shoes.NAME.ecd` and `9.625`."""
    if name.count(".") < 2:
        return name, ""
    group, *middle, last = name.split(".")
    return f"{group}.NAME.{last}", ".".join(middle)


def quantity_named(name: str) -> Quantity | None:
    """The result of that name, with the name of its shoe or tool in its label. None if there is no such result."""
    key, item = split_name(name)
    quantity = QUANTITIES.get(key)
    if quantity is None or not item:
        return quantity
    return quantity._replace(label=quantity.label.replace("NAME", item))


def applies(quantity: Quantity, case: object) -> bool:
    """Whether the case gives the input that the result needs."""
    if not quantity.needs:
        return True
    given = attrgetter(quantity.needs)(case)
    if isinstance(given, bool):
        return given
    if isinstance(given, list | tuple):
        return len(given) > 0
    return given is not None


def is_on_overbalance(quantity: str, side: str) -> bool:
    """A max on the pore margin guards against sticking. So it is on the greatest margin in the hole, not the least."""
    return quantity == "pore_margin" and side == "max"
