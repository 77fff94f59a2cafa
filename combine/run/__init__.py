"""Runs a normalizer over files: jobs, processes, a cluster, and output that is replaced safely."""
