"""Writes the binary fixtures with the programs' own libraries. Run it in this folder.

pip install netCDF4 pandas pyarrow scipy hdf5storage xlsxwriter
"""
from datetime import datetime, timedelta

import hdf5storage
import netCDF4
import numpy as np
import pandas as pd
import scipy.io
import xlsxwriter

NOON = datetime(2026, 1, 15, 12)
SECONDS = np.array([0, 0.25, 0.5])
PRESSURE = np.array([8.5, np.nan, 8.75])
DATENUM = 739997.5 + SECONDS / 86400


def variable(file, name, kind, dimensions, values, fill=None, **attributes):
    made = file.createVariable(name, kind, dimensions, fill_value=fill)
    made.setncatts(attributes)
    made[:] = values


for name, form in [("series-classic.nc", "NETCDF3_CLASSIC"), ("series-4.nc", "NETCDF4")]:
    with netCDF4.Dataset(name, "w", format=form) as file:
        file.createDimension("time", None)
        file.createDimension("depth", 1)
        variable(file, "time", "f8", ["time"], SECONDS, units="seconds since 2026-01-15 07:00:00 -5:00")
        packed = np.ma.array(np.nan_to_num(PRESSURE, nan=8), mask=np.isnan(PRESSURE))
        variable(file, "P_1ac", "i2", ["time", "depth"], packed, -9, scale_factor=0.125, add_offset=8.0,
                 units="dbar", standard_name="sea_water_pressure_due_to_sea_water")
        variable(file, "P_1ac_qc", "i2", ["time"], 1)
        variable(file, "u", "f4", ["time"], 50, units="cm s-1", standard_name="eastward_sea_water_velocity")
        variable(file, "v", "f4", ["time"], 0.25, units="m s-1", standard_name="northward_sea_water_velocity")

for name, form in [("bursts-classic.nc", "NETCDF3_64BIT_OFFSET"), ("bursts-4.nc", "NETCDF4_CLASSIC")]:
    with netCDF4.Dataset(name, "w", format=form) as file:
        file.sample_interval = 0.5
        file.createDimension("time", 2)
        file.createDimension("sample", 40)
        variable(file, "time", "i4", ["time"], [0, 1], units="hours since 2026-01-15T12:00Z")
        variable(file, "P_1", "f4", ["time", "sample"], 18 + np.arange(80).reshape(2, 40) / 8,
                 units="dbar", standard_name="sea_water_pressure")

logger = {"time": DATENUM[:, None], "p_dbar": PRESSURE[:, None], "T": np.full((3, 1), 11.0), "site": "pier"}
scipy.io.savemat("structure.mat", {"logger": logger}, do_compression=True)
scipy.io.savemat("matrix.mat", {"data": np.column_stack([DATENUM, PRESSURE])})
scipy.io.savemat("rate.mat", {"P": np.array([85, 86, 87], dtype="int16"), "fs": 4.0})
hdf5storage.savemat("structure-7.3.mat", {"logger": logger}, store_python_metadata=False, truncate_existing=True)

times = pd.Timestamp(NOON) + pd.to_timedelta(SECONDS, unit="s")
frame = pd.DataFrame({"pressure_dbar": PRESSURE}, index=times.tz_localize("UTC").tz_convert("Asia/Tokyo"))
frame.to_parquet("indexed.parquet", compression="zstd", row_group_size=2)
pd.DataFrame({"time": times - times[0], "pressure_dbar": PRESSURE}).to_parquet("elapsed.parquet")

with xlsxwriter.Workbook("workbook.xlsx", {"date_1904": True}) as book:
    book.add_worksheet("Notes").write_row(0, 0, ["Serial", 100001])
    sheet = book.add_worksheet("Record")
    sheet.write(0, 0, "Pier survey")
    sheet.write_row(2, 1, ["Time", "Pressure (dbar)"])
    for i, (second, pressure) in enumerate(zip(SECONDS, PRESSURE)):
        sheet.write_datetime(3 + i, 1, NOON + timedelta(seconds=second), book.add_format({"num_format": "mm:ss.0"}))
        if not np.isnan(pressure):
            sheet.write_formula(3 + i, 2, f"={pressure}+0", None, pressure)
