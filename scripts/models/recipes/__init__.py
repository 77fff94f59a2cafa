"""One recipe for each folder of combine/data. `RecipeModule` in provenance.py says what a recipe must define."""
