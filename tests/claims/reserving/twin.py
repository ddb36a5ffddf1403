"""The bootstrap's refit in plain NumPy, from England and Verrall (1999)."""

import numpy as np


def expected_payments(fit, picks):
    columns = np.arange(fit.used.shape[1] + 1)
    known = (columns >= fit.starts[:, None]) & (columns <= fit.ends[:, None])
    increments = np.zeros((len(picks), *known.shape))
    increments[:, known] = fit.means + fit.residuals[picks] * np.sqrt(abs(fit.means))
    cumulative = increments.cumsum(axis=2)
    before, after = (
        (part * fit.used).sum(axis=1) for part in (cumulative[..., :-1], cumulative[..., 1:])
    )
    factors = np.divide(after, before, out=np.ones_like(after), where=before != 0)
    factors = np.column_stack([factors, np.full(len(picks), fit.tail)])
    growth = np.where(columns >= fit.ends[:, None], factors[:, None, :], 1.0).cumprod(axis=2)
    future = cumulative[..., -1:] * np.diff(growth, axis=2, prepend=1.0)
    return np.stack([future.clip(min=0).sum(axis=2), -future.clip(max=0).sum(axis=2)], axis=-1)
