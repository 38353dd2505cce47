"""What the run has computed, as the claims on the tables ask for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import pandas as pd

from hvrp.audit.certificates import Proof
from hvrp.audit.claims import NotRun
from hvrp.problem import bundled
from hvrp.reporting import comparison
from hvrp.reporting.stages import LARGE_STAGE
from hvrp.reporting.study import Study
from hvrp.runtime.arrays import Floats

MISSING = "Not run: it needs LPs that this run has not solved."


@dataclass(frozen=True, eq=False)
class Results:
    study: Study
    proofs: Sequence[Proof]

    def gaps(self, stage: str, *formulations: int) -> Floats:
        """Return unrounded gaps, with a row for each formulation and a column per instance."""
        names = bundled.LARGE if stage == LARGE_STAGE else bundled.SMALL
        cells = [[self.study.cell("gap", name, stage, f) for name in names] for f in formulations]
        if not all(isinstance(cell, float) for line in cells for cell in line):
            raise NotRun(MISSING)
        return np.array(cells)

    def compared(self, table: int) -> pd.DataFrame:
        """The table's rows of the comparison with the paper."""
        rows = self._compared[self._compared["table"] == table]
        if rows["ours"][rows["column"] != "upper_bound"].isna().any():
            raise NotRun(MISSING)
        return rows

    def proved(self, instance: str, stage: str, formulation: int) -> Fraction:
        for proof in self.proofs:
            if proof.cell[:3] == (instance, stage, formulation) and proof.proved:
                return Fraction(proof.proved)
        raise NotRun(MISSING)

    @cached_property
    def _compared(self) -> pd.DataFrame:
        return comparison.compare(self.study)
