"""The total of a job against its number of types."""

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from optiwall.job.answer import Schedule
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import BLUE, GREEN, label, new_axes

MOST_LABELS = 8


def types_figure(job: Schedule) -> Figure:
    drawing, axes = new_axes(3.0)
    totals, least = job.total_by_types, min(job.total_by_types.values())
    axes.plot(list(totals), list(totals.values()), marker="o", color=BLUE)
    axes.plot(len(job.types), job.total, "D", color=GREEN, markersize=9, label="This design")
    for count, total in list(totals.items())[: -1 : -(-len(totals) // MOST_LABELS)]:
        extra = f"+{100 * (total / least - 1):.1f} %"
        axes.annotate(extra, (count, total), (4, 7), textcoords="offset points", fontsize=8.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.margins(0.08, 0.15)
    axes.set(
        xlabel="Types of wall",
        ylabel=f"Total, {label(job.search.money.currency)}",
    )
    axes.legend()
    caption = "The least total for each number of types, and how much it is over the lowest."
    return Figure("total_by_types", caption, drawing)
