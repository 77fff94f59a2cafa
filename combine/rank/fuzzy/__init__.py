"""`--rank fuzzy`: matches in a corpus choose among the fused candidates. `ranker.py` has a worked example."""
