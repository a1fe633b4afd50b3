"""Which constraints conflict with each other."""

from collections.abc import Collection


def conflicts_in(breaches: Collection[frozenset[str]]) -> list[list[str]]:
    """Groups of constraints that no policy met together, from the sets that each policy broke.

    Each group is minimal: if any one member is removed, some policy met the others. Some policy also met all the
    constraints that are in no group.
    """
    groups: list[list[str]] = []
    while breaches and all(breaches):
        group = sorted(frozenset.intersection(*breaches))[:1] or sorted(frozenset.union(*breaches))
        for name in list(group):
            if all((broken - {name}).intersection(group) for broken in breaches):
                group.remove(name)
        groups.append(group)
        breaches = {broken.difference(group) for broken in breaches}
    return groups
