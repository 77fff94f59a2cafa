"""What tables and JSON share: a record with several texts, its spans, and its way into another format.

Between two formats a record travels as the text of a JSON object, in which every number stays as it was written.
"""
