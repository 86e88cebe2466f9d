"""Writes trunk_profiles.png: the potential risk across each kind of trunk line."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.results import CrossProfile
from gisrisk.site.declaration import Label
from gisrisk.writers.figures.cartography.page import DPI, MUTED, shortened
from gisrisk.writers.wording import POTENTIAL_RISK, Lang, say

# Okabe and Ito's colours, which colour-blind readers tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", "-.", ":")

_TITLE = Label("Risk across the trunk lines", "Риск поперёк магистральных трубопроводов")
_DISTANCE = Label("Distance from the axis, m", "Расстояние от оси, м")
_SHOWN = Label("the {shown} farthest-reaching of {all} kinds", "{shown} наиболее опасных типов из {all}")
_TO_LIMITS = Label("In brackets: metres to {limits}", "В скобках: расстояние до {limits}, м")


def write_profiles(path: Path, profiles: Sequence[CrossProfile], lang: Lang) -> None:
    draw_profiles(profiles, lang).savefig(path, dpi=DPI)


def draw_profiles(profiles: Sequence[CrossProfile], lang: Lang) -> Figure:
    shown = sorted(profiles, key=lambda profile: tuple(profile.limits_m.values()), reverse=True)[: len(_COLOURS)]
    limits = list(shown[0].limits_m)
    figure = Figure((8, 4.6 + 0.2 * len(shown)), layout="constrained")
    axes = figure.subplots()
    for number, profile in enumerate(shown):
        more = f" +{len(profile.lines) - 1}" if len(profile.lines) > 1 else ""
        distances = "; ".join(f"{each:.0f}" if each else "–" for each in profile.limits_m.values())
        label = f" {shortened(profile.lines[0].name, 300)}{more} ({distances})".replace("$", r"\$")
        axes.plot(profile.distance_m, profile.risk, _DASHES[number % len(_DASHES)], color=_COLOURS[number], label=label)
    for limit in limits:
        axes.axhline(limit, color=MUTED, linewidth=0.8, zorder=0)

    floor = limits[0] / 100
    seen_m = [at for each in shown for at, risk in zip(each.distance_m, each.risk, strict=True) if risk > floor]
    axes.set(ylim=(floor, 3 * max(limits[-1], *(max(each.risk) for each in shown))), yscale="log")
    axes.set(xlim=(0, 1.1 * max([10, *seen_m])), xlabel=say(_DISTANCE, lang), ylabel=say(POTENTIAL_RISK, lang))
    cut = ": " + say(_SHOWN, lang).format(shown=len(shown), all=len(profiles)) if len(profiles) > len(shown) else ""
    axes.set_title(say(_TITLE, lang) + cut, loc="left", weight="bold", size=11)
    axes.grid(color="#e6e8eb", linewidth=0.6)
    axes.set_axisbelow(True)
    title = say(_TO_LIMITS, lang).format(limits="; ".join(map(level_label, limits)))
    figure.legend(loc="outside lower left", frameon=False, title=title, alignment="left", fontsize=9, title_fontsize=9)
    return figure
