"""A load beside its S-N curve, the damage that it does, and the history that was counted."""

import numpy as np

from fatlib import plots
from fatlib.analyses._drawing.canvas import Canvas
from fatlib.analyses._outcome import Outcome, Subject

_COLUMNS = 1500  # into which a history is divided; each is drawn from its minimum to its maximum


def spectrum(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    left, *others = axes = canvas.panels(2, 3.6, share_y=True)
    levels, line, used = found.tables["spectrum"], found.tables["curve"], found.results["curve"]
    left.plot(line.cycles, line.amplitude, label="S-N curve", **plots.line_style(2))
    if levels.damage.any():
        heights = [*levels.amplitude.repeat(2), 0]
        cycles, percent = levels.cycles.cumsum(), 100 * levels.damage.cumsum() / levels.damage.sum()
        steps = [min(1, cycles[0] / 2), *cycles.repeat(2)]
        left.plot(steps, heights, label="Load", color="C0", gid=subject.origin)
        for right in others:
            right.plot([0, *percent.repeat(2)], heights, color="C0")
    if used["threshold"]:
        for ax in axes:
            ax.axhline(used["threshold"] * used["limit"], label="Threshold", **plots.line_style(1))
    name = "Amplitude" if found.results["mean_stress"] == "none" else "Equivalent amplitude"
    ylabel = f"{name} [{plots.literal(subject.unit)}]"
    plots.log_axes(left, "Cycles of this amplitude or more", ylabel, "x")
    left.set(ylim=(0, None))
    canvas.title(0, "One pass of the load")
    left.legend(fontsize="small")
    for right in others:
        right.set(xlabel="Damage done by this amplitude or more [%]", ylim=left.get_ylim())
        canvas.title(1, "Its damage")


def record(canvas: Canvas, found: Outcome, subject: Subject) -> None:
    [ax] = canvas.panels(1, 3.2)
    stress, time = found.fits["stress"], found.fits["time"]
    starts = np.unique(np.linspace(0, len(stress), _COLUMNS, endpoint=False).astype(int))
    x, xlabel = (starts + 1, "Sample") if time is None else (time[starts], "Time [s]")
    peaks = [np.minimum.reduceat(stress, starts), np.maximum.reduceat(stress, starts)]
    ax.plot(
        np.repeat(x, 2), np.ravel(peaks, "F"), linewidth=0.4, label="Stress", gid=subject.origin
    )
    name = "Equivalent stress" if found.fits["criterion"] else subject.stress.capitalize()
    ax.set(xlabel=xlabel, ylabel=f"{name} [{plots.literal(subject.unit)}]")
    canvas.title(0, "The history")
