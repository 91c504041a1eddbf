from models_py._released._forms import Function, released_form
from warehouse.core import dates


# It now takes its whole message, which is a sentence. The first release gave it the date alone.
@released_form(dates.AmbiguousDatesError, "__init__", when=lambda value, **_: len(value.split()) <= 3)
def _of_value(living: Function, self: Exception, value: str) -> None:
    living(self, str(dates._unknown_order(value)))
