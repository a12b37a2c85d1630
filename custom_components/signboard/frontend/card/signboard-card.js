// The Signboard card: a sign, and all that one does with it each day. It has no relay control.

import { Composer } from "./composer.js";
import { Brightness, Playlist, ScreenSwitch } from "./controls.js";
import { make } from "./dom.js";
import { LedPanel } from "./leds.js";
import { MessageList } from "./messages.js";
import { PageList } from "./pages.js";
import { Session } from "./session.js";
import { STYLE } from "./style.js";
import { edition, loadTexts, text, word } from "./texts.js";
import { WallView } from "./wall.js";

/** @import {Config, Frame, Hass} from "./types.js" */

class SignboardCard extends HTMLElement {
  /** @type {Config} */ #config = {};
  #isEdited = false;
  #inView = false;
  #ticker = 0;
  #session = new Session(() => this.#render());
  #visibility = new IntersectionObserver((entries) => {
    this.#inView = entries.at(-1)?.isIntersecting ?? false;
    this.#follow();
  });
  #size = new ResizeObserver(() => this.#fill());

  #title = make("h2");
  #switch = new ScreenSwitch(this.#session);
  #header = make("header", {}, this.#title, this.#switch.element);
  #leds = new LedPanel();
  #wall = new WallView(this.#session);
  #mark = make("div", { className: "mark", role: "status" });
  #case = make("div", { className: "case" }, this.#leds.element, this.#wall.element, this.#mark);
  #messages = new MessageList(this.#session);
  #brightness = new Brightness(this.#session);
  #playlist = new Playlist(this.#session);
  #composer = new Composer(this.#session);
  #pages = new PageList(this.#session);
  #controls = make("div", { className: "controls" }, this.#wall.chooser);
  #error = make("p", { className: "error", role: "alert" });
  #card = document.createElement("ha-card");

  constructor() {
    super();
    const parts = [this.#messages, this.#composer, this.#brightness, this.#playlist, this.#pages];
    this.#controls.append(...parts.map((it) => it.element));
    this.#card.append(this.#header, this.#case, this.#error, this.#controls);
    this.attachShadow({ mode: "open" }).append(make("style", {}, STYLE), this.#card);
    this.#render();
  }

  static getConfigForm() {
    const entity = { entity: { filter: { integration: "signboard" } } };
    const own = (/** @type {string} */ name, suffix = "") =>
      name === "entity" ? undefined : word(`option_${name}${suffix}`);
    return {
      schema: [
        { name: "entity", required: true, selector: entity },
        { name: "controls", default: true, selector: { boolean: {} } },
        { name: "fill", default: false, selector: { boolean: {} } },
      ],
      computeLabel: (/** @type {{name: string}} */ it) => own(it.name),
      computeHelper: (/** @type {{name: string}} */ it) => own(it.name, "_help"),
    };
  }

  /** @param {Hass} hass */
  static getStubConfig(hass) {
    void loadTexts(hass);
    const own = Object.keys(hass.entities).filter((it) => isOurs(hass, it));
    return { entity: own.find((it) => it.startsWith("image.")) ?? own[0] ?? "" };
  }

  /** @param {Config} config */
  setConfig(config) {
    this.#config = config;
    if ((config.entity ?? "") !== this.#session.entity) {
      this.#session.follow(false);
      Object.assign(this.#session, { entity: config.entity ?? "", frame: undefined });
    }
    this.#fill();
    this.#follow();
  }

  /** @param {Hass} hass */
  set hass(hass) {
    const before = [edition, this.#ownStates()];
    this.#session.hass = hass;
    // This is set for each change of any state in the house, and few of them concern the card.
    void loadTexts(hass).then(() => {
      if (String(before) !== String([edition, this.#ownStates()])) this.#render();
    });
    this.#session.follow(this.#isSeen);
  }

  /**
   * Home Assistant sets this while the dashboard or the card is being edited.
   * @param {boolean} isEdited
   */
  set preview(isEdited) {
    this.#isEdited = isEdited;
    this.#fill();
  }

  getCardSize() {
    return this.#config.controls === false ? 3 : 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: this.#config.controls === false ? 3 : 6 };
  }

  connectedCallback() {
    this.#visibility.observe(this.#card);
    this.#size.observe(this.#view() ?? document.body);
    document.addEventListener("visibilitychange", this.#follow);
  }

  disconnectedCallback() {
    this.#visibility.disconnect();
    this.#size.disconnect();
    document.removeEventListener("visibilitychange", this.#follow);
    this.#pages.form.close();
    this.#inView = false;
    this.#follow();
  }

  #ownStates() {
    const roles = Object.keys(this.#session.frame?.entities ?? {});
    return JSON.stringify(roles.map((it) => this.#session.stateOf(it)));
  }

  /** Return the dashboard's view that the card is in. */
  #view() {
    /** @type {Node | null} */ let node = this.parentNode;
    while (node && node.nodeName !== "HUI-VIEW") {
      node = node instanceof ShadowRoot ? node.host : node.parentNode;
    }
    return /** @type {HTMLElement | null} */ (node);
  }

  /** Cover the view, beside the sidebar and under the header, whatever its layout. */
  #fill() {
    const view = this.#config.fill && !this.#isEdited ? this.#view() : null;
    this.#card.classList.toggle("fill", Boolean(view));
    const { left = 0, top = 0 } = view?.getBoundingClientRect() ?? {};
    this.#card.style.setProperty("--left", `${left}px`);
    this.#card.style.setProperty("--top", `${top + window.scrollY}px`);
  }

  get #isSeen() {
    return Boolean(this.#session.entity) && this.#inView && !document.hidden;
  }

  #follow = () => {
    this.#session.follow(this.#isSeen);
    clearInterval(this.#ticker);
    if (this.#isSeen) this.#ticker = window.setInterval(() => this.#messages.tick(), 500);
    else this.#leds.stop();
    this.#render();
  };

  #render() {
    const { frame, error } = this.#session;
    const hasControls = this.#config.controls !== false;
    this.#card.classList.toggle("bare", !hasControls);
    this.#error.textContent = error;
    this.#case.hidden = !frame;
    this.#header.hidden = this.#controls.hidden = !(frame && hasControls);
    if (!frame) return;
    this.#renderSign(frame, hasControls);
    if (!hasControls) return;
    this.#title.textContent = frame.name;
    const parts = [this.#switch, this.#brightness, this.#playlist, this.#messages, this.#composer];
    for (const part of [...parts, this.#pages]) part.render(frame);
  }

  /**
   * @param {Frame} frame
   * @param {boolean} hasControls
   */
  #renderSign(frame, hasControls) {
    const { preview } = this.#composer;
    const screen = preview ?? frame.screen;
    const isDark = hasControls && frame.lit === false; // by itself, a sign that is off stays dark
    const away = frame.offline ? text("common.offline") : isDark ? word("screen_off") : "";
    const mark = this.#session.isLost ? word("no_link") : preview ? word("preview") : away;
    this.#case.classList.toggle("dimmed", Boolean(mark) && !preview);
    this.#mark.hidden = !mark;
    this.#mark.textContent = mark;
    this.#leds.element.hidden = !screen;
    this.#leds.element.ariaLabel = word("screen");
    if (screen && this.#isSeen) void this.#leds.show(screen);
    this.#wall.render(hasControls);
  }
}

/**
 * @param {Hass} hass
 * @param {string} entity
 */
function isOurs(hass, entity) {
  return hass.entities[entity]?.platform === "signboard";
}

// Home Assistant replaces the registry of elements while it starts, so wait for that.
void customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get("signboard-card")) return;
  customElements.define("signboard-card", SignboardCard);
  const page = /** @type {Window & {customCards?: object[]}} */ (window);
  (page.customCards ??= []).push({
    type: "signboard-card",
    name: "Signboard",
    preview: true,
    getEntitySuggestion: (/** @type {Hass} */ hass, /** @type {string} */ entity) =>
      isOurs(hass, entity) ? { config: { type: "custom:signboard-card", entity } } : null,
  });
});
