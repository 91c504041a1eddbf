from models_py._released._forms import Function, released_form
from warehouse.landing.land import LandingSummary


@released_form(LandingSummary, "__init__")
def _counts(living: Function, self: LandingSummary, files_landed: int, files_reused: int, row_count: int) -> None:
    living(self, files_landed, files_reused, row_count, fingerprint="", is_unchanged=False)
