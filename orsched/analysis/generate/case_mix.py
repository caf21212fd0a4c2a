"""The case mix of generated instances.

Figures are from Cambiaghi, Basso, Duma and Salani, "Integrated Surgical Scheduling with Weekend Bed
Occupancy Management", who take them from Bernardelli et al.'s fit to a Norwegian hospital's records.
"""

from attrs import frozen


@frozen
class CaseMix:
    """A specialty's share of the patients, and for each of its procedures the frequency and minutes."""

    share: float
    frequencies: tuple[float, ...]
    means: tuple[float, ...]
    deviations: tuple[float, ...]


CASE_MIX = {
    "cardiology": CaseMix(
        0.1432,
        (0.047, 0.204, 0.172, 0.070, 0.272, 0.083, 0.151),
        (32.3, 53.4, 67.2, 85.9, 107.9, 136.3, 162.9),
        (4.9, 10.8, 13.6, 17.4, 21.8, 20.6, 24.6),
    ),
    "gastroenterology": CaseMix(
        0.1876,
        (0.016, 0.089, 0.224, 0.213, 0.243, 0.182, 0.033),
        (20.0, 41.6, 72.6, 108.7, 159.7, 234.0, 330.4),
        (4.0, 8.4, 14.7, 16.4, 24.1, 35.3, 49.8),
    ),
    "gynecology": CaseMix(
        0.3043,
        (0.206, 0.150, 0.271, 0.328, 0.045),
        (24.6, 43.8, 68.2, 124.2, 216.4),
        (5.0, 6.6, 10.3, 25.1, 32.6),
    ),
    "orthopedics": CaseMix(
        0.1590,
        (0.040, 0.126, 0.239, 0.535, 0.060),
        (32.9, 63.9, 108.3, 174.3, 243.6),
        (6.7, 9.6, 21.9, 26.3, 49.2),
    ),
    "urology": CaseMix(
        0.2059,
        (0.158, 0.451, 0.360, 0.031),
        (32.1, 58.1, 94.7, 208.8),
        (6.5, 11.7, 19.1, 31.5),
    ),
}
