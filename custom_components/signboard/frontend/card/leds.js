// A screen as LEDs. It scrolls the lines that are too wide, and plays the icons that move.

import { make } from "./dom.js";

/** @import {Screen} from "./types.js" */

const START_PAUSE = 1; // seconds to read the first word
const STEPS_PER_SECOND = 30; // at most, which spares a tablet's battery
const UNLIT = "#222022";

/** @param {string} src */
async function load(src) {
  const image = make("img", { src });
  await image.decode();
  return image;
}

export class LedPanel {
  #canvas = make("canvas");
  #qr = make("img", { className: "qr", alt: "", hidden: true });
  #turn = 0; // counts screens, so that a newer one ends an older one's work
  #drawn = 0;
  /** @type {Screen | undefined} */ #screen;
  /** @type {Map<string, number>} */ #began = new Map();
  element = make(
    "div",
    { className: "leds", role: "img" },
    this.#canvas,
    make("div", { className: "dots" }),
    this.#qr,
  );

  stop() {
    this.#drawn = ++this.#turn;
    this.#screen = undefined;
  }

  /** @param {Screen} screen */
  async show(screen) {
    if (screen === this.#screen) return;
    this.#screen = screen;
    const turn = ++this.#turn;
    const [still, strips, icons] = await Promise.all([
      load(screen.still),
      Promise.all(screen.strips.map((it) => load(it.image))),
      Promise.all(screen.icons.map((it) => load(it.image))),
    ]);
    const context = this.#canvas.getContext("2d");
    if (turn < this.#drawn || !context) return;
    this.#drawn = turn;
    this.#place(screen);
    context.drawImage(still, 0, 0);
    context.fillStyle = UNLIT;
    const start = performance.now() / 1000 + START_PAUSE;
    this.#began = new Map(screen.strips.map(({ key }) => [key, this.#began.get(key) ?? start]));
    const move = () => {
      if (turn !== this.#drawn) return;
      const now = performance.now() / 1000;
      screen.strips.forEach(({ x, y, width, height, key }, at) => {
        const moved = Math.floor(Math.max(now - (this.#began.get(key) ?? 0), 0) * screen.speed);
        const left = ((moved + width) % (strips[at].width + width)) - width;
        context.fillRect(x, y, width, height);
        context.drawImage(strips[at], left, 0, width, height, x, y, width, height);
      });
      screen.icons.forEach(({ x, y, width, height, ends }, at) => {
        const number = ends.findIndex((it) => it > now % ends[ends.length - 1]);
        context.drawImage(icons[at], 0, number * height, width, height, x, y, width, height);
      });
      setTimeout(() => requestAnimationFrame(move), 1000 / STEPS_PER_SECOND - 8);
    };
    // Scrolling is the only way to the rest of a line, so it goes on under "reduce motion" too.
    if (strips.length || icons.length) move();
  }

  /** @param {Screen} screen */
  #place({ qr, width, height }) {
    Object.assign(this.#canvas, { width, height });
    this.element.style.setProperty("--w", String(width));
    this.element.style.setProperty("--h", String(height));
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
