"""Waiting and child processes, each with a deadline."""

import asyncio
import inspect
import signal
import socket
import sys
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any


class CheckFailed(Exception):
    """Something did not happen as it should."""


async def until(what: str, condition: Callable[[], Any], seconds: float = 15) -> Any:
    """Wait for a condition, which may be a coroutine function, and return its value."""
    deadline = asyncio.get_running_loop().time() + seconds
    while asyncio.get_running_loop().time() < deadline:
        value = condition()
        if value := (await value if inspect.isawaitable(value) else value):
            return value
        await asyncio.sleep(0.05)
    raise CheckFailed(f"Waited {seconds:g} s in vain for this: {what}")


def free_port() -> int:
    """Return a TCP port on loopback that nothing uses."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@asynccontextmanager
async def child(
    *command: str | Path, grace: float = 20, **options: Any
) -> AsyncIterator[asyncio.subprocess.Process]:
    """Run a process for the length of the block. It is ended from here, and not by Ctrl-C."""
    options.setdefault("stdin", asyncio.subprocess.DEVNULL)
    process = await asyncio.create_subprocess_exec(*command, start_new_session=True, **options)
    try:
        yield process
    finally:
        try:
            with suppress(ProcessLookupError, TimeoutError):
                process.terminate()
                await asyncio.wait_for(process.wait(), grace)
        finally:
            if process.returncode is None:
                process.kill()
                await process.wait()


async def run(*command: str | Path, seconds: float = 600) -> str:
    """Run a command to its end, and return what it printed."""
    async with child(
        *command, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT
    ) as process:
        output = (await asyncio.wait_for(process.communicate(), seconds))[0].decode()
    if process.returncode:
        raise CheckFailed(f"{' '.join(map(str, command))} failed:\n{output}")
    return output


def main(work: Coroutine[None, None, None], *, stop_is_success: bool = False) -> None:
    """Run a tool. A signal unwinds it, so that its children end too."""

    async def guarded() -> None:
        task = asyncio.current_task()
        assert task is not None
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        await work

    try:
        asyncio.run(guarded())
    except asyncio.CancelledError:
        sys.exit(0 if stop_is_success else "Stopped.")
    except CheckFailed as failure:
        sys.exit(f"FAILED. {failure}")
