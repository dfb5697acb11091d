"""The walls of a section: the riser, the casing and any open hole that earlier sections leave, and its own hole."""

from collections.abc import Sequence

import numpy as np

from hydrospec._common.arrays import or_default
from hydrospec.scenario.batching import decided
from hydrospec.scenario.inputs.casing import Pipe
from hydrospec.scenario.inputs.programme import Casing, Hole
from hydrospec.scenario.inputs.well import SLACK, Interval, Well
from hydrospec.scenario.scheme import RATHOLE, WellSection, left_open, set_short
from hydrospec.scenario.text.nodes import Ready


def with_walls(well: Well, scheme: Sequence[WellSection]) -> Well:
    """The `well` of the last of these sections, with its `intervals`. A tie-back has no hole of its own."""
    section = scheme[-1]
    earlier = scheme[:-1]
    if "well" not in section.written.written and not well.written:
        well = well.placed_at(section.written.where)
    if section.riserless and "riserless" not in well.written:
        well = well.having(riserless=Ready(True, section.written.where))

    if section.riser and well.riserless and "riserless" not in section.written.well.written:
        well = well.having(riserless=Ready(False, section.riser.where))  # The file's key is for the top holes.

    intervals: list[Interval] = []
    if section.riser and not well.riserless:
        where = section.riser.where
        if "choke_line" not in section.written.well.written:
            well = well.having(choke_line=section.riser.traced("choke_line"))
        sizes = {key: section.riser.traced(key) for key in ("id", "od")}
        riser = Ready("riser", where)
        intervals.append(Interval.derived(where, name=riser, type=riser, bottom=_seabed(well), **sizes))
    still_open = _open_holes(section, earlier)
    short = set_short(scheme, RATHOLE)
    for other in _outermost_first(earlier):
        if other.casing:
            intervals += _casing_walls(other, other.casing, well, is_first=not intervals)
        if other.hole and (other is short or other.number in still_open):
            intervals.append(_open_hole(f"{other.name} hole", other.hole))
    for other in earlier:
        if other.is_tie_back:
            intervals = _with_wall_below(other, intervals)
    if section.hole:
        intervals.append(_open_hole("open hole", section.hole))
    return well.having(intervals=Ready(intervals, section.written.where))


def _open_holes(section: WellSection, earlier: Sequence[WellSection]) -> list[int]:
    """The numbers of the earlier sections whose hole is a wall of this one.

    After a tie-back, the next section that is drilled has its own hole from the last shoe down.
    """
    numbers = []
    for other in left_open(earlier):
        is_followed_by_casing = any(later.casing for later in earlier[other.number :])
        if section.is_tie_back or not is_followed_by_casing:
            numbers.append(other.number)
    return numbers


def _with_wall_below(patch: WellSection, intervals: list[Interval]) -> list[Interval]:
    """A scab liner ends inside an older string, which is the wall again below it. That string is cut in two there."""
    own_names = [length.name for length in patch.lengths]
    own = [wall for wall in intervals if wall.name in own_names]
    others = [wall for wall in intervals if wall.name not in own_names]
    host = None
    for place, wall in enumerate(others):
        top = or_default(wall.top, 0.0)
        if wall.top is not None and decided(np.abs(top - patch.shoe) <= SLACK):
            return intervals  # It lands on a liner.
        if wall.type != "open-hole" and decided((top < patch.shoe) & (wall.bottom > patch.shoe + SLACK)):
            host = place
    if host is None or not decided(others[host].gauge > own[-1].gauge):
        return intervals

    end = depth_of_shoe(patch)
    no_shoe = Ready(True, end.where)
    whole = others[host]
    name = whole.worked_out(f"{whole.name}, above {patch.casing_name}", "name")
    upper = whole.without("leak_off").having(name=name, bottom=end, crossover=no_shoe)
    shallower = [wall for wall in others[host + 1 :] if decided(wall.bottom < patch.shoe)]
    deeper = [wall for wall in others[host + 1 :] if not decided(wall.bottom < patch.shoe)]
    own[-1] = own[-1].having(crossover=no_shoe)
    return [*others[:host], upper, *shallower, *own, whole.having(top=end), *deeper]


def pipe_sizes(pipe: Pipe) -> dict[str, Ready | None]:
    """A diameter that is missing has been reported, so it is passed on as one that could not be read."""
    return {
        "size": pipe.traced("size"),
        "od": pipe.worked_out(pipe.od, "od"),
        "id": pipe.worked_out(pipe.id, "id"),
        "weight": pipe.traced("weight"),
    }


def ends_of_lengths(section: WellSection) -> list[Ready]:
    """The depth at which each size of its casing ends."""
    crossovers = [length.pipe.worked_out(length.bottom, "to") for length in section.lengths[:-1]]
    return [*crossovers, depth_of_shoe(section)]


def depth_of_shoe(section: WellSection) -> Ready:
    """That of its casing, or else the bottom of its hole."""
    assert section.casing is not None
    if section.hole and section.casing.shoe is None:
        return section.hole.worked_out(section.shoe, "bottom")
    return section.casing.worked_out(section.shoe, "shoe")


def depth_of_top(section: WellSection, well: Well) -> Ready:
    """That of its casing, or else the wellhead's."""
    assert section.casing is not None
    if section.casing.top is not None:
        return section.casing.worked_out(section.top, "top")
    return Ready(section.top, section.casing.where, _seabed(well).inputs)


def _seabed(well: Well) -> Ready:
    return well.worked_out(well.seabed, "water_depth", "air_gap")


def _casing_walls(section: WellSection, casing: Casing, well: Well, *, is_first: bool) -> list[Interval]:
    """One for each size. The first wall has no `top`, since it begins wherever the well does."""
    top: Ready | None = depth_of_top(section, well)
    if is_first:
        top = None
    elif top is not None and well.riserless and well.water_depth is not None:
        deeper = np.maximum(top.value, well.seabed)
        top = Ready(deeper if deeper.ndim else float(deeper), top.where, [top, _seabed(well)])
    kind = casing.worked_out("liner" if section.liner else "casing", "top")
    walls = []
    for length, bottom in zip(section.lengths, ends_of_lengths(section), strict=True):
        name = casing.worked_out(length.name, "name")
        wall = Interval.derived(casing.where, name=name, type=kind, top=top, bottom=bottom, **pipe_sizes(length.pipe))
        if length is section.lengths[-1]:
            wall = wall.having(leak_off=casing.traced("leak_off"))
        else:
            wall = wall.having(crossover=Ready(True, length.pipe.where))
        walls.append(wall)
        top = bottom
    return walls


def _open_hole(name: str, hole: Hole) -> Interval:
    keys = {key: hole.traced(key) for key in hole.KEYS}
    for key in hole.REQUIRED:  # One that is missing has been reported, and is passed on as unreadable.
        keys[key] = hole.worked_out(getattr(hole, key), key)
    return Interval.derived(hole.where, name=Ready(name, hole.where), type=Ready("open-hole", hole.where), **keys)


def _outermost_first(scheme: Sequence[WellSection]) -> list[WellSection]:
    """The sections in their order, except that a tie-back comes before the liner that it lands on."""
    ordered: list[WellSection] = []
    for section in scheme:
        place = len(ordered)
        if section.casing and not section.hole:
            place = _place_of_tie_back(section, ordered)
        ordered.insert(place, section)
    return ordered


def _place_of_tie_back(tie_back: WellSection, ordered: Sequence[WellSection]) -> int:
    for place, other in enumerate(ordered):
        if other.liner and decided(other.top >= tie_back.shoe - SLACK):
            return place
    return len(ordered)
