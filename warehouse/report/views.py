"""The choices that the filter offers, and the exhibits that each of them shows."""

from dataclasses import dataclass, field, replace

from warehouse.report import findings
from warehouse.report.contents import SUMMARY, Chapter, Level, Maker
from warehouse.report.exhibits import Exhibit
from warehouse.report.scope import Published, Scope

MOST_SEGMENTS = 20


@dataclass
class Placed:
    """An exhibit, the views that show it, and those among them whose filter it does not follow."""

    exhibit: Exhibit
    scope: Scope
    views: list[int] = field(default_factory=list)
    unfiltered: list[int] = field(default_factory=list)


class Views:
    """The whole book if there are several portfolios, each portfolio, and each of its segments if it has several."""

    def __init__(self, published: Published) -> None:
        self.whole = Scope(published)
        rows = self.whole.rows("portfolios", "from {} order by portfolio")
        self.portfolios = [Scope(published, name) for name in rows.get("portfolio", [])]
        names = {own: own.segments() for own in self.portfolios}
        self.has_more_segments = any(len(own) > MOST_SEGMENTS for own in names.values())
        self.parts = {own: [replace(own, segment=name) for name in sorted(names[own][:MOST_SEGMENTS])] for own in names}
        self.parts[self.whole] = self.portfolios
        self.offered = [] if len(self.portfolios) == 1 else [self.whole]
        for own in self.portfolios:
            self.offered += [own, *(self.parts[own] if len(self.parts[own]) > 1 else [])]
        provided = self.whole.rows("ecl_totals", "select distinct as_of_month from {}")
        months = len(rows) and max(rows["as_of_month"].nunique(), len(provided))
        currencies = rows["currency"].nunique(dropna=False) if "currency" in rows else 1
        self.not_added = "month" if months > 1 else "currency" if currencies > 1 else ""
        self._warned: dict[tuple[str, str | None], Maker] = {}

    def _scopes(self, view: Scope, levels: Level) -> list[Scope]:
        """The view's own scope if the exhibit can be made for it; otherwise its parts, or else what it is part of."""
        if view.segment is not None:
            return [view] if Level.SEGMENT in levels else self._scopes(replace(view, segment=None), levels)
        if view.portfolio is not None:
            if Level.PORTFOLIO not in levels:
                return self.parts[view] if Level.SEGMENT in levels else [self.whole]
            has_parts = Level.WITH_SEGMENTS in levels and len(self.parts[view]) > 1
            return [view, *self.parts[view]] if has_parts else [view]
        if not levels & (Level.PORTFOLIO | Level.SEGMENT):
            return [view]
        parts = [scope for own in self.portfolios for scope in self._scopes(own, levels)]
        if Level.WORKSPACE in levels or (Level.BOOK in levels and not self.not_added):
            return [view, *parts] if Level.WITH_PORTFOLIOS in levels else [view]
        return parts

    def place(self, chapter: Chapter) -> list[Placed]:
        """Each exhibit is made once, however many views show it."""
        placed, order = [], [self.whole, *(scope for own in self.portfolios for scope in (own, *self.parts[own]))]
        for make, levels in chapter.makers:
            shown: dict[Scope, list[int]] = {}
            for number, view in enumerate(self.offered):
                for scope in self._scopes(view, levels):
                    shown.setdefault(scope, []).append(number)
            for scope in sorted(shown, key=order.index):
                unfiltered = [n for n in shown[scope] if n and _depth(scope) < _depth(self.offered[n])]
                exhibits = make(scope)
                # Where every segment is shown in turn, a portfolio's warning would stand beside each.
                if exhibits and chapter is not SUMMARY and (scope.segment is None or len(shown[scope]) == 1):
                    exhibits[0] = self._with_warnings(exhibits[0], scope, make)
                placed += [Placed(exhibit, scope, shown[scope], unfiltered) for exhibit in exhibits]
        if chapter is SUMMARY and self.not_added:
            placed.sort(key=lambda own: own.scope.portfolio or "")
        return placed

    def _with_warnings(self, exhibit: Exhibit, scope: Scope, make: Maker) -> Exhibit:
        """A warning stands beside the first exhibit that shows its mart, in every view."""
        said = []
        for warning in findings.warnings(scope):
            mart = findings.mart_of(warning)
            if mart in exhibit.marts.split(", ") and self._warned.setdefault((mart, scope.portfolio), make) is make:
                said.append(findings.told(warning, scope))
        return replace(exhibit, warnings=said)


def _depth(scope: Scope) -> int:
    return (scope.portfolio is not None) + (scope.segment is not None)
