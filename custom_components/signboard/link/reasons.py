"""Why a port could not be opened, as a reason that a user can act on."""

import errno
import logging
import re
import socket

from ..errors import Labels

_REASONS = {
    number: reason
    for reason, numbers in {
        "port_missing": (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO),
        "port_not_serial": (errno.ENOTTY, errno.EISDIR),
        "port_busy": (errno.EBUSY, errno.EAGAIN, errno.EADDRINUSE),
        "port_denied": (errno.EACCES, errno.EPERM),
        "port_closed": (errno.ECONNREFUSED, errno.ECONNRESET, errno.EPIPE),
        "host_silent": (errno.ETIMEDOUT, errno.EHOSTUNREACH, errno.ENETUNREACH, errno.EHOSTDOWN),
        "host_not_ours": (errno.EADDRNOTAVAIL,),
    }.items()
    for number in numbers
}


def reason_for(error: Exception) -> Labels:
    """Return the reason. The system's own words go to the debug log."""
    logging.getLogger(__name__).debug("The port failed", exc_info=error)
    if isinstance(error, socket.gaierror):
        return Labels("host_unknown")
    if isinstance(error, TimeoutError):
        return Labels("host_silent")
    # For a name with several addresses, asyncio joins the errors into one without a number.
    joined = re.search(r"\[Errno (\d+)", str(error))
    number = getattr(error, "errno", None) or (int(joined[1]) if joined else 0)
    return Labels(_REASONS.get(number, "port_failed"))
