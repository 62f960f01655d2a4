"""Sets that are joined one pair at a time."""


class DisjointSets:
    """Union-find over whole numbers."""

    def __init__(self) -> None:
        self.parent: dict[int, int] = {}

    def find(self, item: int) -> int:
        parent = self.parent
        while (above := parent.setdefault(item, item)) != item:
            parent[item] = parent[above]
            item = above
        return item

    def join(self, first: int, second: int) -> None:
        self.parent[self.find(second)] = self.find(first)
