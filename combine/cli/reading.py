"""The options that say how files are read, which `combine` and `combine review` share."""

from argparse import Namespace, _ArgumentGroup
from collections.abc import Iterable, Mapping
from pathlib import Path

from blockseg.errors import InputError
from combine.formats import FORMATS
from combine.formats.names import join_names
from combine.run.routing import Formats


def add_reading_arguments(group: _ArgumentGroup) -> None:
    group.add_argument("--from", dest="source", choices=FORMATS, help="default: by the file's extension, else text")
    add = group.add_argument
    add("--column", action="append", metavar="NAME|N", help="a table's column to normalize (default: text); repeatable")
    add("--field", action="append", metavar="NAME", help="a JSON field to normalize (default: text); repeatable")
    add("--sheet", metavar="NAME|N", help="the Excel sheet (default: the first with the column)")
    add("--add-column", action="store_true", help="leave each column or field NAME as it is, and add NAME_normalized")
    add("--spans", action="append", metavar="NAME", help="add normalized_NAME: these spans, fitted to the new text")


def formats_of(args: Namespace, lang: str, earlier: Mapping[str, str]) -> Formats:
    """`earlier` has the options that the files were reviewed with, which need not be given again."""
    return Formats(
        source=args.source or earlier.get("source"),
        target=getattr(args, "target", None),
        column=join_names(args.column or ()) or earlier.get("column"),
        field=join_names(args.field or ()) or earlier.get("field"),
        encoding=args.encoding or earlier.get("encoding"),
        sheet=args.sheet or earlier.get("sheet"),
        track_changes=getattr(args, "track_changes", False),
        comments=getattr(args, "comments", False),
        lang=lang,
        add_column=args.add_column,
        spans=join_names(args.spans or ()),
    )


def refuse_replacing(output: Path, needed: Iterable[Path | None]) -> None:
    for path in needed:
        if path and path.exists() and output.exists() and output.samefile(path):
            raise InputError(f"{output}: the output would replace this input; name another file with -o")
