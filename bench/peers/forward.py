"""Times Raschii on one wave, with the fewest terms that reach an accuracy. Takes and gives JSON."""

import json
import sys
import timeit

from raschii import FentonWave, RaschiiError

MOST_TERMS = 60
REPEATS = 5

case = json.loads(sys.argv[1])


def solve(terms):
    return FentonWave(case["height"], case["depth"], case["length"], N=terms, g=9.81)


def is_accurate(terms):
    try:
        wave = solve(terms)
    except RaschiiError:
        return False
    found = {"crest": wave.eta[0] - case["depth"], "celerity": wave.c}
    return all(abs(value / case[name] - 1) <= case["accuracy"] for name, value in found.items())


terms = next(filter(is_accurate, range(2, MOST_TERMS + 1)))
seconds = min(timeit.repeat(lambda: solve(terms), number=1, repeat=REPEATS))
print(json.dumps({"terms": terms, "milliseconds": 1000 * seconds}))
