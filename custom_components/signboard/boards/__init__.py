"""What a board can do, and one folder for each family: a protocol with no I/O, and a driver."""
