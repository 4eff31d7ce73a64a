"""The plot of the scores, beside the published ones."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure


@dataclass(frozen=True, order=True)
class Score:
    """The exabytes in a gram at which so many runs of ten gave the file."""

    fidelity: str
    density: float
    checks: int
    exabytes: float
    whole_runs: int

    @property
    def settings(self) -> tuple[str, float, int]:
        return self.fidelity, self.density, self.checks


@dataclass(frozen=True)
class Published:
    """A score of another codec, as the plots of jeplb/mahoraga-codec give it."""

    fidelity: str
    density: float
    exabytes: float
    codec: str


PUBLISHED = [
    Published("high", 0.275, 156, "Mahoraga (claimed)"),
    Published("high", 0.5, 118, "DNA-Aeon"),
    Published("high", 1.0, 117, "DNA-RS"),
    Published("low", 0.5, 6, "DNA-RS"),
    Published("low", 1.0, 17, "DNA-Aeon"),
    Published("low", 1.0, 26, "Mahoraga (claimed)"),
]

OWN_COLOUR = "#0072b2"
OTHERS_COLOUR = "#d55e00"


def draw(scores: list[Score], path: Path) -> None:
    """Draws the best score at each density, for each workflow."""
    figure = Figure(figsize=(9, 4), layout="constrained")
    for axes, fidelity in zip(figure.subplots(1, 2, sharey=True), ["high", "low"], strict=True):
        best: dict[float, float] = {}
        for score in scores:
            if score.fidelity == fidelity:
                best[score.density] = max(score.exabytes, best.get(score.density, 0))
        axes.plot(list(best), list(best.values()), "o-", color=OWN_COLOUR, label="burst-codes")

        others = [other for other in PUBLISHED if other.fidelity == fidelity]
        points = [(other.density, other.exabytes) for other in others]
        axes.plot(*zip(*points, strict=True), "s", color=OTHERS_COLOUR, label="published")
        for other, point in zip(others, points, strict=True):
            # Where the line passes close by, the name stands above it.
            offset, side = ((0, 10), "center") if fidelity == "high" else ((-7, 0), "right")
            axes.annotate(other.codec, point, offset, textcoords="offset points", ha=side, va="center", size=8)
        axes.set(title=f"{fidelity} fidelity", xlabel="bits a base", xlim=(0, 1.1), ylim=(0, 190))
        axes.grid(alpha=0.25)
    figure.axes[0].set_ylabel("exabytes a gram")
    figure.axes[1].legend()
    # Text stays text, and the same scores give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "scores"}):
        figure.savefig(path, metadata={"Date": None})
