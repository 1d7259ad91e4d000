"""Every stored format that has a version. docs/stored.md has their layouts."""
