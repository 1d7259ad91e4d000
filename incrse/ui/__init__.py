"""What the pages of the app share.

`navigation` routes to a page. `session` holds the visitor's `dataset` and settings, `url` and `session_store` carry
them over a reload, and `tracking` makes the run of them. Results come from `cache`, or from `jobs` if they take long.
The other modules draw parts of pages.
"""
