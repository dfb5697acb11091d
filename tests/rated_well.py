"""A small well in format 2, with pressure curves and a pump rating, which passes with room to spare."""

PIPE = {"type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}
CASING = {"type": "casing", "id": 8.681, "bottom": 5000}
HOLE = {"name": "hole", "type": "open-hole", "diameter": 8.5, "bottom": 9000}
WELL = {
    "hydrospec": 2,
    "units": "field",
    "muds": {"mud": {"density": 11, "pv": 20, "yp": 15}},
    "well": {
        "intervals": [CASING, HOLE],
        "pore_pressure": [{"tvd": 0, "emw": 9}, {"tvd": 9000, "emw": 10}],
        "fracture_pressure": [{"tvd": 0, "emw": 15}, {"tvd": 9000, "emw": 16}],
    },
    "string": [PIPE],
    "bit": {"nozzles": "6x14"},
    "pump": {"max_pressure": 5000},
    "operation": {"flow_rate": 450},
}
