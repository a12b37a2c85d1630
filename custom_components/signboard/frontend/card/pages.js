// A sign's pages in their order, for an administrator to add, change, move and delete.

import { button, focus, make, rebuild } from "./dom.js";
import { PageForm } from "./page-form.js";
import { edition, text, word } from "./texts.js";

/** @import {Frame, Page} from "./types.js" */
/** @import {Session} from "./session.js" */

export class PageList {
  #summary = make("summary");
  #list = make("ol");
  #add = button("", () => this.form.open(), { name: "add" });
  /** @type {string | undefined} */ #doubted; // the one that is about to be deleted
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    this.form = new PageForm(session, () => this.#add.focus());
    this.element = make("details", {}, this.#summary, this.#list, this.#add, this.form.element);
  }

  /** @param {Frame} frame */
  render({ screen, pages = [], page }) {
    this.element.hidden = !(screen && this.#session.hass?.user?.is_admin);
    this.#summary.textContent = word("pages");
    this.#add.textContent = text("config_subentries.page.initiate_flow.user");
    this.#list.hidden = this.#add.hidden = this.form.isOpen;
    this.form.render();
    rebuild(this.#list, [pages, this.#doubted, edition], () =>
      pages.map((it, at) => this.#item(it, at + 1, pages.length)),
    );
    pages.forEach(({ id }, at) => (this.#list.children[at].ariaCurrent = String(id === page)));
  }

  /**
   * @param {Page} page
   * @param {number} place
   * @param {number} count
   */
  #item({ id, name }, place, count) {
    /** @type {(key: string, sign: string, act: () => unknown, more?: object) => HTMLElement} */
    const tool = (key, sign, act, more) =>
      button(sign || word(key), act, {
        name: `${key}-${id}`,
        ariaLabel: `${word(key)}: ${name}`,
        title: word(key),
        ...more,
      });
    const move = (/** @type {number} */ position) => () =>
      this.#session.ask("move_page", { page: id, position });
    const tools =
      id === this.#doubted
        ? [
            tool("delete_anyway", "", () => this.#delete(id), { className: "danger" }),
            tool("cancel", "", () => this.#doubt(undefined, `delete-${id}`)),
          ]
        : [
            tool("move_up", "↑", move(place - 1), { disabled: place === 1 }),
            tool("move_down", "↓", move(place + 1), { disabled: place === count }),
            tool("change", "", () => this.form.open(id)),
            tool("delete", "✕", () => this.#doubt(id, `cancel-${id}`)),
          ];
    return make("li", {}, make("div", { className: "words" }, make("div", {}, name)), ...tools);
  }

  /**
   * @param {string | undefined} id
   * @param {string} focused
   */
  #doubt(id, focused) {
    this.#doubted = id;
    this.#session.changed();
    focus(this.#list, focused);
  }

  /** @param {string} subentry_id */
  #delete(subentry_id) {
    const { hass, frame } = this.#session;
    const command = { type: "config_entries/subentries/delete", entry_id: frame?.entry_id };
    void this.#session.attempt(hass?.callWS({ ...command, subentry_id }));
  }
}
