"""Fits the learned ranker. Normalizing imports none of this.

forests     makes the training examples of the two stages
boosting    fits a forest to them
confusing   finds what each common word may be a mistake for
triage      fits the forest that spares the systems most names and rare terms
"""
