// The messages of a sign: whether each can be seen, its time left, and a button to dismiss it.

import { button, focus, make, rebuild } from "./dom.js";
import { edition, text, word } from "./texts.js";

/** @import {Frame, Message} from "./types.js" */
/** @import {Session} from "./session.js" */

/**
 * Tell whether a message is on the sign, or why not.
 * @param {Frame} frame
 * @param {Message} message
 */
export function statusOf({ offline, lit }, { showing }) {
  if (offline) return word("kept_offline");
  if (!lit) return word("kept_off");
  return word(showing ? "shown" : "waiting");
}

/** @param {number} seconds */
function timeLeft(seconds) {
  const whole = Math.max(Math.ceil(seconds), 0);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (/** @type {number} */ it) => String(it).padStart(2, "0");
  const time = `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
  return word("time_left", { time });
}

export class MessageList {
  element = make("ul");
  /** @type {Map<HTMLElement, number>} */ #ends = new Map();
  /** @type {number | undefined} */ #doubted; // the critical one that is about to be dismissed
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** @param {Frame} frame */
  render(frame) {
    const { messages = [], offline, lit } = frame;
    this.element.hidden = !messages.length;
    rebuild(this.element, [messages, offline, lit, this.#doubted, edition], () => {
      this.element.ariaLabel = word("messages");
      this.#ends.clear();
      return messages.map((it) => this.#item(frame, it));
    });
    this.tick();
  }

  /** Bring the times up to date. */
  tick() {
    for (const [element, until] of this.#ends) {
      element.textContent = timeLeft(until - this.#session.now);
    }
  }

  /**
   * @param {Frame} frame
   * @param {Message} message
   */
  #item(frame, message) {
    const { key, until, priority } = message;
    const title = text(`entity.sensor.showing.state.${message.text}`) || message.text;
    const dismiss = () => this.#session.ask("dismiss", { key });
    const time = make("span", {}, word("until_dismissed"));
    if (until) this.#ends.set(time, until);
    const isDoubted = key === this.#doubted;
    const about = isDoubted ? [word("dismiss_critical")] : [statusOf(frame, message), " · ", time];
    const buttons = isDoubted
      ? [
          button(word("dismiss_anyway"), dismiss, { className: "danger", name: `sure-${key}` }),
          button(word("cancel"), () => this.#doubt(undefined, key), { name: `keep-${key}` }),
        ]
      : [
          button(word("dismiss"), priority === "critical" ? () => this.#doubt(key, key) : dismiss, {
            name: `dismiss-${key}`,
            ariaLabel: `${word("dismiss")}: ${title}`,
          }),
        ];
    const words = make("div", { className: "words" }, make("div", {}, title));
    words.append(make("small", { role: isDoubted ? "alert" : null }, ...about));
    return make("li", { className: priority === "critical" ? "critical" : "" }, words, ...buttons);
  }

  /**
   * @param {number | undefined} doubted
   * @param {number} key
   */
  #doubt(doubted, key) {
    this.#doubted = doubted;
    this.#session.changed();
    focus(this.element, `${doubted === undefined ? "dismiss" : "keep"}-${key}`);
  }
}
