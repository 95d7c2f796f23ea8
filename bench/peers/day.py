"""Runs OCEANLYZ on a 4 Hz record of gauge pressure, with its own defaults, and writes the surface and sea states."""

import sys

import numpy
import oceanlyz

RATE = 4
BURST_SECONDS = 1800

record, folder = sys.argv[1:]
analysis = oceanlyz.oceanlyz()
analysis.data = numpy.loadtxt(record, delimiter=",", skiprows=1, usecols=1)
analysis.InputType = "pressure"
analysis.OutputType = "wave+waterlevel"
analysis.fs = RATE
analysis.Rho = 1025
analysis.burst_duration = BURST_SECONDS
analysis.n_burst = len(analysis.data) // (RATE * BURST_SECONDS)
analysis.fmax = RATE / 2
analysis.runoceanlyz()

numpy.savetxt(f"{folder}/peer-surface.csv", analysis.wave["Eta"].ravel(), fmt="%.6f", header="eta_m", comments="")
numpy.savetxt(f"{folder}/peer-sea-state.csv", numpy.column_stack([analysis.wave["Hm0"], analysis.wave["Tp"]]))
