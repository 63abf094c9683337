"""A background job, its status and its errors."""

from dataclasses import dataclass

from mitooshi.analyses.core.parameters import Parameters
from mitooshi.errors import (
    ReportedError,
    log_fault,
)
from mitooshi.locales import message


@dataclass(frozen=True)
class Job:
    key: str
    """Covers the code, the parameters and the content of the data, so machines agree on it."""
    analysis_id: str
    parameters: Parameters
    uploads: tuple[str, ...]


@dataclass(frozen=True)
class JobStatus:
    """What the process that computes a job tells those who wait for it."""

    share: float | None = None
    """Of the work that is done. None while the job awaits its turn."""
    failure: ReportedError | None = None
    failed_for: frozenset[str] = frozenset()
    """The subscribers of those who were waiting when it failed. Anyone else starts it again."""
    waiting: int = 0
    """How many wait for it."""


class BusyError(ReportedError):
    """The request is sound, and will be served when there is room, a worker or disk space."""

    status = 503
    retry_after = 5


class JobFailedError(ReportedError):
    """The job was taken up and gave no result."""

    status = 503
    retry_after = 30


def own_fault(error: BaseException, job: Job) -> JobFailedError:
    return JobFailedError(message("jobs.fault", reference=log_fault(error, job.analysis_id)))
