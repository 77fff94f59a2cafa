"""`--rank lm`: n-gram models reorder the fused candidates. `ranker.py` has a worked example."""
