"""Zippin's removal estimate, for electrofishing."""

import numpy as np
from numpy.typing import ArrayLike

from forecasts.core.messages import InputError, NotEnoughData


def zippin(catches: ArrayLike) -> tuple[float, float]:
    """The number of fish N in a closed site, and its standard error, from k removal passes of equal effort.

    With catches c_i, their total T, and q = 1 - p the chance that a fish escapes a pass:

        q / (1 - q) - k q^k / (1 - q^k) = sum (i - 1) c_i / T        N = T / (1 - q^k)
        var N = N (1 - q^k) q^k / ((1 - q^k)^2 - (k p)^2 q^(k - 1))

    Parameters
    ----------
    catches
        The fish caught in each pass, in order. Catches that do not decline raise `NotEnoughData`.

    References
    ----------
    Zippin, C. 1956. An evaluation of the removal method of estimating animal populations. Biometrics 12: 163-189.

    Examples
    --------
    >>> fish, se = zippin([60, 20])
    >>> round(fish), round(se, 1)
    (90, 6.7)
    """
    caught = np.asarray(catches, dtype=float)
    if caught.ndim != 1 or not (np.isfinite(caught) & (caught >= 0)).all():
        raise InputError("The catches must be a list of numbers that are zero or more, with no blanks.")
    k, total = len(caught), caught.sum()
    if k < 2:
        raise NotEnoughData("A removal estimate needs at least two passes.")
    if not total:
        raise NotEnoughData("No fish were caught, so there is no removal estimate.")
    mean_pass = np.arange(k) @ caught / total
    if mean_pass >= (k - 1) / 2 - 1e-9:
        raise NotEnoughData(
            "The catches do not decline between passes, so there is no removal estimate. The site held at least "
            f"{total:,.0f} fish."
        )
    # The first equation is sum (i - mean pass) q^i = 0 over i < k, which has one root that is not negative.
    roots = np.polynomial.Polynomial(np.arange(k) - mean_pass).roots()
    q = roots[np.isreal(roots)].real.max().clip(min=0)
    taken = 1 - q**k
    fish = total / taken
    variance = fish * taken * q**k / (taken**2 - (k * (1 - q)) ** 2 * q ** (k - 1))
    return float(fish), float(np.sqrt(variance))
