"""The process that follows the feed of changes into the store. It runs at low priority and ends with its parent."""

import json
import os
import shutil
import sys
import threading
import time
from datetime import datetime
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout
from pymongo.errors import ConnectionFailure
from pyoxigraph import NamedNode, Quad, Store

from interpi.core.entities.access import Audience
from interpi.core.entities.feed import Entry
from interpi.core.entities.record import now
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.runtime.settings import Settings
from interpi.core.transfer.formats import Export
from interpi.plugins.crm import describe, ontology_triples

from .checkpoints import Checkpoints

BATCH = 500
PAUSE_SECONDS = 0.5


class _Progress(msgspec.Struct):
    since: datetime | None = None
    began: datetime | None = None
    after: str = ""


class Mirror:
    def __init__(self, base: KnowledgeBase, checkpoints: Checkpoints, stopping: threading.Event) -> None:
        self._base, self._checkpoints, self._stopping = base, checkpoints, stopping
        self._export = Export(base.settings.base_url)
        self._progress = checkpoints.folder / "progress.json"
        if not self._progress.exists():
            shutil.rmtree(checkpoints.folder / "live", ignore_errors=True)
        self._store = Store(str(checkpoints.folder / "live"))
        self._store.extend(Quad(*triple) for triple in ontology_triples(self._export.base_url))

    def catch_up(self) -> None:
        """One pass over what changed since the last began. Where it is cut short, the next start goes on from there."""
        saved = self._progress.read_bytes() if self._progress.exists() else b"{}"
        state = msgspec.json.decode(saved, type=_Progress)
        state.began = state.began if state.after else now()
        while entries := self._base.feed.page(Audience.PUBLIC, state.after, BATCH, state.since):
            self._replace(entries)
            state.after = entries[-1].id
            if self._stopping.is_set():
                self._save(state)
                return
        if state.after or not self._checkpoints.latest():
            self._checkpoints.publish(self._store)
            self._save(_Progress(since=state.began))
        self._checkpoints.remove_old()

    def _save(self, state: _Progress) -> None:
        self._store.flush()
        draft = self._progress.with_suffix(".new")
        draft.write_bytes(msgspec.json.encode(state))
        draft.replace(self._progress)

    def _replace(self, entries: list[Entry]) -> None:
        """The store holds what an entity says of itself and of its parts, so each triple has one owner."""
        added: list[Quad] = []
        for entry in entries:
            uri = self._export.uri(entry.id)
            wanted = (
                {Quad(*t) for t in describe(entry.view, self._export) if str(t.subject).startswith(f"<{uri}")}
                if entry.view
                else set()
            )
            present, nodes = set[Quad](), [NamedNode(uri)]
            for node in nodes:
                for quad in self._store.quads_for_pattern(node, None, None):
                    present.add(quad)
                    if isinstance(part := quad.object, NamedNode) and part.value.startswith(uri) and part not in nodes:
                        nodes.append(part)
            # Parts go before what points to them, so that a crash leaves none unreachable.
            for quad in sorted(present - wanted, key=lambda each: -nodes.index(each.subject)):  # type: ignore[arg-type]
                self._store.remove(quad)
            added += wanted - present
        self._store.extend(added)


def main() -> None:
    getattr(os, "nice", int)(15)
    stopping = threading.Event()
    settings = Settings(json.loads(sys.stdin.readline()))

    def wait_for_parent() -> None:
        os.read(0, 1)
        stopping.set()

    threading.Thread(target=wait_for_parent, daemon=True).start()
    with KnowledgeBase(settings) as base:
        checkpoints = Checkpoints(base)
        lock, mirror = FileLock(Path(checkpoints.folder.parent, "mirror.lock")), None
        while not stopping.is_set():
            try:
                if mirror is None:
                    lock.acquire(timeout=0)
                    checkpoints.remove_others()
                    mirror = Mirror(base, checkpoints, stopping)
                mirror.catch_up()
            except (Timeout, ConnectionFailure):
                time.sleep(PAUSE_SECONDS)  # another worker's mirror is at it, or the database is restarting
            stopping.wait(PAUSE_SECONDS)


if __name__ == "__main__":
    main()
