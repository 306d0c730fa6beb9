"""Pages of a long list."""

from dataclasses import dataclass

from .request import Request

PAGE_SIZE = 20


@dataclass
class Page:
    number: int
    size: int
    total: int = 0

    @classmethod
    def asked(cls, request: Request, size: int = PAGE_SIZE) -> "Page":
        return cls(request.whole_number("page", 1), size)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def last(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def numbers(self) -> list[int | None]:
        """The pages to offer, with None for each gap."""
        near = range(self.number - 2, self.number + 3)
        shown = sorted({1, self.last, *(number for number in near if 1 <= number <= self.last)})
        gaps = ([None, n] if n - before > 1 else [n] for before, n in zip([0, *shown], shown, strict=False))
        return [number for pair in gaps for number in pair]
