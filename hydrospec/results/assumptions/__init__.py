"""The inputs that make a plan look safer than it may be, when they are left out or are given a kind value.

- `catalogue.py` lists them. `situations.py` has the tests of whether a case makes each one.
- `alternatives.py` has the same case without one of them, such as in a gauge hole.
- `critical.py` solves those alternatives, to find the assumptions that a pass rests on.
"""
