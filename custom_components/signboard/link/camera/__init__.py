"""A Zhenshi licence-plate camera as a link: a sign hangs on one of its RS485 ports."""
