"""`lgd check`: every fault of a workspace's configuration and files, without building."""

from warehouse.calibration.approved import Calibration
from warehouse.commands.key_faults import key_faults
from warehouse.config.loader import salvage_config
from warehouse.database.engine import connect
from warehouse.errors import LgdError
from warehouse.landing.faults import Faults
from warehouse.landing.land import read_inputs
from warehouse.landing.store import LandingStore
from warehouse.publishing.seals import edited_tables, verify_files
from warehouse.publishing.upgrade import open_months
from warehouse.workspace import Workspace


def check(workspace: Workspace) -> str:
    """What was read, if all is well. The files stay landed for the build that follows."""
    faults = Faults(stops_at_first=False)
    config, messages = salvage_config(workspace.config_file)
    if not (messages or config.portfolios or config.macro or config.scenarios):
        messages = ["lgd.yml names no portfolio and no macro series. Add one."]
    faults.add("lgd.yml", messages)
    with faults.caught("calibration"):
        Calibration.open(workspace, config)
    with workspace.locked(), connect(workspace, config) as connection:
        with faults.caught("closed months"):
            verify_files(workspace, months := open_months(workspace))
            if edited := ", ".join(edited_tables(workspace, months)):
                raise LgdError(
                    f"{workspace.published_database}: closed months were edited in {edited}. "
                    "The next build puts them back."
                )
        books, rows = read_inputs(connection, workspace, LandingStore(workspace.landing), config, faults)
        for subject, fault in key_faults(workspace, config, books):
            faults.add(subject, [fault])
    if faults:
        groups = (
            f"\n\n{subject} ({len(found)})" + "".join(f"\n- {message}" for message in found)
            for subject, found in faults.by_subject.items()
        )
        raise LgdError(f"{len(faults)} fault(s) in {workspace.root}{''.join(groups)}")
    lines = [
        f"{file['source_file']}: {file['row_count']:,} rows of {file['layout']}. {file.get('notes') or ''}".strip()
        for file in rows["files"]
        if not file.get("is_repeat")
    ]
    lines += [
        f"portfolios.{name}: its {portfolio.format} sources are checked by the build."
        for name, portfolio in config.portfolios.items()
        if portfolio.format in ("dbt", "spark")
    ]
    return "\n".join([*dict.fromkeys(lines), "No faults found."])
