// The form for a page. It runs the same flow as the dialog, so the fields and checks are the same.

import { button, make } from "./dom.js";
import { LedPanel } from "./leds.js";
import { explain, text, word } from "./texts.js";

/** @import {Failure} from "./types.js" */
/** @import {Session} from "./session.js" */
/** @typedef {{name: string, default?: unknown, description?: {suggested_value?: unknown}}} Field */

const FLOWS = "config/config_entries/subentries/flow";
const TEXTS = "config_subentries.page";
const PREVIEW_DELAY = 250; // ms after the last key

/** Home Assistant loads its form element with the first card editor. */
async function loadFormElement() {
  if (customElements.get("ha-form")) return;
  const helpers = await /** @type {any} */ (window).loadCardHelpers();
  helpers.createCardElement({ type: "button" });
  const card = /** @type {any} */ (await customElements.whenDefined("hui-button-card"));
  await card.getConfigElement();
}

export class PageForm {
  #leds = new LedPanel();
  #mark = make("div", { className: "mark", role: "status" });
  #error = make("p", { className: "error", role: "alert" });
  #save = button("", () => this.#submit(), { className: "main" });
  #cancel = button("", () => this.close());
  #fields = make("div");
  element = make(
    "div",
    { className: "page-form", hidden: true },
    make("div", { className: "case" }, this.#leds.element, this.#mark),
    this.#fields,
    this.#error,
    make("div", { className: "row" }, this.#save, this.#cancel),
  );
  /** @type {any} */ #form;
  /** @type {Promise<(() => Promise<void>) | void> | undefined} */ #preview;
  #flow = "";
  #timer = 0;
  #session;
  #closed;

  /**
   * @param {Session} session
   * @param {() => void} closed
   */
  constructor(session, closed) {
    this.#session = session;
    this.#closed = closed;
  }

  get isOpen() {
    return Boolean(this.#flow);
  }

  render() {
    this.element.hidden = !this.isOpen;
    this.#save.textContent = word("save");
    this.#cancel.textContent = word("cancel");
    this.#leds.element.ariaLabel = word("preview");
    if (this.#form) this.#form.hass = this.#session.hass;
  }

  /** @param {string} [subentry_id] the page to change */
  async open(subentry_id) {
    const { hass, frame } = this.#session;
    await loadFormElement();
    const asked = { handler: [frame?.entry_id, "page"], subentry_id };
    const step = await this.#session.attempt(hass?.callApi("POST", FLOWS, asked));
    if (step?.type !== "form") return;
    // The list's own buttons set the order.
    const schema = /** @type {Field[]} */ (step.data_schema).filter((it) => it.name !== "position");
    const values = schema.map((it) => [it.name, it.description?.suggested_value ?? it.default]);
    this.#flow = step.flow_id;
    this.#form = Object.assign(document.createElement("ha-form"), {
      hass,
      schema,
      data: Object.fromEntries(values),
      computeLabel: (/** @type {Field} */ it) => text(`${TEXTS}.step.user.data.${it.name}`),
      computeHelper: (/** @type {Field} */ it) =>
        text(`${TEXTS}.step.user.data_description.${it.name}`),
      localizeValue: (/** @type {string} */ key) => text(`selector.${key}`),
    });
    this.#form.addEventListener("value-changed", (/** @type {CustomEvent} */ event) => {
      this.#form.data = event.detail.value;
      clearTimeout(this.#timer);
      this.#timer = window.setTimeout(() => this.#askForPreview(), PREVIEW_DELAY);
    });
    this.#fields.replaceChildren(this.#form);
    this.#error.textContent = "";
    this.#session.changed();
    this.#askForPreview();
    void this.#form.focus();
  }

  /** @param {boolean} [hasEnded] whether the flow has ended by itself */
  close(hasEnded = false) {
    if (!this.isOpen) return;
    if (!hasEnded) this.#session.hass?.callApi("DELETE", `${FLOWS}/${this.#flow}`).catch(() => {});
    this.#flow = "";
    this.#endPreview();
    this.#leds.stop();
    this.#session.changed();
    this.#closed();
  }

  /** What has been filled in. A field that was emptied is left out. */
  get #answers() {
    const isGiven = (/** @type {[string, unknown]} */ [, it]) => (it ?? "") !== "";
    return Object.fromEntries(Object.entries(this.#form.data).filter(isGiven));
  }

  #endPreview() {
    clearTimeout(this.#timer);
    this.#preview?.then((end) => end?.()).catch(() => {});
    this.#preview = undefined;
  }

  #askForPreview() {
    this.#endPreview();
    const show = (/** @type {any} */ { screen, error }) => {
      this.#mark.textContent = error ?? word("preview");
      this.element.classList.toggle("blank", !screen);
      if (screen) void this.#leds.show(screen);
    };
    const message = { flow_id: this.#flow, flow_type: "card", user_input: this.#answers };
    this.#preview = this.#session.hass?.connection
      .subscribeMessage(
        show,
        { type: "signboard/start_preview", ...message },
        { resubscribe: false },
      )
      .catch((failure) => show({ error: explain(failure) }));
  }

  async #submit() {
    try {
      const path = `${FLOWS}/${this.#flow}`;
      const step = await this.#session.hass?.callApi("POST", path, { name: "", ...this.#answers });
      if (step.type === "form") {
        const key = `${TEXTS}.error.${step.errors.base}`;
        this.#error.textContent = text(key, step.description_placeholders);
      } else if (step.reason === "not_loaded") {
        this.#error.textContent = text(`${TEXTS}.abort.not_loaded`);
      } else {
        this.close(true);
      }
    } catch (caught) {
      const failure = /** @type {Failure} */ (caught);
      const wrong = Object.entries(failure.body?.errors ?? {});
      const lines = wrong.map(([key, why]) => `${text(`${TEXTS}.step.user.data.${key}`)}: ${why}`);
      this.#error.textContent = lines.join(" ") || explain(failure);
    }
  }
}
