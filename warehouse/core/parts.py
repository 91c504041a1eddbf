"""The parts that a build can be limited to. Each is a dbt tag on its marts."""

from warehouse.errors import LgdError, shown, suggest

NEEDS: dict[str, tuple[str, ...]] = {
    "realised": (),
    "in_default": ("realised",),
    "survival": ("realised",),
    "stress": ("realised",),
    "default_rates": ("realised",),
    "network": ("in_default",),
    "projection": ("in_default", "stress"),
    "capital": ("projection",),
    "scenarios": ("projection", "network", "default_rates"),
}
PART_OF_MODEL = {"multistate": "survival", "projection": "projection"}


def resolve_parts(only: list[str] | None) -> list[str]:
    """The named parts and all that they depend on, in build order."""
    wanted = set(only or NEEDS)
    for part in wanted:
        if part not in NEEDS:
            raise LgdError(f"--only: unknown part {shown(part)}. {suggest(part, NEEDS)}")
    for part in reversed(NEEDS):
        if part in wanted:
            wanted.update(NEEDS[part])
    return [part for part in NEEDS if part in wanted]
