"""Which stage fills which table."""

from typing import NamedTuple

from hvrp.model.catalogue import STAGES

TABLE_OF_STAGE = dict(zip(STAGES, (1, 2, 3, 4, 5, 6, 9), strict=True))
LARGE_STAGE = "lifted-no-multistar"
# A study with more instances gets a summary and profiles, and its other figures show means.
MOST_INSTANCES = 12

# The blocks of Table 7: the stage that adds the family, and each formulation's stage before it.
IMPROVEMENTS = {
    "(24)": ("covering", dict.fromkeys((1, 2, 3, 4, 5, 6), "base")),
    "(25)": ("covering-by-type", dict.fromkeys((2, 3, 4, 5), "covering")),
    "(26)": ("subtour", {1: "covering", 2: "covering-by-type"}),
    "(27) and (29)": ("subtour", {**dict.fromkeys((3, 4, 5), "covering-by-type"), 6: "covering"}),
    "(35)": ("multistar", dict.fromkeys((3, 4), "subtour")),
    "Lifting": ("lifted", dict.fromkeys((1, 2, 3, 4), "multistar")),
}


class OwnStage(NamedTuple):
    after: str
    added: tuple[str, ...]


def own_table(stage: str) -> str:
    return f"stage_{stage}"
