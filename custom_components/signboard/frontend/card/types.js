// What the integration sends, and what the card uses of Home Assistant. Types only.

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 * @typedef {Box & {image: string, key: string}} Strip text that scrolls; a new key starts it again
 * @typedef {Box & {image: string, ends: number[]}} Icon its frames, one under the other
 * @typedef {{box: number[], image: string}} Qr
 * @typedef {{width: number, height: number, still: string, strips: Strip[], icons: Icon[],
 *   speed: number, qr: Qr | null}} Screen
 * @typedef {{key: number, text: string, showing: boolean, priority: string,
 *   until: number | null}} Message
 * @typedef {{column: number, row: number, columns: number, rows: number}} Area
 * @typedef {{column: number, row: number, on: boolean | null, source: string | null,
 *   picture: string, joined: Area}} Panel
 * @typedef {{id: string, name: string}} Page
 * @typedef {object} Frame
 * @property {string} name
 * @property {string} entry_id
 * @property {boolean} offline
 * @property {number} now Home Assistant's Unix time
 * @property {Record<string, string | null>} entities
 * @property {Screen} [screen]
 * @property {boolean} [lit]
 * @property {Panel[]} [wall]
 * @property {string[]} [sources]
 * @property {string[]} [colors]
 * @property {boolean} [speaks]
 * @property {Message[]} [messages]
 * @property {Page[]} [pages]
 * @property {string | null} [page] the id of the current one
 */

/**
 * @typedef {{message?: string, translation_key?: string,
 *   translation_placeholders?: Record<string, string>,
 *   body?: {message?: string, errors?: Record<string, string>}}} Failure
 * @typedef {{state: string, attributes: Record<string, any>}} State
 * @typedef {object} Connection
 * @property {(listener: (event: any) => void, message: object, options?: object) =>
 *   Promise<() => Promise<void>>} subscribeMessage
 * @property {(type: string, listener: () => void) => void} addEventListener
 * @property {(type: string, listener: () => void) => void} removeEventListener
 * @typedef {object} Hass
 * @property {string} language
 * @property {{is_admin: boolean}} [user]
 * @property {Record<string, {platform?: string}>} entities
 * @property {Record<string, State | undefined>} states
 * @property {(message: object) => Promise<any>} callWS
 * @property {(method: string, path: string, body?: object) => Promise<any>} callApi
 * @property {Connection} connection
 * @typedef {{entity?: string, controls?: boolean, fill?: boolean}} Config
 */

export {};
