"""Previews and imports an upload, in its supervisor's name and scope. Either can be repeated after a crash."""

import logging
import tempfile
from contextlib import suppress
from itertools import islice
from pathlib import Path

from pymongo.errors import PyMongoError

from interpi.core.entities.access import Actor
from interpi.core.entities.headings import heading
from interpi.core.errors import InputError, worded
from interpi.core.knowledge_base import KnowledgeBase
from interpi.core.transfer.formats import Format
from interpi.core.transfer.importing import Importer, format_of
from interpi.core.transfer.reporting import Report
from interpi.core.transfer.source import Source

from .jobs import Job, Jobs, Sample, Stage

SAMPLES = 10
MAX_MESSAGES = 200

log = logging.getLogger(__name__)


def work_off(base: KnowledgeBase) -> None:
    while job := Jobs(base).next_waiting():
        work_on(base, job)


def work_on(base: KnowledgeBase, job: Job) -> None:
    jobs, is_preview = Jobs(base), job.stage is Stage.PREVIEWING
    job.counts, job.messages, job.failure, job.rejects_name = {}, [], "", ""
    with tempfile.TemporaryDirectory() as folder:
        jobs.fetch(job, path := Path(folder, "upload"))
        try:
            _load(base, job, path, is_preview)
        except InputError as error:
            job.failure = str(error)
        except PyMongoError:
            raise
        except Exception as error:
            log.exception("The upload %s failed.", job.id)
            job.failure = worded("The reader failed on this file: %(cause)s.", cause=repr(error))
    job.stage = Stage.PREVIEWED if is_preview else Stage.DONE
    jobs.table.put(job)
    if not is_preview:
        jobs.drop(job, "upload")


def _load(base: KnowledgeBase, job: Job, path: Path, is_preview: bool) -> None:
    jobs, account = Jobs(base), base.accounts.table.get(job.login)
    if account is None or account.disabled:
        raise InputError(worded("The account %(login)s is no longer active.", login=job.login))

    def source() -> Source:
        return Source(path, job.name, job.encoding or None, dict(job.options))

    def say(message: str) -> None:
        if len(job.messages) < MAX_MESSAGES and str(path.parent) not in message:
            job.messages.append(message.encode(errors="replace").decode()[:1000])

    def advance(position: int) -> None:
        job.counts = {result.value: count for result, count in report.counts.items()}
        jobs.table.set(job.id, bytes_read=position, counts=job.counts)

    actor, chosen = base.accounts.directory.actor(account), format_of(source(), base.registry, job.format or None)
    job.read_as, job.samples, report = chosen.name, [], Report(path.parent / "rejects", say)
    if is_preview:
        job.columns = list(chosen.columns(source()).items()) if chosen.columns else []
        job.samples = _samples(base, actor, chosen, source())
    with Importer(base, report, actor=actor, dry_run=is_preview) as importer:
        importer.load(source(), chosen.name, advance)
    job.failure = " ".join(report.failures)
    for rejects in report.rejects_files:
        job.rejects_name = f"rejects{rejects.suffix}"
        for part, kept in (("rejects", rejects), ("causes", rejects.with_name(f"{rejects.name}.log"))):
            with kept.open("rb") as content:
                jobs.keep(job, part, content)


def _samples(base: KnowledgeBase, actor: Actor, chosen: Format, source: Source) -> list[Sample]:
    assert chosen.read is not None
    items = []
    with suppress(InputError):
        for item in islice(chosen.read(source), SAMPLES):
            with suppress(InputError):
                items.append(item.parse())
    outcomes = base.writer.load(actor, items, dry_run=True)
    return [
        Sample(heading(item.entity), item.entity.subclass, outcome.result)
        for item, outcome in zip(items, outcomes, strict=True)
        if any(name.preferred for name in item.entity.designations)
    ]
