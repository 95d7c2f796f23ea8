"""DIWASP's directional spectrum of one record, by each of its methods, as JSON."""

import json
import sys
import time

import numpy as np
import pandas as pd
from diwasp import diwasp

record = json.load(open(sys.argv[1]))
channels = record["channels"]
frame = pd.DataFrame({name: channel["values"] for name, channel in channels.items()})
frame.index = pd.to_datetime(np.arange(len(frame)) / record["rate"], unit="s")
by_name = lambda key: {name: channel[key] for name, channel in channels.items()}

results = {}
for method in ["emlm", "imlm", "emep", "bdm"]:
    began = time.process_time()
    spectrum = diwasp(
        frame - frame.mean(),
        sensor_mapping=by_name("kind"),
        depth=record["depth"],
        # Version 0.1.1 turns an array's directions by 180° against those from velocities. This turns them back.
        x={name: -x for name, x in by_name("x").items()},
        y={name: -y for name, y in by_name("y").items()},
        z=0.0,
        fs=record["rate"],
        window_length=len(frame) / record["rate"],
        method=method,
        nfft=128,
        freqs=np.array(record["frequencies"]),
        dres=72,
        smooth=False,
        verbose=0,
    ).efth.isel(time=0)
    results[method] = {
        "milliseconds": 1000 * (time.process_time() - began),
        "cartesian": spectrum.dir.values.tolist(),
        "density": np.nan_to_num(spectrum.transpose("freq", "dir").values).tolist(),
    }
print(json.dumps(results))
