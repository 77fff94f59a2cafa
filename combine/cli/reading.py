"""The options that say how files are read, which `combine` and `combine review` share."""

from argparse import Namespace, _ArgumentGroup
from collections.abc import Iterable, Mapping
from pathlib import Path

from blockseg.errors import InputError
from combine.formats import FORMATS
from combine.run.routing import Formats


def add_reading_arguments(group: _ArgumentGroup) -> None:
    group.add_argument("--from", dest="source", choices=FORMATS, help="default: by the file's extension, else text")
    group.add_argument("--column", metavar="NAME|N", help="the CSV, TSV or Excel column to normalize (default: text)")
    group.add_argument("--field", metavar="NAME", help="the JSON field to normalize (default: text)")
    group.add_argument("--sheet", metavar="NAME|N", help="the Excel sheet (default: the first with the column)")


def formats_of(args: Namespace, lang: str, earlier: Mapping[str, str]) -> Formats:
    """`earlier` has the options that the files were reviewed with, which need not be given again."""
    return Formats(
        source=args.source or earlier.get("source"),
        target=getattr(args, "target", None),
        column=args.column or earlier.get("column"),
        field=args.field or earlier.get("field"),
        encoding=args.encoding or earlier.get("encoding"),
        sheet=args.sheet or earlier.get("sheet"),
        track_changes=getattr(args, "track_changes", False),
        lang=lang,
    )


def refuse_replacing(output: Path, needed: Iterable[Path | None]) -> None:
    for path in needed:
        if path and path.exists() and output.exists() and output.samefile(path):
            raise InputError(f"{output}: the output would replace this input; name another file with -o")
