"""What a format makes of a stored entity, so that a record coming back in it can be compared with that."""

from collections.abc import Sequence
from contextlib import suppress

from ..entities.access import Audience
from ..entities.carrying import carried_over
from ..entities.incoming import Incoming
from ..entities.keys import identifier_key, link_keys
from ..entities.model import Link
from ..entities.recognition import resembles
from ..entities.record import State
from ..entities.views import View
from ..errors import InputError
from ..knowledge_base import KnowledgeBase
from .exporting import written
from .formats import Export, Format
from .source import Source


def read_one(chosen: Format, source: Source) -> Incoming:
    assert chosen.read is not None
    items = chosen.read(source)
    first, second = next(items, None), next(items, None)
    if first is None or second is not None:
        raise InputError("The data must hold exactly one record.")
    return first.parse()


def as_sent(base: KnowledgeBase, chosen: Format, view: View, *, strict: bool = True) -> Incoming:
    try:
        content = b"".join(written(chosen, [view], Export(base.settings.base_url, strict=strict)))
    except InputError:
        if chosen.roomier in ("", chosen.name):
            raise
        return as_sent(base, base.registry.formats.named(chosen.roomier), view, strict=strict)
    return read_one(chosen, Source(content))


def keep_what_is_lacking(base: KnowledgeBase, chosen: Format, items: Sequence[Incoming]) -> None:
    """Our own export, imported again, changes only what was changed in the file."""
    records = base.store.get_many([item.id for item in items if item.id and not item.known_as]) if chosen.write else {}
    views = {view.id: view for view in base.reader.views(list(records.values()), Audience.STAFF)}
    for item in items:
        if not item.known_as and (record := records.get(item.id)) and resembles(record, item.entity, unsure=False):
            with suppress(InputError):
                view = views[item.id]
                sent, returned = as_sent(base, chosen, view, strict=False), item.entity.copy()
                _label_bare_links(view, [*sent.entity.links(), *returned.links()])
                merged = carried_over(view.entity, sent.entity, returned)
                if item.deleted == sent.deleted:  # not every format can say that an entity is cancelled
                    item.deleted = record.state is State.CANCELLED
                item.verbatim = False
                item.entity = record.latest.copy() if merged == view.entity else merged


def _label_bare_links(view: View, links: Sequence[Link]) -> None:
    """In RDF a link has a label only where its target is in the same file."""
    labels: dict[str, str] = {}
    for own in view.entity.links():
        target = view.target(own)
        known = [target.id, *map(identifier_key, target.entity.identifiers)] if target else []
        labels |= dict.fromkeys([*known, *link_keys(own)], own.label)
    for link in links:
        link.label = link.label or next((labels[key] for key in link_keys(link) if key in labels), "")
