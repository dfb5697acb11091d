"""The columns of each kind of table, with their usual headings."""

from hydrospec.readers.layout import WantedColumn
from hydrospec.readers.vocabulary.qualifiers import DATUMS, FLOOR

FILLER = "rkb|kb|brt|rt|bdf|df|md|tvd|avg|ave|average|mean|measured|meas|actual|value|unitless|none|nominal|nom|of|the"
"""Words that change nothing in any heading."""
ABBREVIATIONS = {
    "pr": "pressure",
    "prs": "pressure",
    "press": "pressure",
    "dia": "diameter",
    "diam": "diameter",
    "dpth": "depth",
    "circ": "circulating",
    "int": "internal",
    "ext": "outside",
    "external": "outside",
}
ALONG_HOLE = {"axis": ("md", ""), "datum": (FLOOR, "")}
"""What suits a measured depth from the rig floor."""

# Surveys

_SURVEYED = (
    "survey|svy|srv|station|stn|point|mwd|gyro|calc|calculated|computed|corr|corrected|final|definitive|plan|planned"
)
_ANGLE = f"{_SURVEYED}|hole|borehole|wellbore|well|angle|ang|val|dec|decimal"
_NORTH = "true|grid|magnetic|mag|north|tn|gn|mn|t|g|ref|from|quadrant|0-360"
MEASURED_DEPTH = WantedColumn(
    "md",
    "depth dept dep dmea deptsvym dsvm | tdep",
    ("length",),
    f"{_SURVEYED}|hole|well|sensor|international",
    accepts={"axis": ("md", ""), "datum": (*DATUMS, "")},
)
SURVEY = (
    MEASURED_DEPTH,
    WantedColumn(
        "inclination",
        "inclination inc incl inclin devi hdev svyinc sinc | dev deviation holeangle driftangle drift "
        "| angle totco | sdev",
        ("angle",),
        f"{_ANGLE}|(?:from|off) vertical",
    ),
    WantedColumn(
        "azimuth",
        "azimuth azi azim az azm azmth hazi hazim azigrid azitrue svyazc sazc | direction driftdirection dir bearing",
        ("angle",),
        f"{_ANGLE}|{_NORTH}",
    ),
    WantedColumn("tvd", "depth dept", ("length",), _SURVEYED, accepts={"axis": ("tvd",), "datum": (FLOOR, "")}),
)
COMPASS_POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
NO_AZIMUTH = r"inc\w*[ .-]*only|vert(?:ical)?\.?|totco"
REJECTED = ("rejected", "discarded")
DEGREES = ("deg", "degs", "degree", "degrees")
MINUTES = ("min", "mins", "minute", "minutes")

VERTICAL_DEPTH = WantedColumn("", "depth", ("length",), accepts={"axis": ("tvd",), "datum": (*DATUMS, "")})
OFFSET = WantedColumn(
    "",
    "ns ew northsouth eastwest vs vsec vertsect verticalsection closure departure courselength",
    ("length",),
    "local|offset|distance",
)
"""A survey's distances from its own wellhead. Northings and eastings are in the map's unit, whatever the depths."""

# Columns that say something of the rows, as patterns of headings without spaces or punctuation

_LABEL = "(?:name|id|no|number|identifier)"
WELL = f"(?:well|wellbore|borehole|uwi|api|apiwell|slot){_LABEL}?|hole{_LABEL}"
WELLBORE = f"hole|sidetrack{_LABEL}?"
"""A column that may name only the parts of one well."""
DEPTH_DATUM = "datum|(?:depth|tvd|vertical)(?:datum|ref|reference|type)"
VAGUE_DATUM = "ref|reference"
"""A column that may give a datum, or else name a marker or a source in each row."""
UNIT_OF = "(.*?)(?:units?|uom)"

# Pressure curves and calipers

CURVE_DEPTH = WantedColumn(
    "tvd",
    "depth dept dep | elevation elev z",
    ("length",),
    accepts={"axis": ("tvd", "", "md"), "datum": (*DATUMS, "")},
)
ZONE_BASE = WantedColumn("base", "", ("length",))
"""The bottom of a zone that has one value throughout. It is read only if the user names it."""
LOOKS_LIKE_BASE = r"(?<![a-z])(?:to|base|bottom|btm|bot|end|bis|hasta)(?![a-z])"
CURVE_VALUE = WantedColumn(
    "emw",
    "pressure emw equivalentmudweight gradient",
    ("density", "pressure"),
    "emw|emd|ppge|gradient|grad|equivalent|equiv|eq|mud|weight|density|pressure|press|expected|predicted|prognosed"
    "|prognosis|estimated|est|calc|calculated|most|likely|base|case|mid|best|p50|final|eaton|bowers|gauge|tvd",
)
_CALIPER = "hole|borehole|open|caliper|calliper|log|equivalent|ultrasonic|arm"
FIRST_ARMS = "c1 c13 calx cal1 hd1 caliper1"
CALIPER = (
    MEASURED_DEPTH,
    WantedColumn(
        "diameter",
        f"caliper calliper cali cal hcal cals hd hdar ucav acal holediameter | {FIRST_ARMS} | diameter | holesize",
        ("diameter",),
        _CALIPER,
    ),
    WantedColumn("cross_diameter", "c2 c24 caly cal2 hd2 caliper2", ("diameter",), _CALIPER),
)
"""A tool with four arms gives two diameters, at right angles."""
RADIUS = WantedColumn("radius", "radius holeradius", ("diameter",), _CALIPER)

# Tallies

LENGTH_OF_EACH = "jointlength jointlen lengtheach lengthperjoint unitlength avgjointlength averagejointlength"
LENGTH_OF_ALL = "sectionlength totallength totallen totlength totlen lengthtotal"
PART_LENGTH = WantedColumn(
    "length",
    f"length len lgth lngth {LENGTH_OF_EACH} {LENGTH_OF_ALL}",
    ("length",),
    "item|component|comp|tool|part|element|individual|indiv|ind|effective",
    words={"fill": "fill", "tosurface": "fill"},
    accepts={"sum": ("",)},
)
TALLY = (
    WantedColumn(
        "name",
        "name | description itemdescription itemdes componentname | component desc | tool toolname element part | item "
        "| elementspec elementspecification",
        looks=r".*[^\W\d_]{3}.*",
    ),
    WantedColumn("type", "type componenttype tooltype sectiontype | kind category"),
    WantedColumn(
        "od",
        "od outerdiameter outsidediameter outerdia outsidedia bodyod pipeod | size | maxod",
        ("diameter",),
        "body|pipe|tube",
    ),
    WantedColumn(
        "id",
        "innerdiameter insidediameter internaldiameter innerdia insidedia bodyid pipeid | id bore | minid",
        ("diameter",),
        "body|pipe|tube",
    ),
    WantedColumn("blade_od", "bladeod bladediameter bladedia stabod | gauge gaugeod blade", ("diameter",)),
    PART_LENGTH,
    WantedColumn(
        "count",
        "count qty quantity | joints jts noofjoints numberofjoints noofjts nojoints nojts",
        ("number",),
        "ea|pcs",
    ),
    WantedColumn("pressure_drop", "pressuredrop pressureloss deltap pdrop | dp drop", ("pressure",)),
    WantedColumn("at_flow_rate", "atflowrate atflow | flowrate flow", ("flow_rate",)),
    WantedColumn("weight", "weightperlength linearweight unitweight | weight wt", ("weight",)),
    WantedColumn("min_flow_rate", "minflowrate minimumflowrate minflow minimumflow flowmin", ("flow_rate",), "rated"),
    WantedColumn("max_flow_rate", "maxflowrate maximumflowrate maxflow maximumflow flowmax", ("flow_rate",), "rated"),
    WantedColumn(
        "max_temperature",
        "maxtemperature maximumtemperature maxtemp maximumtemp temperaturerating temprating",
        ("temperature",),
        "rated|operating",
    ),
)
PART_ENDS = (
    WantedColumn("top", "from top depthfrom topdepth von desde", ("length",)),
    WantedColumn("base", "to base bottom depthto bottomdepth bis hasta", ("length",)),
)
"""A tally may give the depths between which each part lies, in place of its length."""

# Muds

DIAL = "dial|reading|deg|degrees?|°|lbf?/100 ?ft[2²]|at|@? ?[0-9]+ ?(?:°|deg)? ?[FC]"
_NAMED_SPEEDS = {f"{sign}{rpm}": rpm / 60 for sign in "rθ" for rpm in (600, 300, 200, 100, 60, 30, 6, 3)}
_ONE_OR_SEVERAL = r"\d[\d.,]*(?: ?/ ?\d[\d.,]*)*"
READINGS = (
    WantedColumn(
        "rpm",
        "rpm speed rotorspeed rotationalspeed rotaryspeed | n",
        ("rpm",),
        words=_NAMED_SPEEDS,
        looks=_ONE_OR_SEVERAL,
    ),
    WantedColumn(
        "reading",
        "reading dialreading dial readings deflection | theta θ fann",
        ("number",),
        DIAL,
        looks=_ONE_OR_SEVERAL,
    ),
)
"""A mud report may give several speeds and their readings on one line, as `600/300` and `68/43`."""
OTHER_MUD_CHECKS = r"\b(?:gel(?:e?s)?|pv|vp|yp|ph|yield|plastic|funnel|viscos\w*|dens\w*|weight|temp\w*|filtra\w*)\b"
"""What a mud report lists among its readings."""
SPEED_HEADING = (
    r"(?:r|θ|ϴ|φ|ø|ө|theta|fann|dial|reading|rpm|vis|v)?"
    r"[ _@-]*(\d{1,4}(?:\.\d)?)[ _-]*(?:rpm)?(?: (?:dial|reading|deg))?"
)
"""The heading of the readings at one speed, such as `R600`."""
FLOW_CURVE = (
    WantedColumn("shear_rate", "shearrate | rate gammadot | gamma γ sr", ("shear_rate",)),
    WantedColumn("stress", "shearstress | stress tau τ ss", ("stress",)),
)

# Measurements on the rig, in tables of cases and in logs

FLOW_RATE = WantedColumn(
    "flow_rate",
    "flowrate flowin flowratein flowinrate inflow inflowrate mudflowin mudflowinrate mfia mfi flwi mflowin qin "
    "| totalflow totalpumpoutput pumpoutput mudflowrate mudflow tflo flwpmps flowpumps "
    "| flow circulationrate circulatingrate circrate pumprate | q gpm lpm",
    ("flow_rate",),
    "mud|pumps?|rig|total|surface",
)
SPP = WantedColumn(
    "spp",
    "spp standpipepressure standpipepress standpipepres sppressure sppa stppress standpipe "
    "| pumppressure pumppress pumppres circulatingpressure | pump | pressure",
    ("pressure",),
    "rig|surface|gauge",
)
BIT_DEPTH = WantedColumn(
    "bit_depth",
    "bitdepth depthbit deptbit dbtm bdep bitdep deptbitm | bitposition bitpos",
    ("length",),
    accepts=ALONG_HOLE,
)
HOLE_DEPTH = WantedColumn(
    "hole_depth", "holedepth totaldepth depthhole dmea hdep deptmeas | depth dept", ("length",), accepts=ALONG_HOLE
)
DENSITY = WantedColumn(
    "density",
    "muddensityin mudweightin mudwtin densityin mwin mdia mdensin | density muddensity mudweight mudwt mw",
    ("density",),
)
ECD = WantedColumn("ecd", "ecd ecdbit ecdatbit equivalentcirculatingdensity | pwdecd downholeecd actecdx", ("density",))
SPM = WantedColumn("spm", "spmtotal totalspm totalstrokerate stratesum tspm | spm strokerate pumpspm", ("spm",))

CASES = (
    WantedColumn("name", "name | case casename | caseno casenumber label | test | run"),
    WantedColumn("group", "group well wellname"),
    SPP,
    FLOW_RATE,
    BIT_DEPTH._replace(aliases=f"{BIT_DEPTH.aliases} | depth"),
    ECD,
    DENSITY,
    WantedColumn("pv", "pv plasticviscosity", ("viscosity",)),
    WantedColumn("yp", "yp yieldpoint", ("stress",)),
    SPM,
    WantedColumn("rpm", "rpm rotaryrpm surfacerpm surfrpm topdriverpm tdrpm rotaryspeed rpma | rotary", ("rpm",)),
    WantedColumn("rop", "rop rateofpenetration ropa ropdepthhour penetrationrate", ("rop",)),
    WantedColumn("back_pressure", "backpressure surfacebackpressure sbp chokepressure", ("pressure",)),
    WantedColumn(
        "nozzles",
        "nozzles nozzle nozzlesizes nozzlesize jets jetsizes bitnozzles",
        filler=r"(?:1/|in/)?32(?:nds?)?(?: ?in)?",
    ),
    WantedColumn("tfa", "tfa totalflowarea", ("area",)),
    WantedColumn("nozzle_count", "nozzlecount numberofnozzles noofnozzles", ("number",)),
)
OFFERED_TO_CASES = {
    "operation.hole_depth": HOLE_DEPTH,
    "operation.trip_speed": WantedColumn("trip_speed", "tripspeed trippingspeed runningspeed", ("velocity",)),
    "density": DENSITY._replace(aliases="ppg sg pcf"),
}
"""Columns that a table of cases reads only if the user names them, by those names."""
CENTRE_JET = r"\(?(?<![a-z])(?:c/?j|cent(?:re|er)(?: jet)?)\b\)?"
"""Marks one nozzle in a bit record. It flows like the others."""

_TIME_ZONE = r"(?:utc|gmt)(?:[+-][\d:]+)?|[a-z]{1,2}[sd]t|cet|local|[a-z]{4,}/[a-z_]{4,}"
_DAY = "[ymd]{2,}"
_CLOCK = "h{1,2}:?m{1,2}(?::?s{1,2})?|hh"
_STAMP = f"{_TIME_ZONE}|z|{_DAY}|(?:{_DAY}t?)?(?:{_CLOCK})|ss|min:sec|iso|date|time|datetime|since|start|elapsed"
_YES = dict.fromkeys(("true", "yes", "y", "on", "onbottom"), 1.0)
_NO = dict.fromkeys(("false", "no", "n", "off", "offbottom"), 0.0)
LOG_CHANNELS = (
    WantedColumn(
        "time",
        "datetime timestamp | time dateandtime rigtime logtime dtim tim timeofday clock clocktime "
        "sampletime acquisitiontime recordtime timeindex | elapsedtime elapsed etim seconds t hhmmss",
        ("time",),
        _STAMP,
        looks=r".*\d:\d\d.*",
    ),
    WantedColumn("date", "date yymmdd yyyymmdd ddmmyyyy mmddyyyy", filler=_STAMP, looks=r"\d+([-/.])\w+\1\d+"),
    BIT_DEPTH,
    HOLE_DEPTH,
    WantedColumn("hook_load", "hookload hkld hkla hkl woh", ("force",)),
    WantedColumn("weight_on_bit", "weightonbit wob woba swob surfacewob bitweight", ("force",)),
    WantedColumn(
        "on_bottom",
        "onbottom onbottomstatus onbottomflag bitonbottom onbtm",
        ("number",),
        "0/1|1/0|flag|bool",
        words=_YES | _NO,
    ),
    WantedColumn("differential", "differentialpressure differential diffpressure diffpress diffp difp", ("pressure",)),
    WantedColumn(
        "return_flow",
        "returnflow flowout mudflowout flowrateout returns mfoa | mfop flowpaddle paddle",
        ("number", "flow_rate"),
    ),
    DENSITY,
    ECD,
)
"""What a log may hold beside its flow and its standpipe pressure."""
PUMP_STROKES = tuple(
    WantedColumn(f"spm{n}", f"spm{n} pump{n}spm pump{n}strokerate strokerate{n} mp{n}spm p{n}spm", ("spm",), "mud|no")
    for n in (1, 2, 3, 4)
)
LOOKS_LIKE = {
    "time": r"\b(?:time|hour)\b",
    "bit_depth": "bit.*(?:de?pth|pos)",
    "spp": "stand.?pipe|spp",
    "flow_rate": "flow.?in",
    "ecd": "ecd",
}
"""Words in an unknown heading of a log that make it worth a note."""

SINCE_RELEASE_2 = (
    r"element ?spec|section ?type|item ?des\b|lbs/100 ?sq|#/100|(?<![a-z])(?:ang|val|point)(?![a-z])(?<!yield.point)"
)
"""Words of headings that release 2 did not know. Reading a column that it passed over can move a stored result."""
