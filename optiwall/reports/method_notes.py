"""What a report says of the methods behind it."""

from collections.abc import Callable, Iterable

from optiwall.models.fitted import FittedMethod
from optiwall.models.method import Method
from optiwall.text.notes import Note, Say

LABORATORY_NOTE = Note(
    "Laboratory R leaves out flanking and leaks, so a wall in a building will do less well.",
    Say.METHOD,
)


def error_note(method: Method) -> Note:
    accuracy = method.accuracy
    if accuracy is None:
        text = f"{method.name} is unvalidated: no measured walls back it, so it has no margin."
        return Note(text, Say.DOUBTFUL, "method")
    if accuracy.margin_db is None:
        margin = ""
    elif isinstance(method, FittedMethod):
        margin = "; each wall has its own margin"
    else:
        margin = f"; 9 in 10 are overrated by {accuracy.margin_db:g} or less"
    return Note(
        f"{method.name} has a mean error of {accuracy.mae:.1f} points and a bias of"
        f" {accuracy.bias:+.1f} on {accuracy.n} walls ({accuracy.basis}){margin}.",
        Say.METHOD,
        "method",
    )


def method_paragraphs(
    methods: Iterable[Method], name_quantity: Callable[[str], str] = str
) -> list[str]:
    """A paragraph on each method. `name_quantity` words the quantity of each validity range."""

    def ranges(method: Method) -> str:
        named = (span._replace(quantity=name_quantity(span.quantity)) for span in method.ranges)
        return "; ".join(map(str, named))

    return [
        f"Method {method.name}: {method.covers}. Source: {method.citation}."
        f" {error_note(method)} Validity range: {ranges(method)}."
        for method in dict.fromkeys(methods)
    ]
