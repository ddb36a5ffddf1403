"""Adding an asset class to a study, and taking one out."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import count
from typing import Any

from alm_engine.assets.by_class import ByClass
from alm_engine.assets.classes import built_in
from alm_engine.errors import InputError
from alm_engine.study.class_keys import named_classes
from alm_engine.study.document import Study


def free_key(study: Study, label: str) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z][a-z0-9]*", plain))[:36] or "class"
    keys = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(key for key in keys if key not in study.asset_classes)


def with_class(study: Study, key: str, row: Mapping[str, Any], highest: float) -> Study:
    """The study with one more class, of which every search may hold up to `highest`."""
    return study.with_values(
        {
            f"asset_classes.{key}": dict(row),
            "frontier.classes": (*study.frontier.classes, key),
            f"frontier.maximum.{key}": highest,
            f"capital.optimiser.assets.most.{key}": highest,
            "portfolio.generated": (
                *study.portfolio.generated,
                {"asset_class": key, "maximum": highest},
            ),
        }
    )


def without_class(study: Study, key: str) -> Study:
    """The searches forget it. Raises InputError while anything is invested in it."""
    if key in built_in():
        raise InputError("A built-in class stays in the table; with no weight it counts nowhere.")
    changes: dict[str, Any] = {
        "asset_classes": {name: row for name, row in study.asset_classes if name != key},
        "frontier.classes": [name for name in study.frontier.classes if name != key],
        "portfolio.generated": [x for x in study.portfolio.generated if x.asset_class != key],
    }
    for place in (place for place, name in named_classes(study) if name == key):
        parent = place.rpartition(".")[0]
        table = study.value(parent)
        searched = place.startswith(("frontier.", "capital.", "portfolio.generated"))
        if isinstance(table, ByClass) and (searched or not table[key] or "gains" in parent):
            changes[parent] = type(table).model_validate({k: x for k, x in table if k != key})
        elif not searched:
            label = study.asset_classes[key].label
            raise InputError(f"{label} is still used in {place}. Move that to another class first.")
    return study.with_values(changes)
