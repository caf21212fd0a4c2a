"""Logs of past cases whose true lengths are known."""

import random

HEADER = "Case,Specialty,Procedure,Surgeon,Booked minutes,Actual minutes,Nights"
# Specialty, booked minutes, real minutes and nights. The surgeon Slow takes a fifth longer.
PROCEDURES = {
    "hip": ("ortho", 100, 130, 3),
    "knee": ("ortho", 60, 60, 1),
    "hand": ("ortho", 45, 30, 0),
    "cataract": ("eyes", 20, 25, 0),
}


def log_text(cases=400, spread=0.15, seed=0):
    draw, rows = random.Random(seed), [HEADER]
    for case in range(cases):
        procedure, surgeon = draw.choice(list(PROCEDURES)), draw.choice(["Quick", "Slow"])
        specialty, booked, real, nights = PROCEDURES[procedure]
        minutes = real * (1.2 if surgeon == "Slow" else 1) * draw.lognormvariate(-(spread**2) / 2, spread)
        rows.append(f"c{case},{specialty},{procedure},{surgeon},{booked},{minutes:.0f},{nights}")
    return "\n".join(rows) + "\n"


def written(folder, text, name="log.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name
