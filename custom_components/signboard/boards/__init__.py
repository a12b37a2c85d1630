"""The contract that each family's driver fulfils."""
