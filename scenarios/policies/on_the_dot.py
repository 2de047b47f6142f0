"""on-the-dot.mjs in Python: acts on a multiple of five whenever the deadline leaves room for that."""
import math

GRID = 5


def policy(view):
    if not view["enabled"]:
        return None
    soonest, deadline = view["enabled"][0], view["deadline"]
    if soonest["earliest"] > deadline:
        return None
    tidy = math.ceil(soonest["earliest"] / GRID) * GRID
    return {"event": soonest["event"], "at": tidy if tidy <= deadline else soonest["earliest"]}
