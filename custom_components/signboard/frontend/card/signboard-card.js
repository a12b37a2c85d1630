// The Signboard card: a sign as LEDs, its messages, and a box to write one. It has no relay control.

/**
 * @typedef {{x: number, y: number, width: number, height: number, image: string}} Strip
 * @typedef {{box: number[], image: string}} Qr
 * @typedef {{width: number, height: number, still: string, strips: Strip[], qr: Qr | null}} Screen
 * @typedef {{key: number, text: string, showing: boolean}} Message
 * @typedef {{column: number, row: number, on: boolean | null, source: string | null,
 *   picture: string}} Panel
 * @typedef {{name: string, offline: boolean, screen?: Screen, wall?: Panel[], colors?: string[],
 *   speaks?: boolean, messages?: Message[]}} Frame
 * @typedef {{message?: string, translation_key?: string,
 *   translation_placeholders?: Record<string, string>}} Failure
 * @typedef {object} Hass
 * @property {string} language
 * @property {Record<string, {platform?: string}>} entities
 * @property {(message: object) => Promise<any>} callWS
 * @property {{subscribeMessage: (listener: (frame: Frame) => void, message: object) =>
 *   Promise<() => Promise<void>>}} connection
 */

const SCROLL_SPEED = 32; // LEDs a second
const PREVIEW_DELAY = 250; // ms after the last key
const RETRY_DELAY = 5000;
const TINTS = ["#965c24", "#247c54", "#7848a4", "#2064b8", "#a03850"];

const STYLE = `
  [hidden] { display: none !important; }
  ha-card { padding: 16px; display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px;
    color: var(--primary-text-color); }
  h2 { margin: 0; font-size: 1.2em; font-weight: 500; overflow-wrap: anywhere; }
  .case { position: relative; background: #0e0e10; padding: 8px; border-radius: 8px; }
  .case.offline > :not(.mark) { opacity: 0.25; }
  .mark { position: absolute; inset: auto 0 0; padding: 2px 8px; background: #000c; color: #fff;
    text-align: center; border-radius: 0 0 8px 8px; }
  .offline .mark { inset: 0; display: grid; place-items: center; background: none; font-size: 1.6em; }
  .leds { position: relative; margin: auto; max-width: calc(320px * var(--w) / var(--h)); }
  canvas { display: block; width: 100%; image-rendering: pixelated; }
  .dots { position: absolute; inset: 0; background: radial-gradient(#0000 45%, #0e0e10c0 70%)
    0 0 / calc(100% / var(--w)) calc(100% / var(--h)); }
  .qr { position: absolute; image-rendering: pixelated; }
  .wall { display: grid; gap: 2px; }
  .wall div { aspect-ratio: 16 / 9; min-width: 0; display: grid; place-items: center; color: #fff;
    overflow: hidden; }
  ul { margin: 0; padding: 0; list-style: none; }
  li { display: flex; align-items: center; gap: 8px; margin-bottom: 4px; }
  li span { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  small, label { color: var(--secondary-text-color); }
  form { display: grid; grid-template-columns: 1fr 1fr; gap: 8px; }
  label { display: grid; gap: 2px; min-width: 0; }
  .wide { grid-column: 1 / -1; }
  textarea, input, select, button { font: inherit; min-height: 40px; min-width: 0; padding: 8px;
    box-sizing: border-box; border: 1px solid var(--divider-color); border-radius: 8px;
    color: var(--primary-text-color); background: var(--card-background-color); }
  button { cursor: pointer; padding: 8px 16px; }
  form button { background: var(--primary-color); color: var(--text-primary-color); }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 1px; }
  p { margin: 0; overflow-wrap: anywhere; }
  p:empty { display: none; }
`;

/**
 * Make an element. Text only ever goes in as text, so nothing that a user wrote becomes markup.
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, unknown>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[T]}
 */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} src */
async function load(src) {
  const image = make("img", { src });
  await image.decode();
  return image;
}

/** Shows a screen as LEDs, and scrolls the lines that are too wide. */
class LedPanel {
  #canvas = make("canvas");
  #qr = make("img", { className: "qr", alt: "", hidden: true });
  #turn = 0; // counts screens, so that a newer one ends an older one's work
  #drawn = 0;
  element = make(
    "div",
    { className: "leds", role: "img" },
    this.#canvas,
    make("div", { className: "dots" }),
    this.#qr,
  );

  stop() {
    this.#drawn = ++this.#turn;
  }

  /** @param {Screen} screen */
  async show(screen) {
    const turn = ++this.#turn;
    const [still, ...strips] = await Promise.all(
      [screen.still, ...screen.strips.map((it) => it.image)].map(load),
    );
    const context = this.#canvas.getContext("2d");
    if (turn < this.#drawn || !context) return;
    this.#drawn = turn;
    Object.assign(this.#canvas, { width: screen.width, height: screen.height });
    this.element.style.setProperty("--w", String(screen.width));
    this.element.style.setProperty("--h", String(screen.height));
    this.#placeQr(screen);
    context.drawImage(still, 0, 0);
    const scroll = () => {
      if (turn !== this.#drawn) return;
      context.fillStyle = "#222022"; // an unlit LED
      screen.strips.forEach(({ x, y, width, height }, at) => {
        const travelled = Math.floor((performance.now() / 1000) * SCROLL_SPEED);
        const left = (travelled % (strips[at].width + width)) - width;
        context.fillRect(x, y, width, height);
        context.drawImage(strips[at], left, 0, width, height, x, y, width, height);
      });
      requestAnimationFrame(scroll);
    };
    if (strips.length && !matchMedia("(prefers-reduced-motion: reduce)").matches) scroll();
  }

  /** @param {Screen} screen */
  #placeQr({ qr, width, height }) {
    this.#qr.hidden = !qr;
    if (!qr) return;
    const [x, y, side] = qr.box;
    this.#qr.src = qr.image;
    Object.assign(this.#qr.style, {
      left: `${(100 * x) / width}%`,
      top: `${(100 * y) / height}%`,
      width: `${(100 * side) / width}%`,
    });
  }
}

class SignboardCard extends HTMLElement {
  /** @type {Hass | undefined} */ #hass;
  /** @type {Frame | undefined} */ #frame;
  /** @type {Screen | undefined} */ #preview;
  /** @type {Promise<(() => Promise<void>) | undefined> | undefined} */ #subscription;
  /** @type {Record<string, string>} */ #texts = {};
  #entity = "";
  #language = "";
  #inView = false;
  #listed = "";
  #previewTimer = 0;
  #observer = new IntersectionObserver((entries) => {
    this.#inView = entries.some((it) => it.isIntersecting);
    this.#follow();
  });

  #title = make("h2");
  #leds = new LedPanel();
  #wall = make("div", { className: "wall" });
  #mark = make("div", { className: "mark", role: "status" });
  #case = make(
    "div",
    { className: "case", hidden: true },
    this.#leds.element,
    this.#wall,
    this.#mark,
  );
  #list = make("ul");
  #fields = {
    message: make("textarea", { rows: 2, required: true, oninput: () => this.#askForPreview() }),
    color: make("select", { onchange: () => this.#askForPreview() }),
    duration: make("input", { type: "number", min: "0", step: "any" }),
    speech: make("input"),
  };
  #labels = Object.entries(this.#fields).map(([key, field]) => {
    const className = key === "message" || key === "speech" ? "wide" : "";
    const caption = make("span");
    return { key, caption, element: make("label", { className }, caption, field) };
  });
  #send = make("button", { className: "wide" });
  #form = make(
    "form",
    { hidden: true, onsubmit: (/** @type {Event} */ event) => this.#submit(event) },
    ...this.#labels.map((it) => it.element),
    this.#send,
  );
  #note = make("p", { role: "status" });

  constructor() {
    super();
    const card = document.createElement("ha-card");
    card.append(this.#title, this.#case, this.#list, this.#form, this.#note);
    this.attachShadow({ mode: "open" }).append(make("style", {}, STYLE), card);
  }

  static getConfigForm() {
    const selector = { entity: { filter: { integration: "signboard" } } };
    return { schema: [{ name: "entity", required: true, selector }] };
  }

  /** @param {Hass} hass */
  static getStubConfig(hass) {
    const own = Object.keys(hass.entities).filter((it) => isOurs(hass, it));
    return { entity: own.find((it) => it.startsWith("image.")) ?? own[0] ?? "" };
  }

  /** @param {{entity?: string}} config */
  setConfig(config) {
    if ((config.entity ?? "") === this.#entity) return;
    this.#entity = config.entity ?? "";
    this.#unsubscribe();
    this.#follow();
  }

  /** @param {Hass} hass */
  set hass(hass) {
    this.#hass = hass;
    if (hass.language !== this.#language) {
      this.#language = hass.language;
      void this.#loadTexts(hass);
      this.#follow();
    }
  }

  getCardSize() {
    return 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  connectedCallback() {
    this.style.display = "block";
    this.#observer.observe(this);
    document.addEventListener("visibilitychange", this.#follow);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
    document.removeEventListener("visibilitychange", this.#follow);
    this.#inView = false;
    this.#follow();
  }

  /** @param {Hass} hass */
  async #loadTexts(hass) {
    for (const category of ["common", "entity", "exceptions"]) {
      const asked = { language: hass.language, category, integration: ["signboard"] };
      const { resources } = await hass.callWS({ type: "frontend/get_translations", ...asked });
      Object.assign(this.#texts, resources);
    }
    this.#listed = "";
    this.#render();
  }

  /** @param {string} key */
  #text(key) {
    return this.#texts[`component.signboard.${key}`] ?? "";
  }

  /** Subscribe while the card can be seen, and only then. */
  #follow = () => {
    if (!this.#hass || !this.#entity || !this.#inView || document.hidden) {
      this.#unsubscribe();
      return;
    }
    const receive = (/** @type {Frame} */ frame) => {
      if (!this.#frame) this.#note.textContent = "";
      this.#frame = frame;
      this.#render();
    };
    this.#subscription ??= this.#hass.connection
      .subscribeMessage(receive, { type: "signboard/watch", entity_id: this.#entity })
      .catch((failure) => {
        this.#fail(failure);
        this.#subscription = this.#frame = undefined;
        setTimeout(this.#follow, RETRY_DELAY); // the board may still be starting
        return undefined;
      });
  };

  #unsubscribe() {
    // It fails only if the connection is gone, and the subscription with it.
    this.#subscription?.then((end) => end?.()).catch(() => undefined);
    this.#subscription = undefined;
    this.#leds.stop();
  }

  #render() {
    const frame = this.#frame;
    if (!frame) return;
    const screen = this.#preview ?? frame.screen;
    const offline = frame.offline && !this.#preview;
    this.#title.textContent = frame.name;
    this.#case.hidden = false;
    this.#case.classList.toggle("offline", offline);
    this.#mark.hidden = !(offline || this.#preview);
    this.#mark.textContent = this.#text(offline ? "common.offline" : "common.card_preview");
    this.#leds.element.hidden = this.#form.hidden = !screen;
    this.#leds.element.ariaLabel = this.#text("common.card_screen");
    if (screen && this.#subscription) void this.#leds.show(screen);
    // Rebuilding the lists for each frame would take the keyboard's focus away.
    const listed = JSON.stringify([frame.messages, frame.colors, frame.wall, frame.speaks]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.#renderWall(frame.wall ?? []);
    this.#renderMessages(frame.messages ?? []);
    this.#renderForm(frame);
  }

  /** @param {Panel[]} panels */
  #renderWall(panels) {
    const pictures = [...new Set(panels.map((it) => it.picture))];
    const columns = Math.max(1, ...panels.map((it) => it.column));
    this.#wall.style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
    this.#wall.replaceChildren(
      ...panels.map(({ on, source, picture }) => {
        const cell = make(
          "div",
          {},
          on === false ? this.#text("common.card_off") : (source ?? "?"),
        );
        const tint = source ? TINTS[pictures.indexOf(picture) % TINTS.length] : "#3a3c42";
        cell.style.background = on === false ? "#000" : tint;
        return cell;
      }),
    );
  }

  /** @param {Message[]} messages */
  #renderMessages(messages) {
    this.#list.hidden = !messages.length;
    this.#list.ariaLabel = this.#text("common.card_messages");
    const dismiss = this.#text("common.card_dismiss");
    this.#list.replaceChildren(
      ...messages.map(({ key, text, showing }) => {
        const title = this.#text(`entity.sensor.showing.state.${text}`) || text;
        const onclick = () =>
          this.#call({ type: "signboard/dismiss", entity_id: this.#entity, key });
        return make(
          "li",
          {},
          make("span", {}, title),
          make("small", {}, showing ? "" : this.#text("common.card_waiting")),
          make("button", { onclick, ariaLabel: `${dismiss}: ${title}` }, dismiss),
        );
      }),
    );
  }

  /** @param {Frame} frame */
  #renderForm({ colors = [], speaks }) {
    for (const { key, caption, element } of this.#labels) {
      caption.textContent = this.#text(`common.card_${key}`);
      element.hidden = key === "speech" && !speaks;
    }
    const chosen = this.#fields.color.value;
    this.#fields.color.replaceChildren(
      ...colors.map((value) => {
        const name = this.#text(`entity.select.line_color.state.${value}`);
        return make("option", { value, selected: value === chosen }, name);
      }),
    );
    this.#send.textContent = this.#text("common.card_send");
  }

  #askForPreview() {
    clearTimeout(this.#previewTimer);
    this.#previewTimer = window.setTimeout(async () => {
      const { message, color } = this.#fields;
      const asked = { entity_id: this.#entity, lines: message.value, color: color.value };
      const screen =
        asked.lines.trim() && (await this.#call({ type: "signboard/preview", ...asked }));
      if (asked.lines !== message.value) return;
      this.#preview = screen || undefined;
      this.#render();
    }, PREVIEW_DELAY);
  }

  /** @param {Event} event */
  async #submit(event) {
    event.preventDefault();
    const { message, color, duration, speech } = this.#fields;
    const answer = await this.#call({
      type: "call_service",
      domain: "signboard",
      service: "show_message",
      target: { entity_id: this.#entity },
      service_data: {
        lines: message.value,
        color: color.value,
        speech: speech.value,
        wrap: true,
        ...(duration.value && { duration: duration.value }),
      },
      return_response: true,
    });
    if (!answer) return;
    const isWhole = Object.values(answer.response).every((it) => !it.left_out.length);
    this.#note.textContent = this.#text(isWhole ? "common.card_sent" : "common.card_left_out");
    message.value = speech.value = "";
    this.#preview = undefined;
    this.#render();
  }

  /**
   * Send a command, and return its result. An error is shown in the card.
   * @param {object} command
   */
  async #call(command) {
    this.#note.textContent = "";
    return this.#hass?.callWS(command).catch((failure) => this.#fail(failure));
  }

  /** @param {Failure} failure */
  #fail({ message = "", translation_key: key, translation_placeholders: values = {} }) {
    const own = this.#text(`exceptions.${key}.message`);
    this.#note.textContent = own.replace(/{(\w+)}/g, (_, name) => values[name] ?? "") || message;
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
