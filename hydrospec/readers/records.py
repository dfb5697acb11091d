"""What a reader returns: rows in SI, and an account of how they were read."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from hydrospec.errors import Where, refusal
from hydrospec.readers.options import TableSource, Value, spell_lines
from hydrospec.units import Unit

ALL_ROWS = "all"
"""`row: all` reads a file as one well or curve, whatever its labels say."""


class Correction(StrEnum):
    """A way in which an earlier release misread a table. A baseline that was stored with it may no longer match."""

    SPLIT_HEADING = "a heading that contains the delimiter no longer shifts the columns after it"
    MERGED_CELLS = "a cell that is merged down a sheet now gives its value to each of its rows"
    MERGED_HEADING = "the unit and the datum in a heading that is merged across columns now apply to them all"
    HEADING_DATUM = "a depth or a mud weight whose own heading states a datum or an axis is now converted"
    WRONG_COLUMN = "a column whose heading or values show it to be something else is no longer read"
    OTHER_ROWS = "rows that are marked as rejected, or as those of another curve, are no longer read"
    STATED_UNIT = "a unit that the file states outside its heading now applies"
    MINUTES = "the minutes of an angle are now read from their own column"
    JOINT_COUNT = "a count in a part's description now multiplies the length of one joint"
    UNDER_REAMER = "an under-reamer is now read as a reamer"
    NEW_HEADING = "a column whose heading or unit was not known is now read"
    AS_RELEASE_1 = "format 1 again reads a table as release 1 did, where release 2 read it otherwise"
    RUN_NUMBER = "a run with no reading at 600 rpm now counts in the numbers that `row` takes"

    @property
    def key(self) -> str:
        """Its name in baselines. Once released, it never changes."""
        return "table-" + self.name.lower().replace("_", "-")

    @property
    def is_of_release_1_alone(self) -> bool:
        """Whether release 2 had it right already."""
        return self.name in ("HEADING_DATUM", "WRONG_COLUMN", "OTHER_ROWS", "STATED_UNIT", "JOINT_COUNT")


class Row(NamedTuple):
    """One row of a table. Numbers are in SI, and a missing value has no entry."""

    where: Where
    values: dict[str, float | str]
    units: Mapping[str, Unit] = {}
    """The units that the columns were written in, for messages."""

    def number(self, name: str) -> float:
        return float(self.values[name])


class FileTable(NamedTuple):
    """A table as it was read."""

    rows: list[Row]
    notes: list[str]
    """Warnings, each beginning with the name of the file."""
    account: Sequence[str] = ()
    """What became of each column and line, for `validate --explain`."""
    pins: Mapping[str, Value] = {}
    """The options that give these rows with no guess, for `validate --pin`."""
    corrections: frozenset[Correction] = frozenset()
    columns_read: frozenset[int] = frozenset()
    columns_contradicted: frozenset[int] = frozenset()
    """The columns whose own headings or values show them not to be what they could be taken for."""
    collapse_heading: str = ""
    """In a table that is read for another curve, the heading of any column of collapse pressure."""


class TableReport(NamedTuple):
    """What a scenario keeps of the reading of one table."""

    title: str
    file: str
    notes: tuple[str, ...]
    account: tuple[str, ...]
    entry: Where
    """The place in the scenario that names the file."""
    pinned: str
    """That entry, with every option stated."""
    corrections: frozenset[Correction]
    collapse_heading: str = ""


def line_runs(numbers: Sequence[int]) -> list[range]:
    """Line numbers, with those that follow one another joined."""
    runs: list[range] = []
    for number in numbers:
        if runs and number == runs[-1].stop:
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    return runs


def lines_option(numbers: Iterable[int]) -> list[Value]:
    """The value of `skip` or `keep` for these lines."""
    return [spell_lines(run) for run in line_runs(sorted(set(numbers)))]


def name_lines(places: Sequence[Where]) -> str:
    """Some lines for a sentence, such as `line 7 ('Total')` or `lines 7, 9-12`."""
    if len(places) == 1:
        words = " ".join(places[0].text[:60].split()).strip(",; ")
        return f"line {places[0].line} ('{words[:40]}')"
    runs = line_runs([place.line for place in places])
    names = []
    for run in runs[:12]:
        if len(run) == 1:
            names.append(str(run.start))
        else:
            names.append(f"{run.start}-{run[-1]}")
    text = "lines " + ", ".join(names)
    if len(runs) > 12:
        text += f" and more, {len(places)} in all"
    return text


def pick(labels: Sequence[Sequence[str]], plural: str, source: TableSource) -> int:
    """The index of the well, run or curve that `row` names. Each label is given in its parts.

    `row` may be a whole label, its first part, any part that no other label has, or a number from 1.
    """
    if source.row is None and len(labels) == 1:
        return 0
    if source.row:
        whole = [[" ".join(label)] for label in labels]
        first_parts = [label[:1] for label in labels]
        for names in (whole, first_parts, labels):
            hits = [index for index, parts in enumerate(names) if _plain(source.row) in map(_plain, parts)]
            if len(hits) == 1:
                return hits[0]
        number = _plain(source.row)
        if number.isascii() and number.isdecimal() and len(number) < 8 and 0 < int(number) <= len(labels):
            return int(number) - 1

    message = f"the file contains {len(labels)} {plural}"
    if source.row is not None:
        message += f", and '{source.row}' does not name just one of them"
    choices = [source.setting(row=row_option(labels, index)) for index in range(min(len(labels), 30))]
    if len(labels) > 30:
        choices.append("...")
    raise refusal(message, "choose one, by its label or its number: " + ", ".join(choices), Where(source.file))


def row_option(labels: Sequence[Sequence[str]], index: int) -> str | int:
    """The value of `row` that picks one label: the label itself if no other is like it, or else its number."""
    name = " ".join(" ".join(labels[index]).split())
    alike = sum(_plain(" ".join(label)) == _plain(name) for label in labels)
    if name and len(name) <= 80 and alike == 1:
        return name
    return index + 1


def _plain(label: str) -> str:
    return " ".join(label.lower().replace(",", " ").split())


def unique(names: list[str]) -> list[str]:
    """`names`, with a number after each repeat."""
    taken = set(names)
    last_number: dict[str, int] = {}
    result = []
    for name in names:
        new_name = name
        while name in last_number and new_name in taken:
            last_number[name] += 1
            new_name = f"{name} {last_number[name]}"
        last_number.setdefault(name, 1)
        taken.add(new_name)
        result.append(new_name)
    return result


def hold_azimuths(stations: list[Row]) -> list[str]:
    """Give each station without an azimuth that of the last inclined station with one, or else of the first.

    Returns a note if that could matter. It cannot at a vertical station.
    """
    known = [station for station in stations if "azimuth" in station.values]
    held = next((station.number("azimuth") for station in known if station.values["inclination"]), 0.0)
    guessed = []
    for station in stations:
        if not station.values["inclination"]:
            station.values.setdefault("azimuth", 0.0)
        elif "azimuth" in station.values:
            held = station.number("azimuth")
        else:
            station.values["azimuth"] = held
            guessed.append(station.where)
    if not guessed:
        return []
    if not known:
        return ["no azimuth was found, so the well was taken to keep one direction"]
    return [f"there is no azimuth on {name_lines(guessed)}, so that of the nearest station above or below was used"]
