"""The six verbs."""

from datetime import datetime

from lxml import etree
from pyramid.response import Response

from interpi.core.entities.access import Audience
from interpi.core.entities.codelists import CLASS_OF, CODE_LISTS, SUBCLASSES_OF
from interpi.core.entities.feed import Entry
from interpi.core.entities.record import now
from interpi.core.errors import ForbiddenError
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.transfer.formats import Export, Format
from interpi.core.transfer.xml import Element, child, serialised
from interpi.core.web.request import Request

from .arguments import Arguments, OaiError, checked, state_of, token_for, window

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_PREFIXES = {"dc": "oai_dc", "crm": "oai_rdf", "interpi": "oai_interpi", "marcxml": "marc21"}
_SETS = {code: list(each) for code, each in SUBCLASSES_OF.items()} | {
    f"{code}:{sub}": [sub] for sub, code in CLASS_OF.items()
}


def _datestamp(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"


def serve(request: Request) -> Response:
    try:
        audience = request.client.audience
    except ForbiddenError as error:
        return Response(str(error), 401, content_type="text/plain", www_authenticate='Basic realm="interpi"')
    root = etree.Element(
        f"{{{NAMESPACE}}}OAI-PMH", {LOCATION: f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd"}, nsmap={None: NAMESPACE}
    )
    child(root, "responseDate", _datestamp(now()))
    echo = child(root, "request", f"{request.base.settings.base_url}/oai")
    try:
        try:
            given = checked(list(request.params.items()))
        except UnicodeDecodeError:
            raise OaiError("badArgument", "The arguments are not in UTF-8.") from None
        echo.attrib.update(given)
        root.append(_Provider(request.base, audience, given).answer())
    except OaiError as error:
        child(root, "error", error, code=error.code)
    return Response(serialised(root), content_type="text/xml", charset="utf-8", vary=("Authorization",))


class _Provider:
    def __init__(self, base: KnowledgeBase, audience: Audience, given: Arguments) -> None:
        self._base, self._audience, self._given = base, audience, given
        self._export = Export(base.settings.base_url, strict=True)
        self._formats = {_PREFIXES.get(name, name): each for name, each in base.registry.formats.items() if each.xml}
        self._root = etree.Element(f"{{{NAMESPACE}}}{given['verb']}", nsmap={None: NAMESPACE})

    def answer(self) -> Element:
        verbs = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get,
        }
        verbs.get(self._given["verb"], self._list)()
        return self._root

    def _identify(self) -> None:
        settings = self._base.settings
        for name, value in (
            ("repositoryName", settings.text("site.name")),
            ("baseURL", f"{settings.base_url}/oai"),
            ("protocolVersion", "2.0"),
            ("adminEmail", settings.text("site.email")),
            ("earliestDatestamp", _datestamp(self._base.store.earliest_stamp())),
            ("deletedRecord", "persistent"),
            ("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        ):
            child(self._root, name, value)

    def _list_formats(self) -> None:
        entity_class = CLASS_OF[self._entry().subclass] if "identifier" in self._given else ""
        for prefix, chosen in self._formats.items():
            if chosen.xml and entity_class in chosen.classes:
                listed = child(self._root, "metadataFormat")
                for name, value in (
                    ("metadataPrefix", prefix),
                    ("schema", self._schema(chosen)),
                    ("metadataNamespace", chosen.xml.namespace),
                ):
                    child(listed, name, value)
        if not len(self._root):
            raise OaiError("noMetadataFormats", "No format describes this.")

    def _schema(self, chosen: Format) -> str:
        assert chosen.xml is not None
        return (self._export.base_url if chosen.xml.schema.startswith("/") else "") + chosen.xml.schema

    def _list_sets(self) -> None:
        if "resumptionToken" in self._given:
            raise OaiError("badResumptionToken", "The sets come in one answer.")
        for spec in _SETS:
            listed = child(self._root, "set")
            child(listed, "setSpec", spec)
            child(
                listed,
                "setName",
                " / ".join(CODE_LISTS["subclass"][spec[2:]] if spec[2:] else CODE_LISTS["class"][spec]),
            )

    def _entry(self) -> Entry:
        entity_id = self._given["identifier"].removeprefix(self._export.uri(""))
        if entry := self._base.feed.entry(entity_id, self._audience):
            return entry
        raise OaiError("idDoesNotExist", "There is no such entity.")

    def _format(self, prefix: str, entity_class: str = "") -> Format:
        chosen = self._formats.get(prefix)
        if chosen is None or entity_class not in chosen.classes:
            offered = (name for name, each in self._formats.items() if entity_class in each.classes)
            raise OaiError("cannotDisseminateFormat", f"The formats on offer are {', '.join(offered)}.")
        return chosen

    def _get(self) -> None:
        entry = self._entry()
        self._record(entry, self._format(self._given["metadataPrefix"], CLASS_OF[entry.subclass]))

    def _list(self) -> None:
        token = self._given.get("resumptionToken")
        state = (
            state_of(self._base, token)
            if token
            else {name: value for name, value in self._given.items() if name != "verb"}
        )
        chosen, size = (
            self._format(state["metadataPrefix"]),
            max(1, int(self._base.settings.number("oai.page_size", 200))),
        )
        in_set = _SETS.get(state["set"], []) if "set" in state else CLASS_OF
        subclasses = [subclass for subclass in in_set if CLASS_OF[subclass] in chosen.classes]
        narrowed = None if len(subclasses) == len(CLASS_OF) else subclasses
        since, before = window(state)
        entries = (
            self._base.feed.page(self._audience, state.get("after", ""), size + 1, since, before, narrowed)
            if subclasses
            else []
        )
        if not entries:
            raise OaiError("noRecordsMatch", "No record matches.")
        for entry in entries[:size]:
            if self._given["verb"] == "ListRecords":
                self._record(entry, chosen)
            else:
                self._header(self._root, entry)
        if token or entries[size:]:
            cursor = state.get("cursor", "0")
            following = state | {"after": entries[:size][-1].id, "cursor": str(int(cursor) + size)}
            child(
                self._root, "resumptionToken", token_for(self._base, following) if entries[size:] else "", cursor=cursor
            )

    def _header(self, parent: Element, entry: Entry) -> None:
        header = child(parent, "header", status="" if entry.view else "deleted")
        child(header, "identifier", self._export.uri(entry.id))
        child(header, "datestamp", _datestamp(entry.changed))
        child(header, "setSpec", CLASS_OF[entry.subclass])
        child(header, "setSpec", f"{CLASS_OF[entry.subclass]}:{entry.subclass}")

    def _record(self, entry: Entry, chosen: Format) -> None:
        record = child(self._root, "record")
        self._header(record, entry)
        if entry.view and chosen.xml:
            content = chosen.xml.element(entry.view, self._export)
            if not str(content.tag).endswith("}RDF"):  # RDF/XML allows no such attribute
                content.set(LOCATION, f"{chosen.xml.namespace} {self._schema(chosen)}")
            child(record, "metadata").append(content)
