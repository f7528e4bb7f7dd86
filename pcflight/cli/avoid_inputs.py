"""The files and folders named to `pcflight avoid`, as one case to plan after another."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial

from pcflight import limits
from pcflight.cli.inputs import Inputs, joint_label
from pcflight.cli.messages import Messages, is_folder
from pcflight.errors import InputError
from pcflight.formats.cdm.reader import Cdm, parse_cdm
from pcflight.formats.scenario.reader import Loaded, Settings, parse_scenario
from pcflight.formats.text import STANDARD_INPUT, ccsds_kind, naming, read_text


@dataclass(frozen=True)
class Case:
    """What one plan is for. `text` is that of the scenario file, and `messages` have labels."""

    cluster: Loaded | None = None
    text: str | None = None
    messages: Sequence[tuple[str, Cdm]] = ()
    files: Sequence[str] = ()


class Cases:
    """Iterating gives labels, and `current` reads the case of the last one.

    Each scenario and each CDM is a case, and all OPMs are one. With `together`, all are one.
    """

    def __init__(
        self,
        names: Sequence[str],
        *,
        together: bool,
        hbr_m: float | None,
        radii: dict[str | None, float],
        settings: Settings,
    ) -> None:
        self._names, self._together = names, together
        self._hbr_m, self._radii, self._settings = hbr_m, radii, settings
        self._pipes: dict[str, str | InputError] = {}
        kinds = {name: self._kind(name) for name in names}
        # Beside OPMs a garbled file counts as one of them, as it does for `pcflight assess`.
        suffixes = (".cdm",) if "OPM" in kinds.values() else (".cdm", ".kvn", ".xml")
        self._messages = {
            name: Messages([name], self._read)
            for name, kind in kinds.items()
            if kind == "CDM" or (kind is None and name.lower().endswith(suffixes))
        }
        others = [name for name in names if name not in self._messages]
        self.clusters = Inputs(others, self._pipes)
        self.files = others + [file for each in self._messages.values() for file in each.files]
        self.has_messages = bool(self._messages)
        self.has_folder = any(each.has_folder for each in self._messages.values())
        count = len(self.clusters.labels) + sum(name in self._messages for name in names)
        self.several = not together and (self.has_folder or count > 1)
        self.current: Callable[[], Case] = self._all
        self.working: Callable[[], AbstractContextManager[None]] = nullcontext

    def __iter__(self) -> Iterator[str]:
        if self._together:
            yield joint_label(self._names)
            return
        clusters = list(self.clusters.labels)
        for name in self._names:
            if name in self._messages:
                messages = self._messages[name]
                self.working = messages.progress.working
                for label in messages:
                    self.several |= label != name  # known only now: a file may hold several
                    self.current = partial(self._message, label, messages)
                    yield label
            elif name not in self.clusters.opms or clusters[:1] == [self.clusters.opm_label]:
                label = clusters.pop(0)
                self.current, self.working = partial(self._cluster, label), nullcontext
                yield label

    def _message(self, label: str, messages: Messages) -> Case:
        return Case(messages=[(label, parse_cdm(messages.current(), self._hbr_m))])

    def _cluster(self, label: str) -> Case:
        if label == self.clusters.opm_label:
            loaded = self.clusters.load(label, self._radii, self._settings)
            return Case(loaded, files=self.clusters.opms)
        text = self.clusters.text(label)
        return Case(parse_scenario(text, self._settings), text)

    def _all(self) -> Case:
        """One bad file fails the case: a plan that left it out might look clear."""
        if len(self.clusters.labels) > 1:
            first, second = self.clusters.labels[:2]
            raise InputError(
                f"--together: takes one cluster, but neither {first} nor {second} is a CDM"
            )
        case = Case()
        for label in self.clusters.labels:
            with naming(label):
                case = self._cluster(label)
        found: list[tuple[str, Cdm]] = []
        for messages in self._messages.values():
            for label in messages:
                if len(found) == limits.MAX_THREATS:
                    raise InputError(
                        f"--together: takes at most {limits.MAX_THREATS} messages", "out_of_range"
                    )
                with naming(label):
                    found += self._message(label, messages).messages
        return Case(case.cluster, case.text, found, self.files)

    def _kind(self, name: str) -> str | None:
        if is_folder(name):
            return "CDM"
        if name in self._pipes:
            text = self._pipes[name]
        else:
            try:
                text = read_text(name)
            except InputError as error:
                text = error
            if name == STANDARD_INPUT or not os.path.isfile(name):  # noqa: PTH113 (never raises)
                self._pipes[name] = text  # it can be read only once
        return ccsds_kind(text) if isinstance(text, str) else None

    def _read(self, name: str) -> str:
        return self.clusters.text(name) if name in self._pipes else read_text(name)
