"""Verdicts follow from the printed digits and the inputs' rounding, and from nothing else."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import write

from fatlib import InputError
from fatlib.suite import Paper, rounded
from fatlib.suite._ledger.claims import Claim, Limits
from fatlib.suite._ledger.rounding import propagate
from fatlib.suite._ledger.verdicts import judge

NUMBER = 'id = "x"\nlocation = "Eq. 1"\nquantity = "x"\nprinted = "1.50"\n'
WORDS = NUMBER.replace("1.50", "small")


@pytest.fixture
def paper(tmp_path, monkeypatch):
    def with_claim(claim, first_line="format = 1"):
        monkeypatch.setenv("FATLIB_HOME", str(tmp_path))
        write(tmp_path / "data/p/paper.toml", 'format = 1\ntitle = "T"\ncitation = "C"\n')
        write(tmp_path / "data/p/claims.toml", f"{first_line}\n[[claim]]\n{claim}")
        return Paper("p")

    return with_claim


@pytest.mark.parametrize(
    ("printed", "value", "interval", "verdict"),
    [
        ("0.12", 0.1249, None, "reproduced"),
        ("0.120", 0.1249, None, "differs"),
        ("0.12", 0.125, None, "reproduced"),
        ("0.12", 0.1251, None, "differs"),
        ("-3.7", -3.66, None, "reproduced"),
        ("3.7", -3.7, None, "differs"),
        ("2e6", 2.4e6, None, "reproduced"),
        ("0.427", 0.42758, (0.42732, 0.42784), "consistent"),
        ("1.96", 1.9682, (1.9680, 1.9685), "differs"),
    ],
)
def test_a_number_is_judged_by_its_digits(printed, value, interval, verdict):
    assert (
        judge(Claim("x", "l", "q", printed), value, interval or (value, value)).verdict == verdict
    )


@pytest.mark.parametrize(
    ("test", "verdicts"),
    [("at_most", "rrd"), ("below", "rdd"), ("at_least", "drr"), ("above", "ddr")],
)
def test_words_are_judged_by_their_stored_test(test, verdicts):
    claim = Claim("x", "l", "q", "words", Limits(((test, 1),)), "why")
    assert "".join(judge(claim, v, (v, v)).verdict[0] for v in (0.9, 1, 1.1)) == verdicts


def test_words_may_have_two_limits():
    claim = Claim("x", "l", "q", "about 20", Limits((("at_least", 15), ("at_most", 25))), "why")
    assert [judge(claim, v, (v, v)).verdict[0] for v in (14, 18, 26)] == ["d", "r", "d"]


@pytest.mark.parametrize(("value", "interval"), [(14, (10, 30)), (16, (14, 18)), (26, (24, 28))])
def test_words_stay_open_if_rounding_leaves_them_on_both_sides(value, interval):
    claim = Claim("x", "l", "q", "about 20", Limits((("at_least", 15), ("at_most", 25))), "why")
    assert judge(claim, value, interval).verdict == "unverifiable"
    assert judge(claim, 20, (16, 24)).verdict == "reproduced"


def test_a_difference_states_its_size_cause_and_weight():
    note = judge(Claim("x", "l", "q", "110", conclusion=True), 100, (99, 101), cause="A slip.").note
    assert note.startswith(
        "The rounding of the inputs allows values from 99 to 101. The published value is 10 (10 %)"
    )
    assert note.endswith("above ours. A slip. This affects a conclusion.")


@given(st.lists(st.tuples(st.integers(-999, 999), st.integers(-9, 9)), min_size=1, max_size=10))
def test_rounding_propagates_exactly_through_a_sum(terms):
    weights = np.array([weight for _, weight in terms])
    inputs = rounded([f"{value / 10:.1f}" for value, _ in terms])
    value, (low, high) = propagate(lambda x: weights @ x, [inputs])
    reach = 0.05 * np.abs(weights).sum()
    assert (value - low, high - value) == pytest.approx((reach, reach), abs=1e-9)


def test_a_printed_value_cannot_check_itself(paper):
    ledger = paper(NUMBER)
    with pytest.raises(InputError, match="its own check"):
        ledger.check("x", float, rounded(ledger.stated("x")))


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (NUMBER + "at_most = 2", "remove the threshold"),
        (NUMBER.replace('"1.50"', "1.50"), "text in quotes"),
        (NUMBER + "tolerance = 0.1", "unknown keys"),
        (WORDS + "at_most = 2", "needs a reason"),
        (f"{NUMBER}[[claim]]\n{NUMBER}", "used twice"),
        (NUMBER + 'basis = "faith"', "choose from data, results, identity"),
        ("id = ", "Cannot read"),
    ],
)
def test_a_faulty_claim_file_is_explained(paper, claim, message):
    with pytest.raises(InputError, match=message):
        paper(claim)


def test_a_later_format_asks_for_an_upgrade(paper):
    with pytest.raises(InputError, match="Upgrade fatlib"):
        paper(NUMBER, "format = 2")


def test_missing_data_and_a_verdict_exclude_each_other(paper):
    with pytest.raises(InputError, match="name what is missing"):
        paper(NUMBER).cannot_check("x")
    with pytest.raises(InputError, match="cannot_check"):
        paper(NUMBER + 'missing = "the lives"').check("x", 1.5)
    with pytest.raises(InputError, match="nan"):
        paper(NUMBER).check("x", np.nan)
