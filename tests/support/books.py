"""Small books with real banks' patterns: the cases under tests/cases/books, and others that stretch each rule."""

import shutil

import pandas as pd
import yaml

from tests.support.panels import flows, history, register
from tests.support.workspaces import CASES, write_frames

TABLES = ("loans", "loan_months", "defaults", "cash_flows")
WRITE_DOWN = {"cash_flows.csv": lambda text: text + "A,2020-03-01,write_off,600\n"}


def with_column(name, *values):
    """Adds a column to a CSV file. The last value is repeated."""

    def edit(text):
        cells = [name, *values, *[values[-1]] * text.count("\n")]
        return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=False))

    return edit


# What only the bank can say about each case: settings, other keys, and edits to its files.
ANSWERS = {
    "card_redraw": {"settings": {"revolving": True}},
    "card_redraw, by loan": {"loans.csv": lambda _: "loan_id,is_revolving\nA,yes\n"},
    "cure_with_higher_balance": {"settings": {"revolving": True}},
    "flag_only": {"settings": {"default_by": "flag", "default_days_past_due": 90}},
    "immaterial_flag": {"settings": {"default_by": "flag"}},
    "immaterial_flag, by amount": {"loan_months.csv": with_column("past_due_amount", *[300] * 5, 20)},
    "ledger_with_write_off_rows": {"values": {"kind": {"Payment": "recovery", "Write-off": "write_off"}}},
    "register_interest": {"defaults.csv": with_column("closing_balance", 1000)},
    "register_interest, accrued": {
        "defaults.csv": with_column("interest_rate", 0.126825),
        "settings": {"accrue_interest": True},
    },
    "rekeyed": {"loans.csv": lambda _: "loan_id,previous_loan_id\nA,NULL\nA2,A\n"},
    "rekeyed, by next": {"loans.csv": lambda _: "loan_id,next_loan_id\nA,A2\nA2,\n"},
    "sold_removed": {"values": {"closure": {"removed": "sold"}}},
    "tiny_ead": {"settings": {"drawings": "in_ead"}},
    "write_down_balances": WRITE_DOWN,
    "write_down_ledger": WRITE_DOWN,
    "write_off_read_as_cure": {"settings": {"zero_balance": "liquidated"}},
    "write_off_read_as_cure, repaid": {"settings": {"zero_balance": "repaid"}},
}


def case_portfolio(case, folder, answer=None):
    """The entry for a copy of a case's workspace, with an answer added."""
    shutil.copytree(case, folder)
    config = yaml.safe_load((folder / "lgd.yml").read_text())
    [entry] = config["portfolios"].values()
    entry["settings"] = config.get("settings", {}) | entry.get("settings", {})
    for key, value in (answer or {}).items():
        if key.endswith(".csv"):
            (folder / key).write_text(value((folder / key).read_text() if (folder / key).exists() else ""))
            entry.setdefault(key.removesuffix(".csv"), key)
        else:
            entry[key] = entry.get(key, {}) | value
    return entry | {table: str(folder / entry[table]) for table in TABLES if table in entry}


def case_portfolios(root):
    as_given = {case.name: case_portfolio(case, root / case.name) for case in sorted((CASES / "books").iterdir())}
    return as_given | {
        f"{name} answered": case_portfolio(CASES / "books" / name.split(",")[0], root / f"{name} answered", answer)
        for name, answer in ANSWERS.items()
    }


def book(*histories, ledger=(), loans=None, defaults=(), **keys):
    frames = {
        "loan_months": pd.concat(histories) if histories else None,
        "cash_flows": flows(*ledger) if ledger else None,
        "loans": loans and pd.DataFrame(loans),
        "defaults": defaults if isinstance(defaults, pd.DataFrame) else register(*defaults) if defaults else None,
    }
    return {name: frame for name, frame in frames.items() if frame is not None}, keys


def lost(loan, balances, **columns):
    """In default from its first row, and liquidated on its last."""
    return history(loan, [90 + 30 * n for n in range(len(balances))], balances, "liquidated", **columns)


def long_lived(months=30):
    return history("sound", [0] * months)


def _steps():
    cures = [0, 90, 0, 0, 0, 0]
    return {
        "half_yearly": book(history("a", cures, step=6, start=5)),
        "annual": book(history("a", cures, step=12, start=11)),
        "quarter missing": book(history("a", [*cures, 0], step=3, start=2).drop(index=3)),
        "quarterly": book(
            lost("sold early", [1000, 1000, 0], step=3, start=2),
            history("at once", [0, 0], [1000, 0], "liquidated", step=3, start=2),
            history("open", [0, 90, 180], step=3, start=2),
            ledger=[("sold early", 6, "recovery", 700), ("at once", 4, "recovery", 400), ("open", 9, "cost", 1)],
            payments="balances",
        ),
        "mixed": book(long_lived(), history("a", cures, step=3, start=2)),
        "mixed, set": book(long_lived(), history("a", cures, step=3, start=2), settings={"frequency": "quarterly"}),
    }


def _defaults():
    pair = {"loan_id": ["a", "b", "c", "d"], "obligor_id": ["x", "x", "y", None], "segment": ["s", "t", "s", "s"]}
    obligors = [history("a", [0, 0, 90, 120] + [0] * 9), *(history(loan, [0] * 13) for loan in "bcd")]
    restructured = [False] * 3 + [True] * 14
    fresh = [history(f"new {n}", [0] * (n + 1) + [90]) for n in range(6)]
    return {
        "restructured": book(
            history("held", [0, 90, 120] + [0] * 14, is_modified=restructured),
            history("before", [0] * 6 + [90] + [0] * 10, is_modified=restructured),
            history("from the start", [90] + [0] * 16, is_modified=True),
        ),
        "materiality": book(
            history("small", [90], 1000.0, past_due_amount=100),
            history("slight", [90], 50_000.0, past_due_amount=500),
            history("material", [90], 10_000.0, past_due_amount=101),
            history("unknown", [90], 1000.0),
        ),
        "by days": book(
            history("flagged", [0], is_default=True),
            history("late", [90], is_default=False),
            settings={"default_by": "days"},
        ),
        "no days": book(history("a", [0] * 4, is_default=[False, True, False, False]).drop(columns="days_past_due")),
        "obligors": book(*obligors, loans=pair, settings={"default_level": "obligor"}),
        "obligors unset": book(*obligors, loans=pair),
        "old default": book(
            history("old", [450, 480]),
            history("fresh", [121, 150]),
            lost("b", [1000, 0]),
            ledger=[("b", 1, "recovery", 400)],
        ),
        "stock": book(*(history(f"old {n}", [90, 90]) for n in range(20)), *fresh),
        "no stock": book(*(history(f"old {n}", [90, 90]) for n in range(19)), *fresh),
    }


def _new_ids():
    def replaced(loan, balance, start=0, days=(90, 120, 0)):
        return history(loan, list(days), [balance, balance, 0], "repaid", start=start)

    def linked(**next_ids):
        ids = sorted({*next_ids, *next_ids.values()})
        return {"loan_id": ids, "next_loan_id": [next_ids.get(loan) for loan in ids]}

    return {
        "consolidated": book(
            replaced("a", 1000),
            replaced("b", 3000),
            lost("c", [4000, 4000, 0], start=2),
            ledger=[
                *(("a", 2, "recovery", 1000), ("b", 2, "recovery", 3000), ("c", 2, "drawing", 4000)),
                *(("a", 1, "cost", 100), ("c", 4, "recovery", 2000)),
            ],
            loans=linked(a="c", b="c"),
        ),
        "chain": book(
            replaced("a", 1000),
            replaced("b", 800, start=2),
            lost("c", [800, 0], start=5),
            ledger=[("a", 2, "recovery", 1000), ("c", 6, "recovery", 300)],
            loans=linked(a="b", b="c"),
        ),
        "register ids": book(
            defaults=[("a", 0, 1000, 2, "repaid"), ("b", 5, 1000, 8, "liquidated")],
            ledger=[("a", 2, "recovery", 1000), ("b", 8, "recovery", 400)],
            loans=linked(a="b"),
        ),
        "both alive": book(history("a", [0] * 9), history("b", [0] * 9), loans=linked(a="b")),
        "unread": book(history("a", [90]), loans={"loan_id": ["a"], "is_revolving": ["REV"]}),
    }


def _write_offs():
    in_default = [90, 120, 150, 180, 210]
    return {
        "write-offs": book(
            history("before", [0, 60, 90, 120], [1000, 700, 700, 0], "liquidated"),
            history("at once", [0, 0], [1000, 0], "liquidated"),
            lost("lagged", [1000, 1000, 400, 0]),
            lost("gross", [1000, 1000, 1000, 0]),
            lost("too much", [1000, 400, 400, 0]),
            history("cures", [90, 0, 0, 0], [1000, 400, 400, 400]),
            history("settles", [90, 120], [1000, 0], "repaid"),
            history("twice", [90] + [0] * 14 + [90, 120], [1000] + [400] * 15 + [0], "liquidated"),
            ledger=[
                *(
                    ("before", 1, "write_off", 300),
                    ("at once", 1, "write_off", 700),
                    ("too much", 1, "write_off", 5000),
                ),
                *((loan, 1, "write_off", 600) for loan in ("lagged", "gross", "cures", "settles", "twice")),
                *((loan, 3, "recovery", 300) for loan in ("before", "lagged", "gross", "too much")),
                *(("at once", 1, "recovery", 300), ("twice", 16, "recovery", 100)),
            ],
            payments="balances",
        ),
        "written down": book(
            lost("closed", [1000] * 5 + [0]),
            history("open", in_default, [1000, 1000, 600, 600, 600], start=1),
            history("beyond", in_default, [1000, 1000, 100, 100, 100], start=1),
            ledger=[("closed", 5, "recovery", 300), ("open", 3, "write_off", 400), ("beyond", 3, "write_off", 900)],
        ),
        "register write-offs": book(
            defaults=[("cures", 2, 800, 6, "cured")],
            ledger=[("cures", 1, "write_off", 200), ("cures", 4, "write_off", 100), ("cures", 5, "ignore", 999)],
        ),
    }


def _endings():
    zero = [1000, 1000, 0, 0, 0]
    stopped = [history(loan, [90, 120]) for loan in ("repays", "pays half", "written off")]
    later = [("repays", 3, "recovery", 500), ("repays", 4, "recovery", 500), ("pays half", 3, "recovery", 500)]
    later += [("written off", 4, "write_off", 1000)]
    no_proceeds = [lost("no row", [1000, 0]), lost("not yet", [1000, 0])]
    return {
        "zeros": book(
            history("repaid", [90, 120, 0, 0, 0], zero),
            history("lost", [90, 120, 150, 180, 210], zero),
            history("straight off", [30, 60, 90, 120, 150], zero),
            history("after cure", [90, 0, 0, 0, 0], [1000] * 4 + [0]),
            ledger=[("repaid", 2, "recovery", 1000), ("lost", 2, "recovery", 100), ("lost", 4, "recovery", 100)],
        ),
        "stopped": book(long_lived(6), *stopped, ledger=later),
        "stopped, balances": book(long_lived(6), *stopped, ledger=later, payments="balances"),
        "vanished": book(long_lived(6), *stopped, ledger=later, settings={"vanished": "closed"}),
        "vanished, no ledger": book(long_lived(6), *stopped, settings={"vanished": "closed"}),
        "sales": book(
            history("in default", [90, 120], [1000, 0], "sold"),
            history("performing", [0, 0], [1000, 0], "sold"),
            ledger=[("in default", 1, "recovery", 250), ("performing", 1, "recovery", 900)],
        ),
        "no proceeds": book(*no_proceeds, ledger=[("not yet", 1, "recovery", None)], payments="balances"),
        "no proceeds, zero": book(
            *no_proceeds,
            ledger=[("not yet", 1, "recovery", None)],
            payments="balances",
            settings={"missing_proceeds": "zero"},
        ),
    }


def _flows():
    card = history("card", [90, 120, 0, 0, 0], [1000, 1010, 1110, 1000, 1005], rate=0.12)
    closing = register(("a", 0, 1000, 4, "cured")).assign(closing_balance=1100)
    return {
        "imputed": book(history("a", [90, 30, 0, 0], [1200, 1200, 600, 600], rate=0.1)),
        "card": book(card, settings={"revolving": True}),
        "card ledger": book(
            lost("card", [1000, 1010, 0]), ledger=[("card", 1, "recovery", 300)], settings={"revolving": True}
        ),
        "indirect": book(
            lost("a", [1000] * 6 + [500] * 6 + [0]),
            ledger=[("a", 6, "recovery", 500)],
            settings={"indirect_cost_rate": 0.024},
        ),
        "closing gap": book(defaults=closing, ledger=[("a", 2, "recovery", 100)]),
        "panel and register": book(
            history("agrees", [0, 90, 120], [1000, 1000, 950]),
            history("unlisted", [0, 90, 120, 150, 180]),
            history("closed", [0, 90, 120], [1000, 1000, 0], "repaid"),
            long_lived(6),
            defaults=[("agrees", 1, 1000, None, None), ("closed", 1, 1000, None, None)],
            ledger=[("agrees", 2, "recovery", 100), ("agrees", 4, "recovery", 200)],
        ),
    }


def made_up_portfolios(root):
    books = _steps() | _defaults() | _new_ids() | _write_offs() | _endings() | _flows()
    return {
        name: write_frames(root / name, frames, **keys | {"settings": {"discount": 0} | keys.get("settings", {})})
        for name, (frames, keys) in books.items()
    }
