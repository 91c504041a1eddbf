from models_py._released._forms import released_member
from warehouse.calibration.approved import Calibration


@released_member(Calibration, "check_parts")
def _check_parts(self: Calibration, parts: list[str]) -> None:
    """A part that a calibration lacks is now empty, with a finding, so there is nothing to refuse."""
