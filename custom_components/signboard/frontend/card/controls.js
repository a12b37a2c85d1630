// The screen switch, the brightness and the playlist. Each works the board's own entity.

import { button, make, rebuild } from "./dom.js";
import { edition, text, word } from "./texts.js";

/** @import {Frame} from "./types.js" */
/** @import {Session} from "./session.js" */

export class ScreenSwitch {
  #caption = make("span");
  #input = make("input", { type: "checkbox", role: "switch", onchange: () => this.#switch() });
  element = make("label", { className: "switch" }, this.#caption, this.#input);
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  render() {
    const screen = this.#session.stateOf("screen");
    this.element.hidden = !screen;
    this.#caption.textContent = text("entity.switch.screen.name");
    this.#input.checked = screen?.state === "on";
  }

  #switch() {
    const action = this.#input.checked ? "switch.turn_on" : "switch.turn_off";
    void this.#session.act(action, this.#session.stateOf("screen")?.id ?? "");
  }
}

export class Brightness {
  #caption = make("span");
  #input = make("input", { type: "range", onchange: () => this.#set() });
  element = make("label", {}, this.#caption, this.#input);
  /** @type {string | undefined} */ #shown;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  render() {
    const level = this.#session.stateOf("brightness");
    this.element.hidden = !level;
    if (!level) return;
    const { min, max, unit_of_measurement: unit = "" } = level.attributes;
    const value = Number(level.state);
    const name = text("entity.number.brightness.name");
    this.#caption.textContent = Number.isNaN(value) ? name : `${name}: ${value} ${unit}`;
    if (level.state === this.#shown) return; // a frame must not take the knob from a finger
    this.#shown = level.state;
    Object.assign(this.#input, { min, max, value: Number.isNaN(value) ? max : value });
  }

  async #set() {
    const id = this.#session.stateOf("brightness")?.id ?? "";
    if (await this.#session.act("number.set_value", id, { value: this.#input.value })) return;
    this.#shown = undefined;
    this.render();
  }
}

export class Playlist {
  #caption = make("span");
  #select = make("select", { onchange: () => this.#choose() });
  #next = button("", () => this.#session.act("button.press", this.#id("next_page")));
  #current = make("small", { className: "wide" });
  element = make(
    "div",
    { className: "playlist" },
    make("label", {}, this.#caption, this.#select),
    this.#next,
    this.#current,
  );
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** @param {string} role */
  #id(role) {
    return this.#session.stateOf(role)?.id ?? "";
  }

  /** @param {Frame} frame */
  render({ pages = [], page }) {
    const playlist = this.#session.stateOf("playlist");
    this.element.hidden = !(playlist && pages.length);
    if (!playlist) return;
    const options = /** @type {string[]} */ (playlist.attributes.options ?? []);
    const name = pages.find((it) => it.id === page)?.name;
    this.#caption.textContent = text("entity.select.playlist.name");
    this.#next.textContent = text("entity.button.next_page.name");
    this.#current.textContent = name ? word("current_page", { name }) : word("no_page");
    rebuild(this.#select, [options, playlist.state, this.#session.error, edition], () =>
      options.map((value) => {
        const label = text(`entity.select.playlist.state.${value}`) || value;
        return make("option", { value, selected: value === playlist.state }, label);
      }),
    );
  }

  #choose() {
    const option = this.#select.value;
    void this.#session.act("select.select_option", this.#id("playlist"), { option });
  }
}
