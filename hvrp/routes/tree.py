"""The nodes that are left, shared by the workers. The one with the least bound goes first."""

import math
import threading

from hvrp.routes.node import Node
from hvrp.runtime.deadline import Deadline


class Tree:
    def __init__(self, root: Node) -> None:
        self._waiting, self._in_hand = [root], list[Node]()
        self._closed_bound = math.inf
        self._lock = threading.Lock()

    @property
    def bound(self) -> float:
        """A lower bound, at any moment, on the solutions that beat the incumbent."""
        with self._lock:
            return min([self._closed_bound, *(n.bound for n in self._waiting + self._in_hand)])

    @property
    def size(self) -> int:
        with self._lock:
            return len(self._waiting) + len(self._in_hand)

    def next_best(self) -> float:
        with self._lock:
            return min((node.bound for node in self._waiting), default=math.inf)

    def take(self, deadline: Deadline) -> Node | None:
        """Wait for a node. None once no worker has one left."""
        while True:
            deadline.check()
            with self._lock:
                if self._waiting:
                    node = min(self._waiting, key=lambda each: (each.bound, -each.depth))
                    self._waiting.remove(node)
                    self._in_hand.append(node)
                    return node
                if not self._in_hand:
                    return None
            deadline.wait_until(lambda: bool(self._waiting or not self._in_hand))

    def replace(self, node: Node, successors: list[Node]) -> None:
        """A node without successors, whether closed or given up, leaves its bound behind."""
        with self._lock:
            self._in_hand.remove(node)
            self._waiting += successors
            if not successors:
                self._closed_bound = min(self._closed_bound, node.bound)
