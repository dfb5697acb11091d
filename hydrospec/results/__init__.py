"""A solved case as people and scripts see it, in the units that they asked for.

`case.py` puts a result together, and `case_record.py` and `shapes.py` declare its fields. The verdict is the table of
`limit_table.py`. What is said beside the numbers is of five kinds:

- `warnings.py`: what is probably wrong with the case. `cautions.py` adds correlations that are outside their range.
- `defaults.py`: the values that the file left to hydrospec. `sources.py` says where each method comes from.
- `coverage.py`: what the verdict checked, and what it did not.
- `assumptions/`: the inputs that may flatter a result, and those of them that a pass rests on.
- `advice.py`: what a reader of the verdict should know, though it fails nothing.

The package may use `activities`, `views` and everything below them. It knows no study, baseline or command.
"""
