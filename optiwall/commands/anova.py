"""`anova`: range and variance analysis of a table of runs."""

from dataclasses import replace

from optiwall.commands.command import command
from optiwall.files.runs.roles import RUNS, NamedColumns, possible_titles
from optiwall.files.runs.table import read_runs
from optiwall.files.runs.titles import lower_is_better
from optiwall.files.tables.columns import read_table
from optiwall.files.tables.overrides import Overrides
from optiwall.lab.anova import Goal, analyse_runs
from optiwall.lab.anova_result import AnovaResult
from optiwall.lab.variance_table import ErrorTerm
from optiwall.options.laboratory import AnovaOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option


@command(AnovaOptions)
def anova(options: AnovaOptions) -> AnovaResult:
    """Range analysis and analysis of variance for each response of a table of runs.

    Returns
    -------
    AnovaResult

    Examples
    --------
    >>> runs = [{"gap": g, "fill": f, "Rw": 40 + g / 25 + 3 * f + g * f / 100}
    ...         for g in (50, 75, 100) for f in (0, 1)]
    >>> list(anova(runs).responses)
    ['Rw']
    """
    better, target = options.better, options.target
    if target is not None:
        if better not in (None, "nominal"):
            nominal = option("better", "nominal")
            text = f"{option('target')} is the nominal value: a number, given with {nominal}."
            raise InputError(text, Say.CONFLICT, "target")
        better = "nominal"
    named = NamedColumns(options.factors, options.responses, options.repeats, options.pool)
    signal_to_noise = options.signal_to_noise or (better == "nominal" and target is None)
    overrides, titles = Overrides(options.column or {}), possible_titles(*named)
    table = read_table(
        options.runs,
        options.sheet,
        options.encoding,
        schema=RUNS,
        overrides=overrides,
        expected=titles,
    )
    overrides.check_all_found()
    read = read_runs(table, named, wants_repeats=signal_to_noise)
    senses = {
        name: better or ("lower" if lower_is_better(name) else "higher") for name in read.responses
    }
    error = ErrorTerm(options.error, read.pool, options.alpha)
    result = analyse_runs(
        read.factors, read.responses, error, Goal(senses, target, signal_to_noise), read.terms
    )
    notes = [*result.notes, *read.notes]
    if better is None and (lower := [name for name in senses if senses[name] == "lower"]):
        text = f"By its title, lower is taken as better for {', '.join(lower)}."
        notes.append(Note(f"{text} {option('better')} overrides it.", Say.READ_AS, "better"))
    return replace(result, notes=notes)
