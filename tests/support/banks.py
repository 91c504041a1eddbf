"""Simulated banks that are simulated once, however often their files and their truth are wanted."""

from dataclasses import fields
from functools import cached_property, lru_cache

from warehouse.simulator import Bank, write_tables

# Method `mai` has its own tests. Where nothing reads it, this spares a large build most of its cohorts.
LITTLE_MAI = {"mai_window": ["2010-01", "2010-03"]}

_TRUTHS = {}


class _HeldBank(Bank):
    @cached_property
    def _batches(self):
        return list(super().batches())

    def batches(self):
        return iter(self._batches)


# Histories are large, so only the last bank's are held.
@lru_cache(maxsize=1)
def held(bank):
    return _HeldBank(**{field.name: getattr(bank, field.name) for field in fields(bank)})


def truth_of(bank, **options):
    key = (bank, *sorted(options.items()))
    if key not in _TRUTHS:
        _TRUTHS[key] = held(bank).truth(**options)
    return _TRUTHS[key].copy()


def write_bank(bank, folder, form="monthly", **truth_options):
    """Its tables as Parquet. Its truth is worked out now, while its histories are at hand."""
    truth_of(bank, **truth_options)
    return write_tables(held(bank), folder, "parquet", form)
