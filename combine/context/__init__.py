"""Context models, which say how well a word fits between its neighbours."""
