"""A small collection whose documents are structs."""

from collections.abc import Sequence
from datetime import datetime
from typing import Generic, TypeVar

import msgspec
from pymongo.collection import Collection

from .database import Document

T = TypeVar("T")


def as_document(value: object) -> Document:
    document: Document = msgspec.to_builtins(value, builtin_types=(datetime, bytes))
    return document


class Table(Generic[T]):
    def __init__(self, collection: Collection[Document], kind: type[T]) -> None:
        self.collection = collection
        self._kind = kind

    def decoded(self, document: Document | None) -> T | None:
        return None if document is None else msgspec.convert(document, self._kind)

    def get(self, key: object) -> T | None:
        return self.decoded(self.collection.find_one({"_id": {"$eq": key}}))

    def find(
        self, condition: Document, sort: Sequence[tuple[str, int]] = (("_id", 1),), offset: int = 0, limit: int = 0
    ) -> list[T]:
        found = self.collection.find(condition, sort=list(sort), skip=offset, limit=limit)
        return [msgspec.convert(document, self._kind) for document in found]

    def count(self, condition: Document) -> int:
        return self.collection.count_documents(condition)

    def insert(self, value: T) -> None:
        self.collection.insert_one(as_document(value))

    def put(self, value: T) -> None:
        document = as_document(value)
        self.collection.replace_one({"_id": document["_id"]}, document, upsert=True)

    def set(self, key: object, **fields: object) -> None:
        self.collection.update_one({"_id": {"$eq": key}}, {"$set": as_document(fields)})
