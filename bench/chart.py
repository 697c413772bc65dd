"""A bar chart of time ratios, as SVG."""

import math
from html import escape

LEFT, DECADE, ROW, TOP = 190, 130, 20, 46
LOWEST, HIGHEST = -1, 3


def place(ratio: float) -> float:
    return LEFT + DECADE * (min(max(math.log10(ratio), LOWEST), HIGHEST) - LOWEST)


def label(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def svg(ratios: list[tuple[str, float]]) -> str:
    """Each bar starts at 1, on a logarithmic axis, so that a loss points to the left."""
    width, bottom = place(10**HIGHEST) + 40, TOP + ROW * len(ratios)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{bottom + 10}"',
        ' font-family="sans-serif" font-size="12" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        label(width / 2, 16, "How many times as fast as each peer treeglob is", "middle"),
    ]
    for power in range(LOWEST, HIGHEST + 1):
        x = place(10**power)
        parts.append(f'<path d="M{x:.0f} {TOP - 4}V{bottom}" stroke="#ddd"/>')
        parts.append(label(x, TOP - 9, f"{10**power:g}×", "middle"))
    for row, (name, ratio) in enumerate(ratios):
        y, (start, end) = TOP + ROW * row, sorted([place(1), place(ratio)])
        colour = "#2a7f62" if ratio >= 1 else "#c0492f"
        parts.append(label(LEFT - 8, y + 12, name, "end"))
        size = f'width="{end - start:.0f}" height="15"'
        parts.append(f'<rect x="{start:.0f}" y="{y}" {size} fill="{colour}"/>')
        parts.append(label(end + 5, y + 12, times(ratio), "start"))
    return "\n".join([*parts, "</svg>\n"])


def times(ratio: float) -> str:
    return f"{ratio:.0f}×" if ratio >= 10 else f"{ratio:.1f}×" if ratio >= 1 else f"{ratio:.2f}×"
