"""The ``*_FrameMetadata.txt`` that the PNNL PreProcessor exports from an Agilent run.

One tab-separated row for each frame. ``FrameMethodId`` numbers the field steps from 1, ``ImsField`` is in V/cm,
``ImsPressure`` in Torr and ``ImsTemperature`` in °C. ``FrameScanTime`` is in minutes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ccscurate.errors import InputError
from ccscurate.io.options import DEFAULT_OPTIONS, ReadOptions
from ccscurate.io.source import Origin
from ccscurate.io.table import Table, TableSource, read_table

_ZERO_CELSIUS = 273.15
_ALIASES = {
    "step": ["FrameMethodId"],
    "field_v_cm": ["ImsField"],
    "pressure_torr": ["ImsPressure"],
    "temperature_c": ["ImsTemperature"],
}


@dataclass(frozen=True)
class Conditions:
    """The state of the drift tube. The field is NaN where the file does not give it."""

    pressure_torr: float
    temperature_k: float
    field_v_cm: float


@dataclass(frozen=True, eq=False)
class Frames:
    """The readings of each frame of a run, NaN where a sensor gave none."""

    origin: Origin
    step: np.ndarray
    pressure_torr: np.ndarray
    temperature_k: np.ndarray
    field_v_cm: np.ndarray

    @property
    def steps(self) -> list[int]:
        return [int(step) for step in np.unique(self.step[~np.isnan(self.step)])]

    def conditions(self, step: int | None = None, offset: int = 0) -> Conditions:
        """The mean over the frames of a step, or of the run; with ``offset``, that frame alone, counted from 1."""
        chosen = np.arange(len(self.step)) if step is None else np.flatnonzero(self.step == step)
        what = "the run" if step is None else f"field {step}"
        if offset > len(chosen) > 0:
            cause = f"{what} has {len(chosen)} frames, and frame_offset asks for frame {offset}"
            raise InputError(cause, "lower frame_offset in the configuration", self.origin.name)
        if offset > 0:
            chosen = chosen[offset - 1 : offset]
        means = [_mean(values[chosen]) for values in (self.pressure_torr, self.temperature_k, self.field_v_cm)]
        if np.isnan(means[:2]).any():
            remedy = "export the frame metadata again, or check that it belongs to this run"
            raise InputError(f"there is no pressure or temperature for {what}", remedy, self.origin.name)
        return Conditions(*means)


def read_frames(source: TableSource, options: ReadOptions = DEFAULT_OPTIONS) -> Frames:
    """Reads a frame metadata file. A file without steps is all step 1."""
    table = read_table(source, ["pressure_torr", "temperature_c"], options, _ALIASES)
    step = table.numbers("step").to_numpy() if table.has("step") else np.ones(len(table))
    return Frames(
        table.origin,
        step,
        _above(table, "pressure_torr", 0),
        _above(table, "temperature_c", -_ZERO_CELSIUS) + _ZERO_CELSIUS,
        _above(table, "field_v_cm", 0),
    )


def _above(table: Table, name: str, floor: float) -> np.ndarray:
    """An instrument writes 0 for a reading that it does not have."""
    values = table.numbers(name).to_numpy()
    return np.where(values > floor, values, np.nan)


def _mean(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else np.nan
