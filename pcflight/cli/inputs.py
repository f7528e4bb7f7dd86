"""The files named to `pcflight assess`, as clusters: each scenario is one, and all OPMs are one."""

from collections.abc import Mapping, Sequence

from pcflight.errors import InputError
from pcflight.formats.scenario.reader import Loaded, Settings, parse_scenario
from pcflight.formats.text import ccsds_kind, naming, read_text

Texts = Mapping[str, str | InputError]


class Inputs:
    """`labels` has one entry per cluster, in the order given; `load` reads that cluster."""

    def __init__(self, files: Sequence[str], texts: Texts | None = None) -> None:
        """`texts` are those of the files that have been read already."""
        # A pipe can be read only once, so the text that was looked at is kept.
        self._texts = dict(texts or {})
        others = [file for file in files if not file.lower().endswith((".toml", ".json"))]
        # Beside OPMs, a missing or garbled file counts as one: it must fail the cluster, which
        # without that module might look clear.
        self.opms = others if any(map(self._is_opm, others)) else []
        self.opm_label = joint_label(self.opms) if self.opms else None
        members = set(self.opms)
        self.labels = [file for file in files if file not in members]
        if self.opm_label is not None:
            self.labels.insert(files.index(self.opms[0]), self.opm_label)

    def load(self, label: str, radii: dict[str | None, float], settings: Settings) -> Loaded:
        if label != self.opm_label:
            return parse_scenario(self.text(label), settings)
        from pcflight.formats.orbit.opm import parse_opms
        from pcflight.formats.orbit.opm_cluster import check_count, opm_cluster

        check_count(max(len(self.opms), 2))
        messages = []
        for file in self.opms:
            with naming(file):
                messages += parse_opms(self.text(file), file)
        return opm_cluster(messages, radii, settings)

    def _is_opm(self, file: str) -> bool:
        if file not in self._texts:
            try:
                self._texts[file] = read_text(file)
            except InputError as error:
                self._texts[file] = error
        text = self._texts[file]
        return file.lower().endswith(".opm") or (
            isinstance(text, str) and ccsds_kind(text) == "OPM"
        )

    def text(self, file: str) -> str:
        text = self._texts.get(file) or read_text(file)
        if isinstance(text, InputError):
            raise text
        return text


def joint_label(files: Sequence[str]) -> str:
    """The name of one result that comes from several files."""
    return " + ".join(files) if len(files) <= 2 else f"{files[0]} + {len(files) - 1} more"
