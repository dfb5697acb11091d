"""The checks that a plan may waive, and the field in which it gives its reasons."""

from collections.abc import Callable

from hydrospec.errors import suggest
from hydrospec.scenario.inputs.fields import Check, CompoundField, Field, Findings, Schema, Step, Text, text_of
from hydrospec.scenario.text.nodes import Map, Scalar
from hydrospec.units import UnitError

WAIVABLE = {
    "ramp": "starting and stopping the string",
    "gel": "starting the pumps against the gel",
    "hot-trip": "a trip in the mud as circulation left it",
    "choke-on-trip": "a trip with no back pressure",
    "standing-mud": "the mud of a trip or a casing, at rest in the hole",
    "trip-mud-rate": "circulating the trip mud at the drilling rate",
    "trip-after-schedule": "a trip in the fluids that the schedule leaves",
    "loaded-connection": "a connection with cuttings in the hole",
    "clean-hole": "circulating a clean hole with the string still",
    "undrilled-hole": "that the hole is drilled to its bottom",
    "cement-not-landed": "that the cement reaches the annulus",
}
"""What each check covers, by its name, as it is listed under "Not checked"."""

_NO_REASON = ("true", "yes", "on", "false", "no", "off")


class _Reason(Text):
    """Why a check is waived. A bare `true` or `false` is no reason, and `false` would be taken for a waiver."""

    def convert(self, node: Scalar, check: Check, findings: Findings, key: str) -> str:
        if text_of(node).lower() in _NO_REASON:
            raise UnitError("a waiver needs a reason", "say in words why the check does not apply, or remove the key")
        return str(super().convert(node, check, findings, key))


_REASON = _Reason("Say why the check does not apply.")


class Waivers(CompoundField):
    """A mapping from the name of a check to the reason why it is waived."""

    shape = "a mapping from the name of a check to a reason, as in {gel: the pipe is turned first}"
    node_types = (Map,)
    name_ends = ()
    batched = False

    @property
    def unreadable(self) -> dict[str, str]:
        return {}

    def child(self, step: Step) -> Field | None:
        if step in WAIVABLE:
            return _REASON
        return None

    def gather(self, node: Map, check: Check, findings: Findings, key: str) -> dict[str, str]:
        reasons = {}
        for name, reason in node.items():
            if name in WAIVABLE:
                reasons[name] = _REASON.read(reason, name, findings)
            else:
                findings.error(f"there is no check '{name[:60]}' to waive", suggest(name, WAIVABLE), node.places[name])
        return reasons

    def json_schema(self, of_constraints: Callable[[], Schema]) -> Schema:
        properties = {}
        for name, subject in WAIVABLE.items():
            properties[name] = {"description": f"The reason for not checking {subject}.", "type": "string"}
        return {"type": "object", "properties": properties, "additionalProperties": False}
