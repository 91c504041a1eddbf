"""The multistate model as plain JSON, and its outlook for a later month's loans in default."""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd

from models_py.outputs import Outputs
from models_py.survival.encoding import TreeEncoder
from models_py.survival.multistate import Member, Multistate
from models_py.survival.trees import Trees

# A driver may be blank in so few loans by chance.
_FEW_LOANS = 30


def as_json(encoder: TreeEncoder, states: list[str], model: Multistate) -> str:
    drivers = [
        {"name": name, "levels": coding} if isinstance(coding, list) else {"name": name, "steps": coding.tolist()}
        for name, coding in encoder.codings.items()
    ]
    members = [
        {"hazards": vars(member.hazards.plain()), "recoveries": [vars(own.plain()) for own in member.recoveries]}
        for member in model.members
    ]
    content = {"max_months": int(model.max_months), "drivers": drivers, "states": states, "members": members}
    return json.dumps(content, allow_nan=False)


def apply_approved(
    approved: Mapping[str, str], episodes: pd.DataFrame, drivers: pd.DataFrame, states: pd.DataFrame
) -> Outputs:
    """The frames are those of `fit_portfolios`."""
    outputs = Outputs()
    for portfolio, members in episodes.sort_values("episode_id").groupby("portfolio"):
        kept, view = json.loads(approved[str(portfolio)]), outputs.labelled(portfolio=portfolio)
        own = drivers[drivers["episode_id"].isin(members["episode_id"])].set_index("episode_id")
        columns = {
            d["name"]: own.loc[own["driver"] == d["name"], "value" if "levels" in d else "numeric_value"]
            for d in kept["drivers"]
        }
        if lost := [name for name, values in columns.items() if not values.count() and len(members) >= _FEW_LOANS]:
            view.add(
                "misfits", [{"problem": f"the approved model reads the driver `{lost[0]}`, which no loan has now"}]
            )
            continue
        loans = members[~members["is_closed"]].set_index("episode_id")
        encoder = TreeEncoder(
            {d["name"]: d["levels"] if "levels" in d else np.array(d["steps"]) for d in kept["drivers"]}
        )
        model = Multistate(
            [Member(Trees(**m["hazards"]), [Trees(**own) for own in m["recoveries"]]) for m in kept["members"]],
            kept["max_months"],
        )
        ages = loans["age"].to_numpy(np.int64)
        now = pd.MultiIndex.from_arrays([loans.index, ages])
        outlook = model.predict(
            encoder(pd.DataFrame({name: values.reindex(loans.index) for name, values in columns.items()}, loans.index)),
            loans["discount_rate"].to_numpy(float),
            ages,
            state=states.set_index(["episode_id", "month"]).reindex(now)[kept["states"]].to_numpy(float),
        )
        view.add("residuals_now", outlook.assign(episode_id=loans.index, months_in_default=ages), model="multistate")
    return outputs
