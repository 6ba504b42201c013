"""The tables that a study points at: measured sizes and times, and dates of arrival."""

from __future__ import annotations

from datetime import datetime
from functools import cache, partial
from pathlib import Path

from repairsim.files import beside
from repairsim.tables.dates import read_dates
from repairsim.tables.numbers import read_column
from simulation.study.values import Table, TableReader

_FEW_VALUES = 30


def table_reader(folder: Path, notes: list[str]) -> TableReader:
    @cache
    def numbers(table: Table, *, sizes: bool) -> tuple[tuple[float, ...], str]:
        column = read_column(beside(folder, table.data), table.column, table.sheet, sizes=sizes)
        notes.extend(column.notes)
        if len(column.values) < _FEW_VALUES:
            notes.append(
                f"{table.data} gives only {len(column.values)} values, and nothing beyond them is ever "
                "drawn, so rare defects are missed. 'repairsim calc scatter' fits a law to them."
            )
        return column.values, column.unit

    @cache
    def dates(table: Table) -> tuple[datetime, ...]:
        found, remarks = read_dates(beside(folder, table.data), table.column, table.sheet)
        notes.extend(remarks)
        return found

    return TableReader(partial(numbers, sizes=True), partial(numbers, sizes=False), dates)
