"""What a board and its camera say of themselves, on the device page and as repair notices."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..boards.board import Board
from ..const import CONF_CHANNEL
from ..link.camera.session import Session
from .entry import family_of
from .notices import async_drop_notice, async_raise_notice


class Status:
    """Keeps the device and the notices in step with the reports."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        board: Board,
        camera: Session | None,
        device_id: str,
    ) -> None:
        self._hass, self._entry, self._board, self._camera = hass, entry, board, camera
        self._device_id = device_id
        self._problems: frozenset[str] = frozenset()

    @callback
    def async_start(self) -> None:
        """Follow the camera too."""
        if self._camera:
            self._camera.on_problems.append(self.async_update)
        self.async_update()

    @callback
    def async_stop(self) -> None:
        """Take the notices down."""
        if self._camera:
            self._camera.on_problems.remove(self.async_update)
        self._show(frozenset())

    @callback
    def async_update(self) -> None:
        """Take up the latest reports."""
        report = self._board.report
        if report.readings or report.firmware:
            dr.async_get(self._hass).async_update_device(
                self._device_id, sw_version=report.firmware, serial_number=report.serial_number
            )
        camera = self._camera.problems_on(self._entry.data[CONF_CHANNEL]) if self._camera else ()
        self._show(report.problems.union(camera))

    def _show(self, problems: frozenset[str]) -> None:
        for problem in self._problems - problems:
            async_drop_notice(self._hass, self._entry, problem)
        for problem in problems - self._problems:
            fixable = problem in family_of(self._entry).fixes
            async_raise_notice(self._hass, self._entry, problem, fixable=fixable)
        self._problems = problems
