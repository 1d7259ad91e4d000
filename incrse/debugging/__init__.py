"""Why a step went as it did."""
