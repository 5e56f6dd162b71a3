"""Cautious adaptive Romberg quadrature. A half inherits its samples, as in the Fortran."""

from collections.abc import Callable

from benchmarks.ports import romberg_rules as rules


class IntegralFailed(Exception):
    pass


def integrate(f: Callable[[float], float], a: float, b: float, tolerance: float) -> float:
    if a == b:
        return 0.0
    table = [[0.0] * (rules.MAX_LEVEL + 1) for _ in range(rules.MAX_LEVEL + 1)]
    was_smooth = [False] * (rules.MAX_DEPTH + 2)
    too_narrow, scale = abs(b - a) / 2**rules.MAX_DEPTH, 10 * max(abs(b - a), abs(a), abs(b))
    total = largest = last_error = 0.0

    def examine(start: float, width: float, samples: list[float], share: float, depth: int, smooth: bool) -> int:
        """Refine `samples` in place until the interval is accepted or must be split."""
        nonlocal total, largest, last_error
        size = abs(width)
        if size <= too_narrow or scale + size == scale:
            raise IntegralFailed
        table[1][1], magnitude = (samples[0] + samples[-1]) / 2, (abs(samples[0]) + abs(samples[-1])) / 2
        level, panels, action = 1, 1, rules.REFINE
        while action == rules.REFINE:
            if stride := (len(samples) - 1) // (2 * panels):
                new = samples[stride :: 2 * stride]
            else:
                spacing = width / panels
                new, old = [f(start + (i + 0.5) * spacing) for i in range(panels)], samples[:]
                samples += new
                samples[::2], samples[1::2] = old, new
            level, magnitude = level + 1, (magnitude + sum(map(abs, new)) / panels) / 2
            rules.extend(table, level, (table[level - 1][1] + sum(new) / panels) / 2)
            largest, panels = max(largest, abs(table[level][1])), 2 * panels
            limits = size, share * tolerance, 10 * magnitude, 10 * size * largest
            action, mean, error, column = rules.judge(table, level, limits, smooth)
            if action == rules.REVIEW:
                action, last_error = rules.review(level, column, depth, error, last_error, limits), error
        if action == rules.PROBE:
            gaps = (f(start + t * width) - samples[0] - t * (samples[-1] - samples[0]) for t in rules.PROBES)
            far_off = any(rules.too_big(max(error, size * abs(gap)), limits) for gap in gaps)
            action = rules.SPLIT if far_off else rules.ACCEPT
        if action == rules.ACCEPT:
            total += width * mean
        elif depth == rules.MAX_DEPTH:
            raise IntegralFailed
        return action

    def cover(start: float, width: float, samples: list[float], share: float, depth: int, smooth: bool) -> None:
        while (action := examine(start, width, samples, share, depth, smooth)) != rules.ACCEPT:
            was_smooth[depth + 1] = smooth = smooth or action == rules.SPLIT_AS_SMOOTH
            while True:
                middle, width = len(samples) // 2, width / 2
                near, far = samples[: middle + 1], samples[middle:]
                if (action := examine(start + width, width, far, share / 2, depth, smooth)) == rules.ACCEPT:
                    samples = near
                    break
                was_smooth[depth] = smooth = smooth or action == rules.SPLIT_AS_SMOOTH
                cover(start, width, near, share / 2, depth + 1, was_smooth[depth + 1])
                start, samples = start + width, far

    cover(a, b - a, [f(a), f(b)], 0.5, 1, False)
    return total
