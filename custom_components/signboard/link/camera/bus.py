"""One RS485 port of a camera, as a bus."""

from ..bus import Bus
from ..endpoint import Camera
from .session import Session


class CameraBus(Bus):
    """The camera's connection stands in for the port's own."""

    answers_may_not_return = True
    endpoint: Camera

    def __init__(self, endpoint: Camera, session: Session) -> None:
        super().__init__(endpoint)
        self.session = session
        session.ports[endpoint.channel] = self

    @property
    def connected(self) -> bool:
        return not self._closed and self.session.is_open(self.endpoint.channel)

    @property
    def baudrate(self) -> int | None:
        return self.session.baudrates.get(self.endpoint.channel)

    async def _open(self) -> None:
        if not self._closed:
            await self.session.open(self.endpoint.channel)
            self.counters["connects"] += 1

    def _put(self, frame: bytes) -> None:
        self.session.write(self.endpoint.channel, frame)

    def lost(self) -> None:
        """Learn that the camera's connection has ended. It has to be made again, for the plates."""
        self.counters["disconnects"] += 1
        for member in self.members:
            member.interrupted(frames_lost=True)

    async def _disconnect(self) -> None:
        del self.session.ports[self.endpoint.channel]
        if not self.session.ports:
            await self.session.close()
