"""Measures and reports. `rows` scores, `tables` and `report` show the rows, `learning` draws a learning curve."""
