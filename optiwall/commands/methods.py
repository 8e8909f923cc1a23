"""`methods`: what each method covers, and its error."""

from optiwall.commands.method_list import MethodList
from optiwall.models.registry import builtin_methods


def methods() -> MethodList:
    """What each method covers, its validity range, and its error on measured walls."""
    return MethodList(builtin_methods())
