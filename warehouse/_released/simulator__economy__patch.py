from models_py._released._forms import Function, released_form
from warehouse.simulator.economy import NORMAL_UNEMPLOYMENT, Economy, Floats


@released_form(Economy, "__init__")
def _led_by_unemployment(
    living: Function,
    self: Economy,
    unemployment: Floats,
    gdp: Floats,
    house_prices: Floats,
    spread: Floats,
    reference_rate: Floats,
) -> None:
    living(self, unemployment - NORMAL_UNEMPLOYMENT, unemployment, gdp, house_prices, spread, reference_rate)
