"""What every activity says of itself: its words, when it is planned, which limits it bears, and its states."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.activities.limits import Limit, Worst
from hydrospec.activities.places import Progress
from hydrospec.activities.states import Envelope, States
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.errors import Problem
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.plan import Plan

Wording = Callable[[Num, str], str]
"""Gives an SI value of some kind as text, with its unit."""

AT_BOTTOM_ONLY = "it is written with `at: bottom`"
ONLY_WARNED_OF = "a breach is only a warning in this format"
ON_A_KICK = "it is on a kick"
NOT_ON_FORMATION = "it is not a limit on the formation"

_VALUES_AT_ONCE = 400_000
"""The most values, over all cells and states, that are solved together. It bounds the memory that a search takes."""


class Words(NamedTuple):
    """How messages speak of an activity. The examples are those of a trip."""

    doing: str
    """As in "tripping at 3,050 ft"."""
    noun: str
    """As in "the trip is not checked"."""
    subject: str
    """As in "Not checked: trips"."""
    during: str
    """As in "Not checked: limits.ecd.max while tripping"."""
    case_does: str
    """As in "This case only trips"."""


class Curve(NamedTuple):
    """How the plot of the pressure window draws one side of an activity's envelope."""

    label: str
    colour: str
    style: str = "solid"


class Omission(NamedTuple):
    """Something that a reader might take a pass to cover, and that was not checked."""

    subject: str
    reason: str = ""
    failure: Problem | None = None
    """What `check` says, if the plan is incomplete without it. In format 1 this is a warning."""
    check: str = ""
    """The name of the check that such a plan fails. If the case waives that, the omission is only listed."""
    danger: str = ""
    """Its words for the line that sums up the verdict, if a driller would stop for it."""

    def __str__(self) -> str:
        if self.reason:
            return f"{self.subject} ({self.reason})"
        return self.subject


class Activity(ABC):
    """Something that is done in the well of a case. A position along it is a depth of the bit, or a time.

    The class methods need only the inputs. An instance starts from the case solved at its stated depth.
    """

    name: ClassVar[str]
    """Its name in the JSON and in baselines. Once released, it never changes."""
    words: ClassVar[Words]
    highest_curve: ClassVar[Curve | None] = None
    lowest_curve: ClassVar[Curve | None] = None
    often_assumed: ClassVar[tuple[str, ...]] = ()
    """The keys of the results whose limits a reader expects it to bear. Any that it does not bear is listed as such."""
    check: ClassVar[str] = ""
    """Its name in `checks.waive`, if it is a state that is assumed, and not written. Format 1 only warns of those."""
    batched: ClassVar[bool] = True
    """Whether `states`, at a single position, takes a case whose numbers are arrays."""

    def __init__(self, start: SteadyFlow) -> None:
        self.start = start
        self.case = start.case
        self.searches: dict[tuple[Limit, ...], list[Worst]] = {}
        """What `worst_states` has found so far, by the limits that it was given."""
        self.envelopes: dict[tuple[bytes, bytes], Envelope] = {}
        """Those that have been worked out so far, by their depths and their positions."""

    @classmethod
    def of(cls, start: SteadyFlow) -> Self:
        """The activity, set up once for each solved case."""
        if cls not in start.activities:
            start.activities[cls] = cls(start)
        activity: Self = start.activities[cls]
        return activity

    # When it is planned, and which limits it bears.

    @classmethod
    @abstractmethod
    def why_not_planned(cls, case: Case) -> str | None:
        """Why the case does not include this activity, or None if it does."""

    @classmethod
    def why_not_checked(cls, case: Case) -> str | None:
        """Why the activity has no part in the verdict on the case, or None if it has."""
        reason = cls.why_not_planned(case)
        if reason or not cls.check:
            return reason
        if case.waives(cls.check):
            return f"waived: {case.checks.waive[cls.check]}"
        if not fails_new_checks(case):
            return ONLY_WARNED_OF
        return None

    @classmethod
    @abstractmethod
    def why_not_borne(cls, case: Case, limit: Limit) -> str | None:
        """Why a limit does not apply during this activity, or None if it does."""

    @classmethod
    def why_not_from_section(cls, limit: Limit) -> str | None:
        """Why a programme's case of this activity does not take a limit that is written for its whole section."""
        if limit.of_whole_job:
            return "it is for a cement job or a pill"
        return None

    @classmethod
    def borne(cls, case: Case, limits: Iterable[Limit]) -> list[Limit]:
        """Those of the limits that apply during this activity."""
        return [limit for limit in limits if not (limit.exemption or cls.why_not_borne(case, limit))]

    @classmethod
    def keeps_margins(cls, case: Case) -> bool:
        """Whether a baseline keeps its least margins, as in `pore_margin through trip`.

        No result at the stated depth would show a change in them. A baseline of format 1 has them only with a schedule.
        """
        return case.hydrospec != "1" or bool(case.operation.schedule)

    # Its states.

    @classmethod
    def has_waves(cls, case: Case) -> bool:
        """Whether each of its states takes a simulation of pressure waves, which costs a hundred steady solutions."""
        return False

    @abstractmethod
    def positions(self) -> Array:
        """Where the worst is likely to be, in rising order, with both ends."""

    @abstractmethod
    def states(self, positions: Array) -> States:
        """The well at these positions."""

    def critical_states(self, position: float) -> States:
        """The states of a batch's points, at a position where a limit was at its worst in a case like them."""
        return self.states(np.array([position]))

    def positions_for(self, weak_depths: Sequence[float]) -> Array:
        """Further positions to try, given where the open hole is weakest."""
        return np.empty(0)

    def is_worth_refining(self, worst: Worst) -> bool:
        """Whether the search should try further positions for this limit, given its worst so far."""
        return True

    def positions_for_envelope(self, md: Array) -> Array:
        """The positions at which these depths meet their extremes of pressure."""
        return self.positions()

    def known_worst(self, limit: Limit) -> Worst | None:
        """The worst of a limit, if that takes no search of the states."""
        return None

    def progress(self, worst: Worst) -> Progress | None:
        """How far the activity has got at a worst state, if it pumps in stages."""
        return None

    def obstacle(self) -> str | None:
        """Why the activity cannot be worked out, if it cannot."""
        return None

    def pieces(self, positions: Array) -> list[Array]:
        """The positions, in batches small enough to keep memory level."""
        well = self.case.well
        rows = 4 * len(self.start.detail.circuit.length)
        if well.has_curves:
            rows += len(self.start.window.md)
        size = max(_VALUES_AT_ONCE // rows, 8)
        return [positions[first : first + size] for first in range(0, len(positions), size)]

    def pieces_in_any_order(self, positions: Array) -> list[Array]:
        """The same, but an activity that has solved some of the positions already may give those as a piece."""
        return self.pieces(positions)

    def pieces_covering(self, positions: Array) -> list[Array]:
        """The same, for a caller that wants only extremes. A piece that is solved already may have more positions."""
        return self.pieces_in_any_order(positions)

    # What it tells the reader.

    @classmethod
    def doing_in(cls, plan: Plan) -> str:
        """Its word in a summary of this case."""
        return cls.words.doing

    @classmethod
    def curves_in(cls, plan: Plan) -> tuple[Curve | None, Curve | None]:
        """How the highest and the lowest pressures of this case's envelope are drawn. None leaves that side out."""
        return cls.highest_curve, cls.lowest_curve

    @abstractmethod
    def describe(self, text: Wording) -> str:
        """What is checked, as in "drilling from 3,000 ft to 10,000 ft"."""

    @classmethod
    def why_missed(cls, case: Case, limits: Sequence[Limit]) -> str | None:
        """Why the whole activity is not checked, if a reader would expect it to be. `limits` are all of the case's."""
        return None

    def omissions(self) -> list[Omission]:
        """The parts of the activity that the plan leaves out."""
        return []

    def warnings(self, text: Wording) -> list[str]:
        """What a reader of its figures should be wary of."""
        return []
