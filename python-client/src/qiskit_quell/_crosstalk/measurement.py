"""Tables and schedules that release 0.1.0 pickled look for these classes here."""

from .._data.measurement import ChipStamp, Curve, Measurement

__all__ = ["ChipStamp", "Curve", "Measurement"]
