"""Serial ports, sockets, and the bus that takes turns on them."""
