"""Keeps a run's output to one screen. Snakemake's log file still gets everything."""

import errno
import logging
import os
import sys
import textwrap
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake_interface_logger_plugins.common import LogEvent

from hvrp.pipeline.reports.messages import closing_words
from hvrp.pipeline.running.processes import FAILED

# Without a terminal, the progress is told in this many lines.
PROGRESS_LINES = 10
CHATTER = ("Building DAG", "Using shell", "Group jobs", "Assuming unrestricted")
STOPPING = ("Will exit after finishing", "Terminating processes")
# Snakemake tells of these with a traceback.
CANNOT_WRITE = [os.strerror(each) for each in (errno.ENOSPC, errno.EDQUOT, errno.EROFS)]
ROUTINE = (LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO)


class Console(logging.Filter):
    """Filters what Snakemake prints. A dry run, `--verbose` and a cluster's jobs are left alone."""

    def __init__(self, workflow: Any) -> None:
        super().__init__()
        self._workflow = workflow
        self._is_running = False
        self._bar: Any = None
        self._lines_told = 0
        self._said: set[str] = set()
        self._failed: set[object] = set()
        self._logs_shown: dict[str, Path] = {}
        # On a full disk, each line for the log file would print a traceback.
        logging.raiseExceptions = False
        output = workflow.output_settings
        self._quiet = {each.name for each in output.quiet or ()}
        if workflow.is_main_process and not (output.verbose or output.dryrun or output.debug_dag):
            for handler in logging.getLogger("snakemake.logging").handlers:
                if handler.name == "DefaultStreamHandler":
                    # Ours goes first, since with --quiet Snakemake's filter drops the progress.
                    handler.filters.insert(0, self)

    def filter(self, record: logging.LogRecord) -> bool:
        event, facts = getattr(record, "event", None), vars(record)
        if "ALL" in self._quiet:
            return False
        if event == LogEvent.RUN_INFO:
            self._is_running = True
            self._show_progress(0, len(self._workflow.dag))
        elif event == LogEvent.PROGRESS:
            self._show_progress(facts["done"], facts["total"])
        elif event == LogEvent.JOB_ERROR:
            self._show_failure(facts)
        elif record.msg == NOTHING_TO_BE_DONE_MSG:
            print(record.msg, file=sys.stderr)
            self.conclude()
        elif str(record.msg).startswith(STOPPING):
            self._say(str(record.msg).replace(" (scheduler)", ""))
        elif cause := next((each for each in CANNOT_WRITE if each in str(record.msg)), None):
            self._say(f"hvrp: {Path.cwd()}: cannot write: {cause}")
        elif record.levelno >= logging.WARNING or event == LogEvent.SHELLCMD:
            if event != LogEvent.SHELLCMD or self._workflow.output_settings.printshellcmds:
                self._clear_bar()
            # The job's log follows, and says more than its exit code.
            return FAILED not in str(record.msg)
        else:
            return not (self._is_running or event in ROUTINE or str(record.msg).startswith(CHATTER))
        return False

    def conclude(self) -> None:
        """Print the verdict and where the files are, after a run that succeeded."""
        self.close_bar()
        if "ALL" in self._quiet:
            return
        outputs = {str(path) for job in self._workflow.dag.jobs for path in job.output}
        with suppress(FileNotFoundError):  # A run with --until or --touch need not make them.
            print(closing_words(outputs), end="", flush=True)

    def close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _say(self, line: str) -> None:
        """Print a line, unless it has been printed before."""
        if line not in self._said:
            self._said.add(line)
            self._clear_bar()
            print(line, file=sys.stderr)

    def _clear_bar(self) -> None:
        if self._bar is not None:
            self._bar.clear()

    def _show_progress(self, done: int, total: int) -> None:
        if "PROGRESS" in self._quiet:
            return
        if sys.stderr.isatty():
            if self._bar is None:
                from tqdm import tqdm

                self._bar = tqdm(total=total, unit="job", dynamic_ncols=True)
            self._bar.update(done - self._bar.n)
        elif done * PROGRESS_LINES >= self._lines_told * total:
            self._lines_told = done * PROGRESS_LINES // total + 1
            print(f"{done} of {total} jobs done", file=sys.stderr)

    def _show_failure(self, facts: dict[str, Any]) -> None:
        if facts["jobid"] in self._failed:  # Snakemake tells of each failure again at the end.
            return
        self._failed.add(facts["jobid"])
        self._clear_bar()
        message = str(facts["msg"])
        lines = [f"Error in rule {facts['rule_name']}:"]
        if not message.startswith("Error in rule"):  # A cluster's executor adds its own facts.
            lines.append(f"  {message}")
        text = ""
        for path in map(Path, facts["log"]):
            if text:  # The job has said why. A cluster's log only adds Snakemake's own output.
                lines.append(f"  see also {path}")
                continue
            text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
            if text and self._logs_shown.setdefault(text, path) != path:
                lines.append(f"  {path}: the same as {self._logs_shown[text]}")
            else:
                lines += [f"  {path}:", textwrap.indent(text.rstrip() or "(empty)", "    ")]
        print(*lines, sep="\n", file=sys.stderr)
