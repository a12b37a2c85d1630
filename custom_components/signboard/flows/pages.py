"""The form for a page."""

from typing import Any

import voluptuous as vol
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME
from homeassistant.helpers import selector

from ..boards.sign import Sign
from ..content.values import ALIGNMENTS
from ..errors import InvalidInput
from ..feeds.images import image_source
from ..feeds.page import DEFAULT_DURATION
from ..feeds.pictures import FAILURES, async_page_picture
from ..feeds.playlist import async_place_page, pages_of
from ..screen.model import OFF, ROTATE
from .forms import number, pick
from .subentries import CLOCK, ENTITY, ICON, FeedForm

MAX_NAME = 100
_ON_OR_OFF = ["schedule", "input_boolean", "binary_sensor", "switch", "calendar", "light", "group"]


class _Image(selector.MediaSelector):
    """The media picker. A program may give a path or an entity id instead."""

    def __call__(self, data: Any) -> Any:
        return data if isinstance(data, str) else super().__call__(data)


class _Lines(selector.TemplateSelector):
    """Keeps empty lines at the start, which leave the sign's first lines free."""

    def __call__(self, data: Any) -> str:
        super().__call__(data)
        return str(data)


class PageFlow(FeedForm):
    """Text, a value, a clock or an image that takes its turn on the sign."""

    time = ("duration", DEFAULT_DURATION)

    def fields(self, sign: Sign) -> dict[Any, Any]:
        pages = [it.subentry_id for it in pages_of(self._get_entry())]
        own = self.context.get("subentry_id")
        place = 1 + (pages.index(own) if own in pages else len(pages))
        return {
            vol.Required(CONF_NAME): selector.TextSelector(),
            **self.content_fields(sign),
            vol.Optional("duration"): number(1, 86400, "s"),
            vol.Optional("show_while"): selector.EntitySelector({"filter": {"domain": _ON_OR_OFF}}),
            vol.Required("position", default=place): number(1, 999),
        }

    @staticmethod
    def content_fields(sign: Sign) -> dict[Any, Any]:
        image = _Image({"accept": ["image/*"], "image_upload": True})
        return {
            vol.Optional("text"): _Lines(),
            **ENTITY,
            vol.Optional("clock"): CLOCK,
            **({vol.Optional("image"): image} if sign.draws_pictures else {}),
            **ICON,
            vol.Optional("color"): pick(sign.slots[sign.lines[0]].styles["color"], "color"),
            vol.Required("align", default=ALIGNMENTS[0]): pick(ALIGNMENTS, "align"),
        }

    def identify(self, sign: Sign, answers: dict[str, Any]) -> tuple[str, str]:
        name = answers[CONF_NAME].strip()
        if name.casefold() in ("", ROTATE, OFF) or len(name) > MAX_NAME:
            raise InvalidInput("page_name", limit=MAX_NAME)
        if not any(
            str(answers.get(it, "")).strip() for it in ("text", CONF_ENTITY_ID, "clock", "image")
        ):
            raise InvalidInput("empty_page")
        return name, f"page_{name.casefold()}"

    async def async_accept(self, sign: Sign, answers: dict[str, Any]) -> None:
        """Try the image, and move the other pages so that this one has its place."""
        await super().async_accept(sign, answers)
        if answers.get("image"):
            try:
                await async_page_picture(self.hass, sign, image_source(answers["image"]))
            except FAILURES as error:
                raise InvalidInput("page_image") from error
        own = self.context.get("subentry_id")
        answers["position"] = async_place_page(
            self.hass, self._get_entry(), own, answers["position"]
        )
