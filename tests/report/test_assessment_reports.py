import csv
import io
import itertools
import json
from dataclasses import fields, replace

import pytest

from pcflight import Assessment, ModuleRisk, PairResult, Risk
from pcflight.report.display import cells
from pcflight.report.records import assessment_record, json_line
from pcflight.report.spreadsheet import ASSESSMENT_COLUMNS, assessment_rows, csv_text
from pcflight.report.table import assessment_table
from pcflight.results import WARNINGS, failure_warning

VALUES = {"status": "ok", "pc": 1 / 3e4, "lower": 1e-105, "upper": 2e-4, "pc_hybrid": 1e-200}
VALUES["pc_counted"] = 4e-5


def made_up(names, method="refined"):
    warnings = tuple(WARNINGS.values())
    return Assessment(
        pairs=[
            PairResult(modules=pair, warnings=warnings, peak_time_s=86400.0, **VALUES)
            for pair in itertools.combinations(names, 2)
        ],
        modules=[ModuleRisk(name=name, verdict="at-risk", **VALUES) for name in names],
        cluster=Risk(verdict="at-risk", **VALUES),
        method=method,
        threshold=1e-6,
        horizon_s=5739.0,
        steps=360,
        early_exit=False,
    )


def test_json_has_every_field_with_null_for_what_was_not_computed():
    record = json.loads(json_line(assessment_record(made_up("AB"))))
    assert set(record) == {field.name for field in fields(Assessment)} | {"format_version"}
    assert set(record["pairs"][0]) == {field.name for field in fields(PairResult)}
    assert set(record["modules"][0]) == {field.name for field in fields(ModuleRisk)}
    assert (record["pairs"][0]["pc"], record["pairs"][0]["pc_error"]) == (1 / 3e4, None)


@pytest.mark.parametrize("method", ["refined", "published"])
@pytest.mark.parametrize("count", [2, 32, 60])
@pytest.mark.parametrize("name", ["M{}", "a-rather-long-name-for-a-module-of-the-cluster-{}"])
def test_the_table_fits_100_columns_and_gives_each_warning_once(count, name, method):
    table = assessment_table(made_up([name.format(i) for i in range(count)], method))
    assert max(map(cells, table.splitlines())) <= 100
    assert len(table.splitlines()) < 71 + 2 * len(WARNINGS)
    assert table.count("overlap at the start") == 1


def test_a_failed_pair_and_then_the_riskiest_lead_a_long_table():
    assessment = made_up([f"M{i}" for i in range(32)])
    warnings = (failure_warning("singular_covariance"),)
    assessment.pairs[-1] = PairResult(
        modules=("M30", "M31"), status="singular_covariance", warnings=warnings
    )
    assessment.pairs[-2] = replace(assessment.pairs[-2], pc=0.5, pc_counted=0.5)
    lines = assessment_table(assessment).splitlines()
    assert lines[2].startswith("M30 / M31 not assessed: the relative position covariance")
    head = next(number for number, line in enumerate(lines) if line.startswith("Pair"))
    assert [line[:9] for line in lines[head + 1 : head + 3]] == ["M30 / M31", "M29 / M31"]


def test_names_stay_text_in_the_table():
    table = assessment_table(made_up(["\x1b[2J", "[bold]"]), title="a\rb")
    assert table.replace("\n", "").isprintable()
    assert "\\x1b[2J / [bold]" in table


def test_csv_keeps_every_digit_and_starts_no_formula():
    record = {"file": "@f"} | assessment_record(made_up(["=1+1", 'b,"c"']))
    rows = list(csv.DictReader(io.StringIO(csv_text(ASSESSMENT_COLUMNS, assessment_rows(record)))))
    assert [row["level"] for row in rows] == ["cluster", "module", "module", "pair"]
    pair = rows[-1]
    assert (pair["file"], pair["module"], pair["other_module"]) == ("'@f", "'=1+1", 'b,"c"')
    assert (float(pair["pc"]), pair["pc_error"]) == (1 / 3e4, "")
    last = [("pc_counted", "4e-05"), ("counts_as_upper", "False"), ("motion", "")]
    assert list(pair.items())[-3:] == last


@pytest.mark.parametrize("upper", [5e-6, 1e-12])
def test_the_bounds_of_cleared_pairs_do_not_pass_for_a_probability(upper):
    assessment = made_up("ABC")
    assessment.pairs[1:] = [replace(pair, pc=None, upper=upper) for pair in assessment.pairs[1:]]
    table = " ".join(assessment_table(assessment).split())
    assert ("3.33e-05. Of that, 1.00e-05 is the upper bounds" in table) == (upper > 1e-12)


def test_a_force_that_is_left_out_is_said_under_the_verdict_and_marks_no_pair():
    assessment = made_up("ABC")
    warnings = (WARNINGS["no_drag"], WARNINGS["no_radiation"])
    assessment.pairs[:] = [replace(pair, warnings=warnings) for pair in assessment.pairs]
    summary, rest = assessment_table(assessment).split("\n\n", 1)
    assert "Warning: drag matters" in summary
    assert "Warning: radiation pressure matters" in summary
    assert not any(word in rest for word in ("Notes", "matters"))
