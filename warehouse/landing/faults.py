"""The faults found in a workspace's inputs. A build stops at the first file that has any; `lgd check` goes on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from warehouse.errors import LgdError


@dataclass
class Faults:
    stops_at_first: bool = True
    by_subject: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, subject: str, messages: Iterable[str]) -> None:
        found = list(messages)
        if found and self.stops_at_first:
            raise LgdError("\n".join(found))
        for message in found:
            if message not in self.by_subject[subject]:
                self.by_subject[subject].append(message)

    @contextmanager
    def caught(self, subject: str) -> Iterator[None]:
        try:
            yield
        except (LgdError, PermissionError) as error:
            if self.stops_at_first:
                raise
            self.add(subject, str(error).split("\n"))

    def __len__(self) -> int:
        return sum(map(len, self.by_subject.values()))
