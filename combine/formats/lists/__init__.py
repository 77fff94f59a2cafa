"""Lists that teach or steer a model: labelled pairs, replacements and words."""
