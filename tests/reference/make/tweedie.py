"""Prints tweedie.csv: Tweedie densities and tails, worked to 45 digits. It needs mpmath.

Arguments, if any, are the powers to print. Amounts are on the scale where mean = variance = index.
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

from mpmath import exp, expj, inf, log, loggamma, mp, mpc, mpf, ncdf, npdf, nstr, pi, quad, sqrt

mp.dps = 45
POWERS = ["-2", "-0.5", "0", "1.01", "1.1", "1.5", "1.8", "1.99", "2", "2.1", "2.5", "3", "5"]
CVS = ["0.1", "0.5", "2"]
MEAN = mpf(250)


class Values(NamedTuple):
    density: mpf
    below: mpf
    above: mpf


def gamma(shape: mpf, y: mpf) -> Values:
    """By a series or a continued fraction. mpmath's incomplete gamma function fails for large arguments."""
    front = exp(shape * log(y) - y - loggamma(shape))
    if y < shape + 1:
        term = total = 1 / shape
        k = 0
        while term > total * mp.eps:
            k += 1
            term *= y / (shape + k)
            total += term
        return Values(front / y, front * total, 1 - front * total)

    depth, previous = 32, mpf(0)
    while True:
        tail = mpf(0)
        for k in range(depth, 0, -1):
            tail = k * (shape - k) / (y + 2 * k + 1 - shape + tail)
        fraction = 1 / (y + 1 - shape + tail)
        if abs(fraction - previous) < fraction * 1e-30:
            return Values(front / y, 1 - front * fraction, front * fraction)
        depth, previous = 2 * depth, fraction


def poisson_gamma(p: mpf, index: mpf, x: mpf) -> Values:
    """For 1 < p < 2: a Poisson mixture of gammas, over the counts that matter to the density or to a tail."""
    rate, shape = index / (2 - p), (2 - p) / (p - 1)
    low, high = sorted([rate, x ** (2 - p) * index ** (p - 1) / (2 - p)])
    density, below, above = mpf(0), exp(-rate), mpf(0)
    for count in range(max(1, int(low - 14 * sqrt(low) - 20)), int(high + 14 * sqrt(high) + 60)):
        weight = exp(count * log(rate) - rate - loggamma(count + 1))
        given = gamma(count * shape, x / (p - 1))
        density += weight * given.density / (p - 1)
        below += weight * given.below
        above += weight * given.above
    return Values(density, below, above)


def contour(p: mpf, index: mpf, x: mpf) -> Values:
    """For p > 2 or p < 0: Laplace inversion along a ray from the saddle point, kept clear of the pole at 0."""
    start = ((x / index) ** (1 - p) - 1) / (1 - p) if x > 0 else -1 / (1 - p)
    if abs(start) < 0.05 / sqrt(index):
        start = -min(0.3 / sqrt(index), 0.5 / abs(1 - p))
    width = 1 / sqrt(index * (x / index) ** p) if x > 0 else 1 / sqrt(index)
    ray = expj(pi * 0.4) if p > 2 else mp.j
    knots = [0, *(width * 2**k for k in range(-8, 24)), inf]

    def exponent(z: mpc) -> mpc:
        return index * ((1 + (1 - p) * z) ** ((2 - p) / (1 - p)) - 1) / (2 - p) - z * x

    def invert(factor: Callable[[mpc], mpc]) -> mpf:
        top = exponent(start)
        integral = quad(lambda r: (exp(exponent(start + r * ray) - top) * factor(start + r * ray) * ray).imag, knots)
        return exp(top) * integral / pi

    density, tail = invert(lambda _: 1), invert(lambda z: 1 / z)
    return Values(density, 1 - tail, tail) if start > 0 else Values(density, -tail, 1 + tail)


def values(p: mpf, index: mpf, x: mpf) -> Values:
    if p == 0:
        return Values(npdf(x, index, sqrt(index)), ncdf(x, index, sqrt(index)), ncdf(-x, -index, sqrt(index)))
    if p == 2:
        return gamma(index, x)
    return poisson_gamma(p, index, x) if 1 < p < 2 else contour(p, index, x)


def row(p: mpf, cv: mpf, sds: int) -> str:
    """At an amount about so many SDs from the mean. It stays positive where the support is."""
    x = mpf(nstr(MEAN * (exp(sds * min(cv, 1)) if sds < 0 and p > 0 else 1 + sds * cv), 6))
    scale = MEAN * cv**2
    density, below, above = values(p, 1 / cv**2, x / scale)
    return ",".join(nstr(figure, 16) for figure in (p, MEAN, cv, x, log(density / scale), below, above))


if __name__ == "__main__":
    print("power,mean,cv,x,log_density,cdf,survival")
    for power in sys.argv[1:] or POWERS:
        for cv in CVS:
            for sds in (-3, -1, 0, 2, 7):
                print(row(mpf(power), mpf(cv), sds), flush=True)
