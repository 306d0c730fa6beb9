"""An entity as it grows from a record's fields."""

from dataclasses import dataclass, field

from interpi.core.entities.codelists import life_event_type
from interpi.core.entities.dating import read_dating, split_interval
from interpi.core.entities.model import Classification, Dating, Entity, Event, Identifier, Link, Relation


@dataclass(slots=True)
class Draft:
    """`system` is the code of the institution whose bare numbers the record uses."""

    entity: Entity
    system: str
    warnings: list[str] = field(default_factory=list)

    def identify(self, identifier: Identifier | None) -> None:
        if identifier and identifier not in self.entity.identifiers:
            self.entity.identifiers.append(identifier)

    def classify(self, kind: str, link: Link, dating: Dating | None = None) -> None:
        if (classification := Classification(kind, link, dating=dating)) not in self.entity.classifications:
            self.entity.classifications.append(classification)

    def event(self, phase: str) -> Event:
        """The beginning or the end, made when it is first asked for."""
        for found in self.entity.events:
            if found.phase == phase:
                return found
        event = Event(phase, life_event_type(self.entity.entity_class, phase), participants=[])
        self.entity.events.insert(0 if phase == "begin" else len(self.entity.events), event)
        return event

    def place(self, phase: str, link: Link) -> None:
        self.event(phase).participants.append(Relation("place", link))

    def date(self, phase: str, dating: Dating) -> None:
        """Of two datings the more exact stands, and of two equal ones the first."""
        event = self.event(phase)
        if event.dating is None or _exactness(dating) > _exactness(event.dating):
            event.dating = dating

    def span(self, text: str) -> None:
        """Dates as a heading gives them: `1890-1938`, `1957-`, `zemř. 1830`, `činný 14. století`."""
        whole = read_dating(text)
        is_person = self.entity.entity_class == "o"
        sides = split_interval(text)
        if not (whole.earliest or whole.latest):
            return
        if is_person and (
            text.lower().startswith(("čin", "cin", "fl", "act", "půs")) or (not sides and _is_closed(whole))
        ):
            self.entity.events.append(Event("other", "activity", whole))
        elif sides:
            for phase, side in zip(("begin", "end"), sides, strict=True):
                if any(map(str.isdigit, side)):
                    self.date(phase, read_dating(side))
        elif _is_closed(whole):
            self.date("begin", whole)
        else:
            known = whole.earliest or whole.latest
            self.date("begin" if whole.earliest else "end", Dating(text, known, known))


def _is_closed(dating: Dating) -> bool:
    return bool(dating.earliest and dating.latest)


def _exactness(dating: Dating) -> tuple[bool, int]:
    return _is_closed(dating) and dating.earliest == dating.latest, len(dating.earliest.lstrip("-"))
