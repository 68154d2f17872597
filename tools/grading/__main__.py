"""Mark a folder or a zip of submissions. This runs the students' code, with no sandbox."""

import argparse
import io
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path

INTERRUPTED = 130  # the shell's status for Ctrl-C


def _deadline(text: str) -> datetime:
    try:
        due = datetime.fromisoformat(text if ":" in text else f"{text} 23:59:59")
    except ValueError:
        raise argparse.ArgumentTypeError('write it as "2026-10-03 17:00"') from None
    if due.tzinfo:
        raise argparse.ArgumentTypeError("give no time zone: use the clock of the files' names")
    return due


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tools.grading", description=__doc__)
    parser.add_argument("submissions", type=Path, help="a folder or a zip, as it was downloaded")
    parser.add_argument("--out", type=Path, default=Path("marking"), help="default: marking")
    parser.add_argument("--seconds", type=int, default=20, help="limit for one cell; default: 20")
    parser.add_argument("--due", type=_deadline, help="note work that is named with a later time")
    parser.add_argument("--again", action="store_true", help="run unchanged files too")
    options = parser.parse_args()
    if options.seconds < 1:
        parser.error("--seconds must be 1 or more")
    return options


def grade(
    folder: Path, out: Path, seconds: int, due: datetime | None = None, again: bool = False
) -> list[dict[str, str]]:
    """The command, for a script too. Returns the rows of these submissions."""
    # Imported here, since they take seconds, in which Ctrl-C should be answered too.
    from .. import assignments
    from . import marking
    from .running import Runner

    outcome = marking.grade(folder, out, assignments.read_all(), Runner(seconds), due, again)
    for row in outcome.rows:
        if row["notes"]:
            print(f"{row['file']}: {row['notes']}")
    statuses = Counter(row["status"] for row in outcome.rows)
    print(f"{'; '.join(f'{status}: {n}' for status, n in statuses.items())}. See {outcome.path}")
    if outcome.path.name != "marks.csv":
        raise ValueError(
            f"{outcome.path.with_name('marks.csv')} is open in another program. The new marks are "
            f"in {outcome.path}, and the next run takes in what you type there."
        )
    if outcome.interrupted:
        raise KeyboardInterrupt
    return outcome.rows


def main() -> None:
    options = _options()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        grade(options.submissions, options.out, options.seconds, options.due, options.again)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        print("Stopped. What was done is kept: run it again to go on.", file=sys.stderr)
        sys.exit(INTERRUPTED)


if __name__ == "__main__":
    main()
