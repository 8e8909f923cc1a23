"""The tables of a market or code file that give build-ups: for fire, height and construction."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields
from functools import cache
from typing import Annotated, Any, TypeVar, cast

from pydantic import Field, create_model

from optiwall.files.schemas import NotNegative, Positive, Schema, flattened, validated
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Say
from optiwall.walls.build_ups import BuildUp
from optiwall.walls.catalogue import FIRE_TYPES, Catalogue
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.parts.connections import TIES

Rule = TypeVar("Rule", bound=BuildUp)
_Count = Annotated[int, Field(ge=0, le=12)]
_CHECKED_AS: dict[Any, Any] = {
    float: NotNegative,
    int: Annotated[int, Field(ge=0, le=360)],
    tuple[int, int]: tuple[_Count, _Count],
    tuple[tuple[float, float], ...]: tuple[tuple[Positive, Positive], ...],
}


@cache
def _schema(kind: Any) -> type[Schema]:
    keys: dict[str, Any] = {
        each.name: (_CHECKED_AS.get(each.type, each.type), ... if each.default is MISSING else None)
        for each in fields(kind)
    }
    return create_model(kind.__name__, __base__=Schema, **keys)


def _in_full(table: Mapping[str, Any]) -> dict[str, Any]:
    """One name may stand for a list, and one count for both sides. Heights are by stud depth."""
    full = dict(table)
    for key in ("framing", "channels", "ties", "fill", "masonry"):
        if key in full and not isinstance(full[key], list):
            full[key] = [full[key]]
    if isinstance(full.get("layers"), int):
        full["layers"] = [full["layers"]] * 2
    if isinstance(full.get("heights_m"), dict):
        full["heights_m"] = list(flattened(full["heights_m"]).items())
    return full


def _rule(kind: type[Rule], table: Mapping[str, Any], where: str, catalogue: Catalogue) -> Rule:
    given = validated(_schema(cast(Any, kind)), _in_full(table), where).model_dump(
        exclude_unset=True
    )
    given["heights_m"] = tuple(sorted(given.get("heights_m", ())))
    rule = kind(**given)
    names = {
        "framing": (rule.framing, FRAMING_NAMES),
        "ties": (rule.ties, TIES),
        "fire_type": ((rule.fire_type,), FIRE_TYPES),
        "fill": (rule.fill, catalogue.names("fill")),
        "masonry": (rule.masonry, catalogue.names("masonry")),
    }
    with about(place=where):
        for key, (named, known) in names.items():
            for name in set(named) - set(known):
                raise unknown(key, name, known)
        for needed, keys in (
            ("layers", {"board_mm", "board_kg_m2", "fire_type"}),
            ("masonry", {"masonry_leaves", "masonry_mm", "solid_mm", "leaf_kg_m2"}),
        ):
            if needed not in given and (idle := keys & given.keys()):
                raise InputError(f"{min(idle)} needs {needed}. Add it.", Say.MISSING, needed)
    return rule


def read_rules(
    kind: type[Rule], tables: Sequence[Mapping[str, Any]], where: str, catalogue: Catalogue
) -> tuple[Rule, ...]:
    """A table is one rule. With a list of `cases`, it is one for each, which adds to its keys."""
    rules = []
    for number, table in enumerate(tables, 1):
        shared, place = dict(table), f"{where} {number}"
        cases = shared.pop("cases", [{}])
        if not (isinstance(cases, list) and all(isinstance(case, dict) for case in cases)):
            raise InputError(f"{place}: cases should be a list of tables.", Say.IMPOSSIBLE, "cases")
        rules += [_rule(kind, shared | case, place, catalogue) for case in cases]
    return tuple(rules)
