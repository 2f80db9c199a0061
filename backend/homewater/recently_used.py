"""A bounded cache for values that are worked out from more than their key."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


class RecentlyUsed(Generic[Key, Item]):
    """Threads take turns, so that many who want the same item make it only once."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.RLock()
        self._items: OrderedDict[Key, Item] = OrderedDict()

    def get(self, key: Key, make: Callable[[], Item]) -> Item:
        with self._lock:
            if key not in self._items:
                self._items[key] = make()
                if len(self._items) > self._size:
                    self._items.popitem(last=False)
            self._items.move_to_end(key)
            return self._items[key]

    def all(self) -> dict[Key, Item]:
        with self._lock:
            return dict(self._items)
