"""Line charts with a line for each method."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ...validation.charts import Chart
from . import style


def chart(data: Chart) -> Figure:
    """Draw a panel for each value of ``panel``, on shared axes."""
    groups = list(data.rows.groupby("panel", sort=False))
    size = (3.6, 2.7) if len(groups) == 1 else (2.4, 2.9)
    figure, axes = style.panels(len(groups), size=size, sharex=True, sharey=True)
    for ax, (title, rows) in zip(axes, groups, strict=True):
        for method, own in rows.groupby("method", sort=False):
            name = str(method)
            look = style.line(name) if len(own) > 8 else style.dotted_line(name)
            if name in ("printed", "measured"):
                look = {**style.MEASURED, "label": name}
            ax.plot(own["x"], own["y"], **look)
        ax.set(title=title, xlabel=data.x)
    axes[0].set_ylabel(data.y)
    if data.depth_down:
        axes[0].invert_yaxis()
    if data.log:
        axes[0].set_yscale("log")
        axes[0].yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes[0].yaxis.set_minor_formatter(NullFormatter())
        axes[0].yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    style.legend(figure, axes)
    return figure
