"""Choosing the settings: the right ones are those whose groups best predict edges that they were not shown."""
