"""What each column's values say of how to read it.

The first rows of a large file usually settle that. The rest must then agree, or the whole file is surveyed.
"""

from dataclasses import dataclass, field, replace

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.core import progress
from warehouse.core.dates import common_format, shown_order
from warehouse.reading import limits
from warehouse.reading.cells import Source
from warehouse.reading.numbers import NumberEvidence
from warehouse.reading.table import RawTable, top_rows


@dataclass(frozen=True)
class Survey:
    """By the column's name. Those in `sampled` were seen only in the first rows; dates among them have a `format`."""

    numbers: dict[str, NumberEvidence] = field(default_factory=dict)
    listed: dict[str, dict[str, str]] = field(default_factory=dict)
    formats: dict[str, str] = field(default_factory=dict)
    sampled: set[str] = field(default_factory=set)


def survey(connection: DuckDBPyConnection, table: RawTable, sources: list[Source], options: ReadOptions) -> Survey:
    first = _settled_by_sample(connection, table, sources, options) if table.may_be_sampled else Survey()
    with progress.query_stage(connection, f"Surveying {table.name}", table.rows):
        numbers, listed = _scan(connection, table.relation, [s for s in sources if s.column.name not in first.sampled])
    if table.unpicked and not options.decimal and any(found.is_open for found in numbers.values()):
        # No rate runs to thousands, so other rows have nothing to tell of one.
        unsure = [s for s in sources if s.column.name in numbers and s.column.kind not in ("rate", "ratio")]
        whole, _ = _scan(connection, table.unpicked, unsure)
        numbers |= {name: numbers[name].helped_by(found) for name, found in whole.items()}
    return Survey(first.numbers | numbers, first.listed | listed, first.formats, first.sampled)


def order_of_unpicked_rows(connection: DuckDBPyConnection, source: Source) -> str | None:
    """The order of day and month that a column shows before `where`."""
    if not source.table.unpicked:
        return None
    _, listed = _scan(connection, source.table.unpicked, [source])
    return shown_order(listed[source.column.name].values())


def _settled_by_sample(
    connection: DuckDBPyConnection, table: RawTable, sources: list[Source], options: ReadOptions
) -> Survey:
    # A driver's bad value raises nothing, so the later rows could not object.
    strict = [source for source in sources if not (source.is_driver or source.column.is_driver)]
    numbers, listed = _scan(connection, top_rows(table.relation, limits.SAMPLE_ROWS), strict)
    marks = {found.mark for found in numbers.values() if found.mark}
    found = Survey(numbers, listed)
    for source in strict:
        name, kind = source.column.name, source.column.kind
        if name in numbers and not numbers[name].mark:
            # An amount that has shown no decimals yet follows the others. A rate of 6.375 might not.
            is_settled = bool(options.decimal) or (len(marks) == 1 and kind in ("amount", "days"))
            is_settled = is_settled and numbers[name].ambiguous is None
            numbers[name] = replace(numbers[name], points=int(marks == {"."}), commas=int(marks == {","}))
        elif name in listed and kind == "month":
            format = None if source.recoding else common_format(listed[name], options.date_order, name == "month")
            found.formats.update({name: format} if format else {})
            is_settled = bool(format)
        else:
            is_settled = True
        if is_settled:
            found.sampled.add(name)
    return found


def _scan(
    connection: DuckDBPyConnection, relation: str, sources: list[Source]
) -> tuple[dict[str, NumberEvidence], dict[str, dict[str, str]]]:
    """The numeric columns' evidence, and each value of the listed ones that is no blank, with its tidy text."""
    numeric, listed = [s for s in sources if s.needs_mark], [s for s in sources if s.is_listed]
    if not numeric and not listed:
        return {}, {}
    texts = "".join(f", {_telling_text(source)} as text_{n}" for n, source in enumerate(numeric))
    marks = "".join(f", decimal_mark(text_{n}) as mark_{n}" for n in range(len(numeric)))
    findings = [NumberEvidence.sql(f"text_{n}", f"mark_{n}") for n in range(len(numeric))]
    findings += [
        f"list_transform(list(distinct coalesce({source.raw}, '')), lambda raw: row(raw, {source.clean('raw')}))"
        for source in listed
    ]
    query = f"select {', '.join(findings)} from (select *{marks} from (select *{texts} from {relation}))"
    [row] = connection.execute(query).fetchall()
    return (
        {source.column.name: NumberEvidence.from_row(found) for source, found in zip(numeric, row, strict=False)},
        {
            source.column.name: {raw: text for raw, text in pairs or [] if text}
            for source, pairs in zip(listed, row[len(numeric) :], strict=True)
        },
    )


def _telling_text(source: Source) -> str:
    """Null for a blank or a whole number, which says nothing and is not worth tidying."""
    if source.recoding or source.is_driver:
        return source.cleaned
    raw = source.raw
    is_telling = f"{raw} <> '' and (contains({raw}, '.') or try_cast({raw} as bigint) is null)"
    return f"case when {is_telling} then {source.cleaned} end"
