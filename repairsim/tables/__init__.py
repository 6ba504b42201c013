"""Columns of numbers and dates from CSV and Excel tables, as people really keep them."""
