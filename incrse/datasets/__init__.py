"""Built-in graphs: generators and samples."""
