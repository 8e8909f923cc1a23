"""Searches stored by 0.1.0, which did not keep the user's figures apart from the built-in ones.

Only a change that is plainly the user's is reported. Any other leads to a fresh search, which is
never wrong.
"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from optiwall.models.method import Method
from optiwall.search.stored import Question, as_stored, without_defaults
from optiwall.walls.catalogue import PROPERTIES, Catalogue, builtin_catalogue


def _by_name(catalogue: Mapping[str, Any]) -> dict[tuple[str, str], dict[str, Any]]:
    return {(item["kind"], item["name"]): item for item in catalogue["products"]}


def _own_prices_differ(product: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    if not product["illustrative_labour"] and product["labour"] != other["labour"]:
        return True
    return any(
        # An inch size is now read as the stocked one beside it.
        not any(
            abs(float(size) - float(at)) < 1 and price == same
            for at, same in other["prices"].items()
        )
        for size, price in product["prices"].items()
        if float(size) not in product["illustrative_sizes"]
    )


def _catalogue_changed(stored: Mapping[str, Any], catalogue: Catalogue) -> bool:
    then, now = _by_name(stored), _by_name(as_stored(asdict(catalogue)))
    builtin = _by_name(as_stored(asdict(builtin_catalogue())))
    if (stored["currency"], stored["floor_price"]) != (catalogue.currency, catalogue.floor_price):
        return True
    if then.keys() - now.keys() or now.keys() - then.keys() - builtin.keys():
        return True
    return any(
        _own_prices_differ(old, now[key])
        or _own_prices_differ(now[key], old)
        or any(
            now[key][name] not in (old[name], builtin.get(key, old)[name])
            for name in PROPERTIES
            if name in old
        )
        for key, old in then.items()
    )


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
    elif isinstance(value, float):
        yield value


def _model_changed(stored: list[Any], method: Method | None, asked: Any) -> bool:
    """`stored` lists each candidate's class, parameters and margin."""
    if method is None or len(stored) > 1:
        return method is not None or len(stored) == 1
    kind, parameters, _ = stored[0]
    if asked == method.name:  # built in, so its constants are the release's
        return kind.casefold() != method.name
    numbers = set(_numbers(parameters))
    return not numbers or not numbers <= set(_numbers(as_stored(method.parameters())))


def changed_by_user(
    header: Mapping[str, Any], question: Question, catalogue: Catalogue, method: Method | None
) -> list[str]:
    changes = {part: asked is not None for part, asked in question.asked.items()} | {
        "study": without_defaults(header["study"]) != question.asked["study"],
        "catalogue": _catalogue_changed(header["catalogue"], catalogue),
        "model": _model_changed(header["model"], method, question.asked["model"]),
    }
    return [part for part, changed in changes.items() if changed]
