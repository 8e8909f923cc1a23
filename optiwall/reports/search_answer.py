"""The answer of `optimise` in sentences."""

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.building.one_wall import limit_sentence, remedy_sentence
from optiwall.reports.bills import own_price_sentence
from optiwall.reports.document import bulleted
from optiwall.reports.flanking import ratings_words
from optiwall.search.answer import PriceMove, SearchResult
from optiwall.search.blocks import AIMS
from optiwall.search.design import Design, in_brief, layers_of
from optiwall.text.notes import listed
from optiwall.walls.batch import any_flag
from optiwall.walls.descriptions import capitalised, describe_row
from optiwall.walls.fire import fire_words
from optiwall.walls.local_names import height_words, length_words

ROLE_NAMES = {
    "safe": "recommended",
    "symmetric": "same both sides",
    "best": "lowest price",
    "reachable": "highest rated",
}
SYSTEMS_NOTE = "A listed rating takes no margin, but for that of flanking in rooms."


def named(name: str, design: Design | None) -> str:
    return as_printed(name).replace("Rw", "R′w") if design and design.apparent else as_printed(name)


def field_target(result: SearchResult) -> str:
    """The rating that the parts of a report on the rooms are about."""
    return next((name for name in result.targets if name in FIELD_RATINGS), "R'w")


def _ratings(ratings: dict[str, float], design: Design | None) -> str:
    return listed([f"{named(name, design)} {value:g}" for name, value in ratings.items()])


def _cost(result: SearchResult, cost: float) -> str:
    return result.search.money.words(cost)


def _value(result: SearchResult, design: Design) -> str:
    """What the search minimised."""
    aim = AIMS[result.minimise]
    if result.minimise == "thickness":
        return length_words(design.thickness_mm, result.search.market)
    value = getattr(design, aim.attribute)
    return f"{value:.1f} {aim.unit}" if aim.unit else _cost(result, value)


def chance_percent(chance: float) -> int:
    """Rounded down, and never called certain."""
    return int(100 * min(chance, 0.99) + 1e-9)


def _chance(design: Design) -> str:
    if design.margin_db is None:
        return "with no margin"
    if design.pass_chance is None:
        return "with an unknown chance of passing"
    return f"{chance_percent(design.pass_chance)} % likely to pass"


def _facts(result: SearchResult, design: Design) -> str:
    options, market = result.search.options, result.search.market
    achieved = _ratings(design.achieved, design)
    if options.openings:
        achieved += " with its openings"
    if options.openings or (result.targets.keys() & FIELD_RATINGS and not design.apparent):
        own = "STC" if result.search.wall_ratings[0] == "STC" else "Rw"
        achieved += f" (the wall alone: {named(own, design)} {design.ratings[own] or 0:g})"
    margins = dict.fromkeys(design.margins_db[name] for name in result.search.wall_ratings)
    if design is result.safe and result.targets.keys() & FIELD_RATINGS and design.building:
        achieved += ", which passes with the margins of wall and flanking taken off"
    elif design is result.safe:
        margin = f"{listed([f'{db:g}' for db in margins])} dB margin{'s' * (len(margins) > 1)}"
        achieved += f", which passes with its {margin} taken off"
    elif design is not result.near_ceiling:
        achieved += f", {_chance(design)}"
    figures = [
        fire_words(design.fire_minutes),
        design.max_height_m is not None
        and f"up to {height_words(design.max_height_m, market)} high",
        f"{length_words(design.thickness_mm, market)} {'thicker' if options.existing else 'thick'}",
        f"{design.mass_kg_m2:.0f} kg/m²",
        design.carbon_kg_m2 is not None and f"{design.carbon_kg_m2:.0f} kg CO₂e/m²",
        result.minimise != "cost" and _cost(result, design.cost),
    ]
    return f"Predicted {achieved}. {capitalised('; '.join(filter(None, figures)))}."  # type: ignore[arg-type]


def _in_full(result: SearchResult, design: Design) -> list[str]:
    return [bulleted(layers_of(design)), _facts(result, design)]


def _in_brief(result: SearchResult, name: str, design: Design) -> str:
    return (
        f"{name}: {_value(result, design)}; {_ratings(design.achieved, design)},"
        f" {_chance(design)}; {fire_words(design.fire_minutes)}. {in_brief(design)}"
    )


def _none_passes(result: SearchResult, wanted: str) -> list[str]:
    lines = [f"No wall {'found so far' if result.interrupted else 'in this space'} meets {wanted}."]
    if near := result.near_ceiling:
        superlative = AIMS[result.minimise].superlative
        wall = f"The {superlative} wall within 1 dB of that costs {_cost(result, near.cost)}:"
        return [" ".join(lines + result.binding_limits), wall, *_in_full(result, near)]
    if reached := result.best_reachable:
        wall = f"The highest rated wall costs {_cost(result, reached.cost)}:"
        lines += [wall, *_in_full(result, reached)]
    elif not result.interrupted:
        lines.append("No wall is even within the limits.")
    return lines + result.binding_limits


def _none_is_safe(result: SearchResult, best: Design) -> str:
    if best.margin_db is None:
        return "None is safe, because the method is unvalidated."
    method, wall = best.predicted.method(0), best.predicted.walls
    if any_flag(method.omitted_paths(wall), 1)[0]:
        return f"None is safe: the method {method.name} leaves out a path that this one has."
    sentence = (
        "None is safe: no wall that is near tested walls passes with"
        f" {100 * result.confidence:g} % confidence."
    )
    name, highest = field_target(result), result.front[-1]
    if highest.building and name in result.targets:
        margin = highest.achieved[name] - highest.safely_achieved[name]
        if margin > 0:
            sentence += f" {remedy_sentence(highest.building, name, result.targets[name], margin)}"
    return sentence.strip()


def _price(result: SearchResult, design: Design) -> str:
    """What was minimised, and whether it rests on the built-in prices alone."""
    is_own = own_price_sentence(result.search.catalogue, design.bill, result.search.market)
    is_builtin = design.bill and not is_own and all(line.illustrative for line in design.bill)
    at_prices = " at illustrative prices" if is_builtin and result.minimise == "cost" else ""
    return _value(result, design) + at_prices


def _passes(result: SearchResult, best: Design, wanted: str) -> list[str]:
    safe, symmetric, aim = result.safe, result.symmetric, AIMS[result.minimise]
    thing = "upgrade" if result.search.options.existing else "wall"
    found = "" if result.proved_optimal else " found so far" if result.interrupted else " found"
    if safe is None:
        headline = (
            f"No {thing} can be recommended for {wanted}. The {aim.superlative} one{found} that is"
            f" predicted to pass: {_price(result, best)}."
        )
        return [headline, *_in_full(result, best), _none_is_safe(result, best)]
    headline = (
        f"Recommended for {wanted}: the {aim.superlative} safe {thing}{found},"
        f" {_price(result, safe)}, {_chance(safe)}."
    )
    lowest = "Lowest price" if result.minimise == "cost" else aim.superlative.capitalize()
    others = {"Same boards on both sides": symmetric, f"{lowest} that is predicted to pass": best}
    briefly = [_in_brief(result, n, each) for n, each in others.items() if each and each != safe]
    return [headline, *_in_full(result, safe), *_total(result), *briefly]


def _in_the_rooms(result: SearchResult) -> list[str]:
    design, name = result.safe or result.best, field_target(result)
    if not (design and design.building and name in design.building.ratings):
        return []
    words = limit_sentence(design.building, name)
    if name not in result.targets:
        words = f"In the rooms: {ratings_words(design.building, name)}. {words}"
    return [words] if words else []


def _total(result: SearchResult) -> list[str]:
    if not result.total:
        return []
    money = result.search.money
    return [f"{money.area_words(result.area_m2 or 0)} cost {result.total:,.0f} {money.currency}."]


def _listed_system(result: SearchResult) -> list[str]:
    if not result.search.options.systems:
        return []
    nearest = result.nearest_system
    like = f" The listed system nearest to the predicted wall is {nearest}." if nearest else ""
    if not (system := result.system):
        return [f"No listed system meets all that is asked.{like}"]
    facts = [
        _ratings(system.achieved, None),
        f"fire {system.fire_minutes} min" if system.fire_minutes else "no fire class listed",
        f"{system.cost:.2f} {system.currency}/m²" if system.cost else "no price",
    ]
    saving = ""
    if system.saving is not None:
        whole = f", or {abs(system.saving) * result.area_m2:,.0f} in all" if result.area_m2 else ""
        verb = "would save" if system.saving >= 0 else "costs more, by"
        saving = f" The predicted wall {verb} {abs(system.saving):.2f} a m²{whole}."
    source = f" ({system.source})" if system.source else ""
    return [
        f"Tested system: {system.id}{source} is the cheapest listed one that meets it all:"
        f" {', '.join(facts)}. {system.description}{saving}{like} {SYSTEMS_NOTE}"
    ]


def _superseded(result: SearchResult) -> list[str]:
    if not (old := result.superseded):
        return []
    answer = "It had found no wall that passes"
    if old.wall:
        wall = describe_row(old.wall, result.search.catalogue, result.search.market)
        answer = f"Its lowest price was {_cost(result, old.cost or 0)}: {wall.rstrip('.')}"
    return [
        f"Superseded: optiwall {old.version} stored this search, and the built-in models or"
        f" figures have changed since. {answer}. Its trials are kept, and the answer above comes"
        " from a fresh search beside them."
    ]


def answer_paragraphs(result: SearchResult) -> list[str]:
    wanted = _ratings(result.targets, result.best)
    if code := result.code:
        safety = f", with its {code.safety_db:g} dB safety term" if code.safety_db else ""
        wanted += f" ({code.key}{safety})"
    if minutes := result.search.fire_minutes:
        wanted += f" and {minutes} min of fire"
    lines = _passes(result, result.best, wanted) if result.best else _none_passes(result, wanted)
    more = (_in_the_rooms, _listed_system, _superseded)
    return [*lines, *(line for part in more for line in part(result))]


def price_move_sentence(result: SearchResult, move: PriceMove) -> str:
    share = f"{100 * move.share:.2g} %"
    if move.wall is None:
        return f"The recommended wall stays the cheapest safe one if every price moves by {share}."
    rival = describe_row(move.wall, result.search.catalogue, result.search.market)
    if not move.share:
        return f"Another safe wall costs the same. {rival}"
    cost = _cost(result, move.cost or 0)
    return f"If prices move by {share}, another safe wall can win, now at {cost}. {rival}"
