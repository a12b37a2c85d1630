// A video wall: joined panels as one picture, and a tap to choose a picture's source.

import { button, focus, make, rebuild } from "./dom.js";
import { edition, word } from "./texts.js";

/** @import {Area, Panel} from "./types.js" */
/** @import {Session} from "./session.js" */

const TINTS = ["#965c24", "#247c54", "#7848a4", "#2064b8", "#a03850", "#4c6070"];

/**
 * Return one panel for each picture, with the area that it fills.
 * @param {Panel[]} panels
 */
function picturesOf(panels) {
  return panels.flatMap((panel) => {
    const { column, row, joined } = panel;
    const isAlike = (/** @type {Panel} */ it) =>
      it.picture === panel.picture && it.source === panel.source && it.on === panel.on;
    if (panels.filter(isAlike).length !== joined.columns * joined.rows) {
      return [{ ...panel, joined: { column, row, columns: 1, rows: 1 } }];
    }
    return column === joined.column && row === joined.row ? [panel] : [];
  });
}

export class WallView {
  element = make("div", { className: "wall" });
  chooser = make("div", { className: "row", role: "group", hidden: true });
  /** @type {Area | undefined} */ #chosen;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    this.chooser.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#choose(undefined);
    });
  }

  /** @param {boolean} hasControls */
  render(hasControls) {
    const { wall = [], sources = [] } = this.#session.frame ?? {};
    const chosen = this.#chosen;
    this.element.hidden = !wall.length;
    this.chooser.hidden = !(chosen && hasControls);
    rebuild(this.element, [wall, chosen, hasControls, edition], () => {
      const { column = 1, row = 1 } = wall.at(-1) ?? {};
      this.element.style.setProperty("--w", String(16 * column));
      this.element.style.setProperty("--h", String(9 * row));
      this.element.style.gridTemplate = `repeat(${row}, 1fr) / repeat(${column}, 1fr)`;
      return picturesOf(wall).map((it) => this.#picture(it, sources, hasControls));
    });
    rebuild(this.chooser, [sources, edition], () => {
      this.chooser.ariaLabel = word("source");
      const pick = (/** @type {string} */ it) => button(it, () => this.#send(it), { name: it });
      return [...sources.map(pick), button(word("cancel"), () => this.#choose(undefined))];
    });
  }

  /**
   * @param {Panel} panel
   * @param {string[]} sources
   * @param {boolean} hasControls
   */
  #picture({ on, source, joined }, sources, hasControls) {
    const { column, row, columns, rows } = joined;
    const label = on === false ? word("off") : (source ?? "?");
    const isChosen = column === this.#chosen?.column && row === this.#chosen.row;
    const cell = button(label, () => this.#choose(isChosen ? undefined : joined), {
      name: `${column},${row}`,
      disabled: !hasControls,
      ariaExpanded: String(isChosen),
      ariaLabel: `${word("panel", { column: String(column), row: String(row) })}: ${label}`,
    });
    const tint = source ? TINTS[sources.indexOf(source) % TINTS.length] : "#3a3c42";
    cell.style.background = on === false ? "#000" : tint;
    cell.style.gridArea = `${row} / ${column} / span ${rows} / span ${columns}`;
    return cell;
  }

  /** @param {Area | undefined} area */
  #choose(area) {
    const before = this.#chosen;
    this.#chosen = area;
    this.#session.changed();
    if (area) focus(this.chooser, this.#session.frame?.sources?.[0] ?? "");
    else focus(this.element, `${before?.column},${before?.row}`);
  }

  /** @param {string} source */
  async #send(source) {
    const rectangles = [{ ...this.#chosen, source }];
    this.#choose(undefined);
    await this.#session.act("signboard.set_wall_layout", this.#session.entity, { rectangles });
  }
}
