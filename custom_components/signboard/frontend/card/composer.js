// The box to write a message or speech, its preview, and what became of it.

import { make, rebuild } from "./dom.js";
import { statusOf } from "./messages.js";
import { edition, text, word } from "./texts.js";

/** @import {Frame, Screen} from "./types.js" */
/** @import {Session} from "./session.js" */

const PREVIEW_DELAY = 250; // ms after the last key
const SPOKEN_NOTE = 5000; // ms

export class Composer {
  /** @type {Screen | undefined} */ preview;
  /** @type {{after?: number, leftOut: string[]} | undefined} */ #sent;
  #timer = 0;
  #session;
  #fields = {
    message: make("textarea", { rows: 2, oninput: () => this.#askForPreview() }),
    color: make("select", { onchange: () => this.#askForPreview() }),
    duration: make("input", { type: "number", min: "0", step: "any" }),
    speech: make("input", { oninput: () => this.#session.changed() }),
  };
  #labels = Object.entries(this.#fields).map(([key, field]) => {
    const className = key === "message" || key === "speech" ? "wide" : "";
    const caption = make("span");
    return { key, caption, element: make("label", { className }, caption, field) };
  });
  #hint = make("small", { className: "wide" });
  #send = make("button", { className: "wide main" });
  #result = make("p", { className: "wide", role: "status" });
  element = make(
    "form",
    { onsubmit: (/** @type {Event} */ event) => this.#submit(event) },
    ...this.#labels.map((it) => it.element),
    this.#hint,
    this.#send,
    this.#result,
  );

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** @param {Frame} frame */
  render(frame) {
    const { message, color, duration, speech } = this.#fields;
    const { colors = [], speaks } = frame;
    this.element.hidden = !frame.screen;
    for (const { key, caption, element } of this.#labels) {
      caption.textContent = word(key);
      element.hidden = key === "speech" && !speaks;
    }
    this.#hint.hidden = Boolean(speaks);
    this.#hint.textContent = word("no_voice");
    duration.placeholder = word("duration_auto");
    const chosen = color.value;
    rebuild(color, [colors, edition], () =>
      colors.map((value) => {
        const name = text(`entity.select.line_color.state.${value}`);
        return make("option", { value, selected: value === chosen }, name);
      }),
    );
    const onlySpeaks = Boolean(speech.value.trim()) && !message.value.trim();
    message.required = !onlySpeaks;
    this.#send.textContent = word(onlySpeaks ? "speak" : "send");
    const outcome = this.#outcome(frame);
    if (this.#result.textContent !== outcome) this.#result.textContent = outcome;
  }

  /**
   * Say how the last message is doing, for as long as it lasts.
   * @param {Frame} frame
   */
  #outcome(frame) {
    if (!this.#sent) return "";
    const { after, leftOut } = this.#sent;
    if (after === undefined) return word("spoken");
    const newer = (frame.messages ?? []).filter((it) => it.key > after);
    const own = newer.sort((a, b) => a.key - b.key)[0];
    const parts = leftOut.map((it) => text(`services.show_message.fields.${it}.name`) || it);
    const lacking = parts.length ? word("left_out", { parts: parts.join(", ") }) : "";
    return [own && statusOf(frame, own), lacking].filter(Boolean).join(" · ");
  }

  #askForPreview() {
    clearTimeout(this.#timer);
    this.#sent = undefined;
    this.#timer = window.setTimeout(async () => {
      const { message, color } = this.#fields;
      const asked = { lines: message.value, color: color.value };
      const screen = asked.lines.trim() && (await this.#session.ask("preview", asked));
      if (asked.lines !== message.value) return;
      this.preview = screen || undefined;
      this.#session.changed();
    }, PREVIEW_DELAY);
  }

  /** @param {Event} event */
  async #submit(event) {
    event.preventDefault();
    const { message, color, duration, speech } = this.#fields;
    const session = this.#session;
    this.#sent = undefined;
    if (message.value.trim()) {
      const after = Math.max(-1, ...(session.frame?.messages ?? []).map((it) => it.key));
      const data = {
        lines: message.value,
        color: color.value,
        speech: speech.value,
        wrap: true,
        ...(duration.value && { duration: duration.value }),
      };
      const answer = await session.act("signboard.show_message", session.entity, data, true);
      if (!answer) return;
      this.#sent = { after, leftOut: Object.values(answer.response).flatMap((it) => it.left_out) };
    } else {
      if (!(await session.act("signboard.speak", session.entity, { message: speech.value })))
        return;
      const sent = (this.#sent = { leftOut: [] });
      setTimeout(() => {
        if (this.#sent === sent) this.#sent = undefined;
        session.changed();
      }, SPOKEN_NOTE);
    }
    message.value = speech.value = "";
    this.preview = undefined;
    session.changed();
  }
}
