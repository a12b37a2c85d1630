"""Going through the dialog that adds a board."""

from tests.rig import ENGLISH, until


class Dialog:
    """A flow, as the frontend goes through it."""

    def __init__(self, hass):
        self.hass, self.flows, self.progress = hass, hass.config_entries.flow, []

    async def start(self, link, entry=None):
        context = (
            {"source": "reconfigure", "entry_id": entry.entry_id} if entry else {"source": "user"}
        )
        self.step = await self.flows.async_init("signboard", context=context)
        self.menu = self.step["menu_options"]
        return await self.answer(next_step_id=link)

    async def answer(self, **answers):
        flow_id = self.step["flow_id"]
        self.step = await self.flows.async_configure(flow_id, answers)
        if self.step["type"] == "progress":
            self.progress.append(self.step["progress_action"])
            await until(lambda: self.flows.async_get(flow_id)["step_id"] != self.progress[-1], 40)
            self.step = await self.flows.async_configure(flow_id)
        await self.hass.async_block_till_done()
        return self

    @property
    def error(self):
        return self.step["errors"]["base"]

    @property
    def defaults(self):
        keys = self.step["data_schema"].schema
        return {str(key): key.default() for key in keys if callable(key.default)}

    @property
    def told(self):
        return self.step["description_placeholders"]

    @property
    def words(self):
        """The form's description and the help of its fields, as the frontend fills them in."""
        texts = ENGLISH["config"]["step"][self.step["step_id"]]
        helps = (texts["data_description"][str(it)] for it in self.step["data_schema"].schema)
        return "\n".join([texts.get("description", ""), *helps]).format(**self.told)

    @property
    def data(self):
        assert self.step["type"] == "create_entry", self.step
        return self.step["data"]
