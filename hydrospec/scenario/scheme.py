"""The casing scheme of a programme: each section's hole and casing, with their depths and names filled in."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hydrospec import units
from hydrospec._common.arrays import Num, or_default
from hydrospec.scenario.batching import decided, one_value
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.casing import Pipe
from hydrospec.scenario.inputs.programme import Casing, Hole, Inputs, ProgrammeSection, Riser
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.scenario.text.nodes import Ready

RATHOLE = 30.0
"""In m. Hole that is left no further than this below a shoe is cemented with it, and drilled again."""
_LONGEST_STAB = 15.0
"""In m."""


class CasingLength(NamedTuple):
    """One size of a casing string, between two measured depths. A string that is not tapered has one."""

    name: str
    pipe: Pipe
    top: Num
    bottom: Num
    coupling_od: Ready | None


class WellSection(NamedTuple):
    """A section of a programme, in SI."""

    number: int
    """Its place in the programme, from 0."""
    written: ProgrammeSection
    name: str
    hole: Hole | None
    casing: Casing | None
    casing_name: str
    top: Num
    """The measured depth at which its casing begins."""
    shoe: Num
    liner: bool
    riser: Riser | None
    """The one that is in place while the section is drilled."""
    riserless: bool
    cemented: bool
    previous_casing: str
    """The name of the casing that the section is drilled out of, if there is one."""
    lengths: tuple[CasingLength, ...] = ()
    """The sizes of its casing, from the top down."""
    is_tie_back: bool = False
    """Whether it drills no hole, and its casing is set in a well that has been drilled or has a liner."""
    is_sealed: bool = False
    """Whether it is a tie-back in a well with no open hole, so that no pressure reaches the formation."""
    own_limits: frozenset[str] = frozenset()
    """The names of the limits that the caller set on this very casing run or cement job. It takes them all."""

    def is_casing_job(self, case: Case) -> bool:
        """Whether a case of this section is its casing run or its cement job, and not its drilling."""
        if case.has_bit or self.casing is None:
            return False
        return any(part.type == "casing" and self.casing_name in part.name for part in case.string)

    @property
    def is_run(self) -> bool:
        return self.casing is not None and self.casing.running_speed is not None


def casing_scheme(well: Inputs) -> list[WellSection]:
    """Each section of the programme, from the top down."""
    subsea_wellhead = None
    if well.well.water_depth is not None and any(section.riser for section in well.programme):
        subsea_wellhead = well.well.seabed
    seabed = math.nan if well.well.water_depth is None else well.well.seabed
    scheme: list[WellSection] = []
    for written in well.programme:
        scheme.append(_placed(written, scheme, subsea_wellhead, seabed))
    return scheme


def _placed(
    written: ProgrammeSection, earlier: Sequence[WellSection], subsea_wellhead: Num | None, seabed: Num
) -> WellSection:
    """A section with the depths and names that it leaves out, which follow from its hole and the sections above it."""
    hole = written.hole
    wellhead = or_default(subsea_wellhead, 0.0)
    shoe = _shoe_depth(written)

    casing = None
    casing_name = ""
    top = wellhead
    liner = False
    if written.casing:
        casing = written.casing.from_catalogue()
        # A casing hangs from the wellhead, but a `liner` has no usual top. A rule reports the one that is missing.
        top = _depth_of_top(casing, math.nan if written.was_spelt("liner") else wellhead, seabed)
        if hole is None:
            shoe = _above_any_stab(shoe, casing, earlier)
        # The first string is no liner, even if it begins below the wellhead.
        liner = any(section.casing for section in earlier) and decided(top > wellhead + SLACK)
        casing_name = _casing_name(casing, liner=liner)

    name = _section_name(written, casing_name)
    # Limits name a shoe by its casing, so two strings of one size must not share a name.
    if casing_name and casing_name in [section.casing_name for section in earlier]:
        casing_name += f" ({name})"

    is_tie_back = casing is not None and hole is None and any(other.hole or other.liner for other in earlier)
    riser = written.riser
    if riser is None and earlier:
        riser = earlier[-1].riser
    return WellSection(
        number=len(earlier),
        written=written,
        name=name,
        hole=hole,
        casing=casing,
        casing_name=casing_name,
        top=top,
        shoe=shoe,
        liner=liner,
        riser=riser,
        riserless=subsea_wellhead is not None and riser is None,
        cemented="cement" in written.written,
        previous_casing=_casing_drilled_out_of(earlier),
        lengths=_lengths(casing, casing_name, top, shoe),
        is_tie_back=is_tie_back,
        is_sealed=is_tie_back and not left_open(earlier),
    )


def _shoe_depth(written: ProgrammeSection) -> Num:
    """A casing is set at the bottom of its hole, unless it gives a `shoe`. NaN stands for a depth that is not known."""
    if written.casing:
        given = written.casing.given_shoe
        if given is not None:
            shoe: Num = given.value
            return shoe
        return written.hole.bottom if written.hole else math.nan
    if written.is_unreadable:
        return math.nan
    return written.hole.bottom if written.hole else 0.0


def _section_name(written: ProgrammeSection, casing_name: str) -> str:
    """A section with no name is known by the size of its hole, or by its casing if it drills none."""
    if written.name is not None:
        return written.name
    if written.hole:
        return inches(written.hole.diameter)
    return casing_name


def _casing_name(casing: Casing, *, liner: bool) -> str:
    """The name that it is given, or one such as "7 in liner"."""
    if casing.name:
        return casing.name
    noun = "liner" if liner else "casing"
    return f"{_size_in_words(casing)} {noun}".strip()


def _depth_of_top(casing: Casing, default: Num, seabed: Num) -> Num:
    if not isinstance(casing.top, str):
        return or_default(casing.top, default)
    if casing.top == "surface":
        return 0.0
    return seabed


def _above_any_stab(shoe: Num, tie_back: Casing, earlier: Sequence[WellSection]) -> Num:
    """A tie-back's seals go a little way into the polished bore of a liner. As a wall, it ends at that liner's top."""
    for other in earlier:
        if not other.liner:
            continue
        is_just_below = (shoe > other.top) & (shoe <= other.top + _LONGEST_STAB)
        if decided(is_just_below & (tie_back.od >= other.lengths[0].pipe.id)):
            return other.top
    return shoe


def _size_in_words(casing: Casing) -> str:
    """Such as "9 5/8 in", or "10 3/4 x 9 5/8 in" for a tapered string."""
    sizes = [inches(size.od) for size in casing.taper] or [inches(casing.od)]
    return " x ".join(dict.fromkeys(sizes)).replace(" in x ", " x ")


def _lengths(casing: Casing | None, name: str, top: Num, shoe: Num) -> tuple[CasingLength, ...]:
    """The length at the shoe has the casing's name. The casing's couplings are on each length of that diameter."""
    if casing is None:
        return ()
    if not casing.taper:
        return (CasingLength(name, casing, top, shoe, casing.traced("coupling_od")),)
    lengths = []
    for number, size in enumerate(casing.taper, 1):
        coupling_od = size.traced("coupling_od")
        if coupling_od is None and decided(size.od == casing.od):
            coupling_od = casing.traced("coupling_od")
        if number == len(casing.taper):
            lengths.append(CasingLength(name, size, top, shoe, coupling_od))
        else:
            bottom = or_default(size.to, math.nan)
            lengths.append(CasingLength(f"{name}, part {number}", size, top, bottom, coupling_od))
            top = bottom
    return tuple(lengths)


def left_open(scheme: Sequence[WellSection]) -> list[WellSection]:
    """The sections whose hole is still open after these. A tie-back above the deepest shoe closes none."""
    still_open: list[WellSection] = []
    deepest_shoe: Num = 0.0
    for section in scheme:
        if section.casing is None:
            if section.hole:
                still_open.append(section)
        elif section.hole or decided(section.shoe > deepest_shoe + SLACK):
            still_open = []
            deepest_shoe = section.shoe
    return still_open


def set_short(scheme: Sequence[WellSection], longer_than: float) -> WellSection | None:
    """The section that set the last casing, if it left a wider hole below its shoe for the last of these to pass."""
    *earlier, section = scheme
    cased = [other for other in earlier if other.casing and other.hole]
    if not cased or section.hole is None:
        return None
    last = cased[-1]
    assert last.hole is not None and last.casing is not None
    if last.casing.shoe is None or any(other.casing and decided(other.shoe > last.shoe) for other in earlier):
        return None
    following = next(other.hole for other in scheme[last.number + 1 :] if other.hole)
    is_left = last.hole.bottom > last.shoe + longer_than
    return last if decided(is_left & (following.diameter < last.hole.diameter)) else None


def _casing_drilled_out_of(earlier: Sequence[WellSection]) -> str:
    """That is the last to be set below every other, since a tie-back or a scab liner is never drilled out of."""
    name = ""
    deepest_shoe: Num = 0.0
    for section in earlier:
        if section.casing and (section.hole or not decided(section.shoe <= deepest_shoe + SLACK)):
            name = section.casing_name
            deepest_shoe = section.shoe
    return name


def with_names_fixed(well: Inputs) -> Inputs:
    """The well with each default name written in, so that a study which varies a size renames nothing."""
    if not well.programme:
        return well
    sections = []
    for section in casing_scheme(well):
        named = section.written.replace(name=section.name)
        if named.casing:
            named = named.replace(casing=named.casing.replace(name=section.casing_name))
        sections.append(named)
    return well.replace(programme=sections)


def inches(diameter: Num) -> str:
    """A diameter as drillers name it, such as "12 1/4 in". One that could not be read has no name."""
    size = one_value(diameter) / units.INCH
    if math.isnan(size):
        return ""
    whole, part = divmod(Fraction(round(size * 16), 16), 1)
    if abs(whole + part - size) > 0.02:
        return f"{size:.4g} in"
    if part:
        return f"{whole} {part} in"
    return f"{whole} in"
