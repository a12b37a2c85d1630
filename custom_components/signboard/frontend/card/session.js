// One card's link to its board: the frames that come, and the commands that go.

import { explain } from "./texts.js";

/** @import {Frame, Hass} from "./types.js" */

const RETRY_DELAY = 3000;

export class Session {
  /** @type {Hass | undefined} */ hass;
  /** @type {Frame | undefined} */ frame;
  entity = "";
  error = "";
  /** Whether the frame is old, since Home Assistant cannot be reached. */
  isLost = false;
  /** @type {Promise<(() => Promise<void>) | undefined> | undefined} */ #subscription;
  #isWanted = false;
  #retry = 0;
  #ahead = 0; // seconds by which Home Assistant's clock is ahead of the browser's

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** Home Assistant's Unix time. */
  get now() {
    return Date.now() / 1000 + this.#ahead;
  }

  /**
   * Subscribe while the card can be seen, and only then.
   * @param {boolean} isWanted
   */
  follow(isWanted) {
    const connection = this.hass?.connection;
    if (!connection || isWanted === this.#isWanted) return;
    this.#isWanted = isWanted;
    const listen = isWanted ? "addEventListener" : "removeEventListener";
    connection[listen]("ready", this.#subscribe);
    connection[listen]("disconnected", this.#lose);
    // It fails only if the connection is gone, and the subscription with it.
    this.#subscription?.then((end) => end?.()).catch(() => undefined);
    this.#subscription = undefined;
    this.#subscribe();
  }

  #lose = () => {
    this.#subscription = undefined;
    this.isLost = true;
    this.changed();
  };

  // After a restart the board loads later than the connection returns. So the card subscribes
  // again by itself until that works, which the connection would try only once.
  #subscribe = () => {
    clearTimeout(this.#retry);
    if (!this.#isWanted || this.#subscription) return;
    const message = { type: "signboard/watch", entity_id: this.entity };
    const subscription = this.hass?.connection
      .subscribeMessage(this.#receive, message, { resubscribe: false })
      .catch((failure) => {
        if (this.#subscription !== subscription) return undefined;
        if (!this.frame) this.error = explain(failure);
        this.#retry = window.setTimeout(this.#subscribe, RETRY_DELAY);
        this.#lose();
        return undefined;
      });
    this.#subscription = subscription;
  };

  #receive = (/** @type {Frame} */ frame) => {
    if (!this.frame) this.error = "";
    this.frame = frame;
    this.isLost = false;
    this.#ahead = frame.now - Date.now() / 1000;
    this.changed();
  };

  /**
   * Wait for a command, and return its result. An error is shown in the card.
   * @param {Promise<any> | undefined} command
   */
  async attempt(command) {
    this.error = "";
    try {
      return (await command) ?? true;
    } catch (failure) {
      this.error = explain(/** @type {import("./types.js").Failure} */ (failure));
      return undefined;
    } finally {
      this.changed();
    }
  }

  /**
   * Send one of the integration's commands for this board.
   * @param {string} name
   * @param {object} data
   */
  ask(name, data) {
    const message = { type: `signboard/${name}`, entity_id: this.entity, ...data };
    return this.attempt(this.hass?.callWS(message));
  }

  /**
   * Run an action, under the user's own permissions.
   * @param {string} action
   * @param {string} entity_id
   * @param {object} [service_data]
   * @param {boolean} [return_response]
   */
  act(action, entity_id, service_data = {}, return_response = false) {
    const [domain, service] = action.split(".");
    const call = { domain, service, target: { entity_id }, service_data, return_response };
    return this.attempt(this.hass?.callWS({ type: "call_service", ...call }));
  }

  /**
   * Return one of the board's entities, if it is there and the user may read it.
   * @param {string} role
   */
  stateOf(role) {
    const id = this.frame?.entities[role];
    const state = id ? this.hass?.states[id] : undefined;
    return id && state ? { id, ...state } : undefined;
  }
}
