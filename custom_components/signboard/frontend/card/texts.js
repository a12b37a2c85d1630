// The integration's translations, in the user's language.

/** @import {Failure, Hass} from "./types.js" */

const CATEGORIES = ["common", "entity", "exceptions", "selector", "services", "config_subentries"];

/** @type {Record<string, string>} */
const TEXTS = {};
let language = "";
let loading = Promise.resolve();
/** Counts the loads, so that what was built from older texts is built again. */
export let edition = 0;

/** @param {Hass} hass */
export function loadTexts(hass) {
  if (hass.language === language) return loading;
  language = hass.language;
  const load = async (/** @type {string} */ category) => {
    const asked = { language, category, integration: ["signboard"] };
    const { resources } = await hass.callWS({ type: "frontend/get_translations", ...asked });
    Object.assign(TEXTS, resources);
  };
  loading = Promise.all(CATEGORIES.map(load)).then(
    () => void edition++,
    () => void (language = ""), // the next change of any state tries again
  );
  return loading;
}

/**
 * @param {string} key
 * @param {Record<string, string>} [values]
 */
export function text(key, values = {}) {
  const found = TEXTS[`component.signboard.${key}`] ?? "";
  return found.replace(/{(\w+)}/g, (_, name) => values[name] ?? "");
}

/**
 * One of the card's own texts.
 * @param {string} key
 * @param {Record<string, string>} [values]
 */
export function word(key, values) {
  return text(`common.card_${key}`, values);
}

/** @param {Failure} failure */
export function explain({ message, body, translation_key: key, translation_placeholders: values }) {
  return text(`exceptions.${key}.message`, values) || message || body?.message || word("no_link");
}
