"""`incrse.save`, and the files that are written for other programs: CSV, xlsx and GEXF."""
