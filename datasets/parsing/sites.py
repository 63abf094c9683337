"""The number of reporting sites, which the sentinel reports give only as count over rate."""

import numpy as np

from mitooshi.models.arrays import Flags, Floats

_ROUNDING = 0.00501  # of a rate printed to two decimals


def infer_sites(counts: Floats, rates: Floats, total: int | None = None) -> Floats:
    """Sites [disease, region, week] for diseases that the same sites report.

    A small rate has too few digits to divide by, and a zero has none, so each week takes the
    first number that gives back the printed rate: the sum of the parts (for the row `total`),
    last week's, that of the disease with the highest rate, or the disease's own. No week
    depends on a later one.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        own = np.where(rates > 0, np.maximum(np.round(counts / rates), 1), np.nan)
    leader = np.nan_to_num(rates, nan=-1).argmax(axis=0)[None]
    count, rate, guess = (np.take_along_axis(a, leader, axis=0)[0] for a in (counts, rates, own))
    shared, last = np.empty(guess.shape), np.full(len(guess), np.nan)
    for week in range(guess.shape[1]):
        keep = np.isnan(guess[:, week]) | fits(count[:, week], last, rate[:, week])
        shared[:, week] = last = np.where(keep, last, guess[:, week])
    shared = _with_total(shared, total, count, rate)
    sites = np.where(fits(counts, shared, rates) | np.isnan(own), shared, own)
    # A count that is printed as 0.00 per site still sets a floor on the sites.
    sites = np.where(rates == 0, np.fmax(sites, 200 * counts + 1), sites)
    return np.where(np.isnan(counts), np.nan, sites)


def _with_total(sites: Floats, total: int | None, count: Floats, rate: Floats) -> Floats:
    """Regions that have had no case yet share the sites that the total leaves over."""
    if total is None or len(sites) == 1:
        return np.nan_to_num(sites, nan=1.0)
    parts = np.delete(sites, total, axis=0)
    unknown = np.maximum(np.isnan(parts).sum(axis=0), 1)
    each = np.fmax(np.round((sites[total] - np.nansum(parts, axis=0)) / unknown), 1)
    filled = np.where(np.isnan(sites), each, sites)
    summed = np.delete(filled, total, axis=0).sum(axis=0)
    keep = ~np.isnan(sites[total]) & ~fits(count[total], summed, rate[total])
    filled[total] = np.where(keep, sites[total], summed)
    return filled


def fits(counts: Floats, sites: Floats, rates: Floats) -> Flags:
    """Whether these sites give back the printed rates."""
    return np.asarray(np.abs(counts / sites - rates) <= _ROUNDING)
