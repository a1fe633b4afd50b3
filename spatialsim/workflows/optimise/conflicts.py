"""Which constraints stand in each other's way."""

from collections.abc import Collection


def conflicts_in(breaches: Collection[frozenset[str]]) -> list[list[str]]:
    """Groups of constraints that no policy met together, from the sets that each policy broke.

    Without any one of its members, some policy met a group. Without all the groups, some policy met the rest.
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
