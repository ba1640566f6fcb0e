"""Draws a trade-off as SVG."""

import math
from collections.abc import Callable, Sequence
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 400, 80, 610, 30, 340
TICKS = 5

Dot = tuple[float, float]


def trade_off_svg(front: Sequence[Dot], given: Dot, chosen: Dot, labels: tuple[str, str]) -> str:
    """A staircase through `front`, with the given and the chosen point named."""
    xs, ys = zip(*front, given, strict=True)
    (across, x_ticks), (up, y_ticks) = _axis(xs, LEFT, RIGHT), _axis(ys, BOTTOM, TOP)
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for y in y_ticks:
        parts.append(f'<path d="M{LEFT} {up(y)}H{RIGHT}" stroke="#ddd"/>')
        parts.append(_text(LEFT - 8, up(y) + 4, f"{y:,.10g}", "end"))
    for x in x_ticks:
        parts.append(f'<path d="M{across(x)} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(_text(across(x), BOTTOM + 20, f"{x:,.10g}"))
    parts += [_text((LEFT + RIGHT) / 2, HEIGHT - 14, labels[0]), _text(LEFT, 18, labels[1])]
    steps = "".join(f"H{across(x)}V{up(y)}" for x, y in front)
    start = f"M{across(front[0][0])} {up(front[0][1])}"
    parts.append(f'<path d="{start}{steps}" fill="none" stroke="#1f5fa8"/>')
    parts += [f'<circle cx="{across(x)}" cy="{up(y)}" r="4" fill="#1f5fa8"/>' for x, y in front]
    for name, (x, y), lift in (("as given", given, -12), ("chosen", chosen, 22)):
        parts.append(f'<circle cx="{across(x)}" cy="{up(y)}" r="7" fill="none" stroke="#b3261e"/>')
        parts.append(_text(across(x), up(y) + lift, name))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" '
        f'font-family="sans-serif" font-size="13"><title>{escape(" against ".join(labels))}</title>'
        f"{''.join(parts)}</svg>"
    )


def _axis(
    values: Sequence[float], start: int, end: int
) -> tuple[Callable[[float], float], list[float]]:
    """The position of a value, and round ticks that enclose all values."""
    span = max(values) - min(values) or 1
    least = 1 if all(float(value).is_integer() for value in values) else 0
    sizes = (digit * 10.0**power for power in range(-3, 15) for digit in (1, 2, 5))
    step = next(size for size in sizes if size * TICKS >= span and size >= least)
    first, last = math.ceil(min(values) / step) - 1, math.floor(max(values) / step) + 1
    ticks = [round(number * step, 3) for number in range(first, last + 1)]

    def position(value: float) -> float:
        return round(start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0]), 1)

    return position, ticks


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
