from models_py._released._forms import Function, released_form
from warehouse.core.input_tables import InputColumn, Kind


@released_form(InputColumn, "__init__", when=lambda is_required=None, **_: isinstance(is_required, bool))
def _without_type(
    living: Function,
    self: InputColumn,
    name: str,
    kind: Kind,
    is_required: bool = False,
    may_be_blank: bool = True,
    codes: tuple[str, ...] = (),
) -> None:
    living(self, name, kind, is_required=is_required, may_be_blank=may_be_blank, codes=codes)
