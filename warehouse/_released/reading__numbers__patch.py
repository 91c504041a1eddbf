from models_py._released._forms import Function, released_form
from warehouse.reading.numbers import NumberEvidence


@released_form(NumberEvidence, "__init__")
def _uncounted(
    living: Function,
    self: NumberEvidence,
    points: int,
    commas: int,
    others: int,
    ambiguous: str | None,
    currencies: list[str],
) -> None:
    living(self, points, commas, others, ambiguous, currencies, points + commas + others + (ambiguous is not None))


@released_form(NumberEvidence, "sql")
def _unmarked(living: Function, text: str) -> str:
    return living(text, f"decimal_mark({text})")
