"""What the parts above the normalizer may use of the whole text's evidence. It is no part of the public interface."""

from combine.pipeline import Reading, Scores
from combine.rank.adjust.terms.evidence import Counts, Evidence, count_code
from combine.rank.adjust.terms.table import Term, table_lines

__all__ = ["Counts", "Evidence", "Reading", "Scores", "Term", "count_code", "table_lines"]
