"""What an S-N analysis was asked, and how its sentences quote a stress."""

from dataclasses import dataclass

from fatlib._numerals import significant
from fatlib.analyses._load import Rule
from fatlib.analyses._outcome import stress_name
from fatlib.analyses._sn_curve import Curve
from fatlib.analyses._sn_series import EQUIVALENT
from fatlib.basquin import Basquin


@dataclass(frozen=True)
class Asked:
    confidence: float
    probability: float
    cycles: float
    scatter: str
    rule: Rule


@dataclass(frozen=True)
class Words:
    """Each method takes a stress as it was fitted, and quotes it as it is reported."""

    curve: Curve
    unit: str

    @property
    def measure(self) -> str:
        measure = self.curve.series.measure
        if measure == EQUIVALENT:
            return "equivalent fully reversed amplitude"
        return stress_name(measure, self.unit)

    def stress(self, fitted: float) -> str:
        return f"{significant(fitted + self.curve.series.offset)} {self.unit}"

    def named(self, fitted: float) -> str:
        """As "120.0 MPa in stress amplitude", if the file names its measure."""
        text = self.stress(fitted)
        return f"{text} in {self.measure}" if self.curve.series.measure else text

    def law(self, line: Basquin) -> str:
        offset, term = self.curve.series.offset, " S"
        if offset:
            term = f"(S {'−' if offset > 0 else '+'} {significant(abs(offset))})"
        return (
            f"log N = {line.intercept:.3f} − {line.slope:.3f} log{term}, where S is the "
            f"{self.measure} in {self.unit}"
        )
