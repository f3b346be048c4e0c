import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import copula_core as cc

from .test_reading import TWINS, binary


@pytest.mark.slow
@settings(max_examples=200)
@given(st.data())
def test_random_tables_in_random_dialects(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    names = data.draw(
        st.lists(
            st.from_regex(r"[A-Z][a-zéü]{4,7}( [a-z]{2,4})?", fullmatch=True),
            min_size=2,
            max_size=5,
            unique=True,
        )
    )
    rng = np.random.default_rng(data.draw(st.integers(0, 10**6)))
    values = (
        rng.normal(size=(pick(12, 40), len(names))) * 10.0 ** rng.integers(0, 6, len(names))
    ).round(2)
    values[1:-1, 1:][rng.random(values[1:-1, 1:].shape) < pick(0, 0.2)] = np.nan
    decimal, thousands = pick((".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "))
    dress, missing = (
        pick("{}", "{}", "{}%", "€{}", " {} "),
        pick("", "NA", "#N/A", "null", ".", "-"),
    )
    negative = pick("-{}", "−{}", "({})")

    def written(value):
        digits = dress.format(f"{abs(value):,.2f}".translate({44: thousands, 46: decimal}))
        return (
            missing if np.isnan(value) else negative.format(digits.strip()) if value < 0 else digits
        )

    text, labels = io.StringIO(newline=""), pick([], ["Old Mill, east"])
    writer = csv.writer(
        text,
        delimiter=pick(*",;\t|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    tail = pick([], [""])
    writer.writerows(pick([], [["Survey 2020"], []], [["# exported"]]))
    writer.writerows(
        [*first, *row, *tail]
        for first, row in [
            (["site"] * len(labels), names),
            *((labels, map(written, row)) for row in values),
        ]
    )
    writer.writerows(pick([], [[], ["Source: Agency"]]))
    table = cc.read_table(text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16")))
    assert table.numeric_columns == names
    np.testing.assert_array_equal(table.frame[names], values)


def table_or_refusal(content):
    try:
        table = cc.read_table(content)
    except cc.InputError as error:
        return bool(str(error))
    return set(table.default_pair()) <= set(table.numeric_columns)


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.binary(max_size=200) | st.text('0123456789,;.\t\n "-e#aQ%(/:', max_size=120).map(str.encode)
)
def test_arbitrary_bytes(content):
    assert table_or_refusal(content)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.sampled_from([*TWINS, "xlsx", "xls", "ods", "parquet"]),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=4
    ),
)
def test_damaged_files(name, edits):
    content = TWINS[name].encode() if name in TWINS else binary(name)
    for share, length, patch in edits:
        place = int(share * len(content))
        content = content[:place] + patch + content[place + length :]
    assert table_or_refusal(content)
