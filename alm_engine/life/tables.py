"""Mortality tables as a Study holds them."""

from itertools import pairwise
from typing import Self

from pydantic import model_validator

from alm_engine.section import Section, param

MAX_AGE = 130
MAX_GENERATIONS = 250

# Survivors from age 0 of the French statutory tables (INSEE; order of 20 December 2005).
# fmt: off
_TH_00_02 = (
    100000, 99511, 99473, 99446, 99424, 99406, 99390, 99376, 99363, 99350, 99338, 99325,
    99312, 99296, 99276, 99250, 99213, 99163, 99097, 99015, 98921, 98820, 98716, 98612,
    98509, 98406, 98303, 98198, 98091, 97982, 97870, 97756, 97639, 97517, 97388, 97249,
    97100, 96939, 96765, 96576, 96369, 96141, 95887, 95606, 95295, 94952, 94575, 94164,
    93720, 93244, 92736, 92196, 91621, 91009, 90358, 89665, 88929, 88151, 87329, 86460,
    85538, 84558, 83514, 82399, 81206, 79926, 78552, 77078, 75501, 73816, 72019, 70105,
    68070, 65914, 63637, 61239, 58718, 56072, 53303, 50411, 47390, 44234, 40946, 37546,
    34072, 30575, 27104, 23707, 20435, 17338, 14464, 11852, 9526, 7498, 5769, 4331,
    3166, 2249, 1549, 1032, 663, 410, 244, 139, 75, 39, 19, 9,
    4, 2, 1, 0,
)
_TF_00_02 = (
    100000, 99616, 99583, 99562, 99545, 99531, 99519, 99508, 99498, 99488, 99478, 99467,
    99456, 99444, 99431, 99415, 99395, 99371, 99342, 99309, 99274, 99239, 99205, 99171,
    99137, 99103, 99068, 99033, 98997, 98960, 98921, 98879, 98833, 98782, 98725, 98662,
    98593, 98518, 98435, 98343, 98242, 98130, 98007, 97872, 97724, 97563, 97387, 97197,
    96993, 96776, 96546, 96304, 96049, 95778, 95489, 95180, 94851, 94501, 94131, 93741,
    93329, 92892, 92425, 91923, 91382, 90797, 90164, 89476, 88726, 87907, 87010, 86024,
    84941, 83751, 82442, 80998, 79402, 77633, 75671, 73496, 71088, 68423, 65478, 62233,
    58680, 54828, 50706, 46362, 41868, 37319, 32821, 28469, 24328, 20444, 16860, 13618,
    10750, 8277, 6204, 4516, 3185, 2171, 1426, 900, 544, 314, 172, 89,
    44, 20, 9, 4, 1, 0,
)
# fmt: on


class MortalityTable(Section):
    name: str = param("", "Name")
    """Name of the table."""
    first_age: int = param(0, "First age", "years", 0, MAX_AGE)
    """Age of the first entry of each row."""
    generations: tuple[int, ...] = param((), "Generations", "", 1800, 2200)
    """Year of birth of each row, the nearest being used; empty for a table by age alone."""
    survivors: tuple[tuple[float, ...], ...] = param(
        ..., "Survivors", "count", 0, 1e12, french="lx"
    )
    """Number alive at each age, one row per generation; nobody outlives a row."""

    @model_validator(mode="after")
    def _well_formed(self) -> Self:
        rows = max(len(self.generations), 1)
        if rows > MAX_GENERATIONS:
            raise ValueError(f"at most {MAX_GENERATIONS} generations, not {rows}")
        if len(self.survivors) != rows:
            raise ValueError(f"needs {rows} row(s) of survivors, not {len(self.survivors)}")
        if len(set(self.generations)) < len(self.generations):
            raise ValueError("a generation is listed twice")
        for position, row in enumerate(self.survivors):
            which = f" of generation {self.generations[position]}" if self.generations else ""
            if not any(row) or self.first_age + len(row) > MAX_AGE + 1:
                raise ValueError(f"the survivors{which} must not all be 0, nor pass age {MAX_AGE}")
            # Generation tables start with zeros, at the ages reached before the table was made.
            start = next(age for age, alive in enumerate(row) if alive)
            for age, (before, after) in enumerate(pairwise(row[start:]), self.first_age + start):
                if after > before:
                    raise ValueError(f"the survivors{which} rise from age {age} to {age + 1}")
        return self


MEN = MortalityTable(name="TH00-02", survivors=(_TH_00_02,))
WOMEN = MortalityTable(name="TF00-02", survivors=(_TF_00_02,))


class Mortality(Section):
    men: MortalityTable = param(MEN, "Men")
    """Table of male savers."""
    women: MortalityTable = param(WOMEN, "Women")
    """Table of female savers."""
    annuitant_men: MortalityTable = param(MEN, "Male annuitants")
    """Table of male annuitants."""
    annuitant_women: MortalityTable = param(WOMEN, "Female annuitants")
    """Table of female annuitants."""
    factor: float = param(1.0, "Experience factor", "%", 0, 5)
    """Multiplies the death rates expected; statutory annuity provisions keep the table's."""
