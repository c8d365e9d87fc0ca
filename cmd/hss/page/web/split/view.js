// The types that pass between this page and its worker. This file has no code, and is not
// built in. Package splitpage defines them, and says what each field means. Go writes an empty list as null.

/** @import { Chosen, Readout } from "../common/view.js" */

/** @typedef {{id: number, name: string, group: string}} Person */
/** @typedef {{count: number, people: number[] | null}} Need */
/** @typedef {{name: string, people: number[]}} Group */

/**
 * @typedef {object} Who
 * @property {Person[]} people
 * @property {string} choice
 * @property {number} main
 * @property {number} second
 * @property {number} count
 * @property {Record<string, number>} byGroup
 * @property {Need[][]} ways
 * @property {string} typed
 * @property {string[]} ticked
 */

/**
 * @typedef {object} Rule
 * @property {Group[] | null} groups
 * @property {Need[][] | null} ways
 * @property {string} [unfinished]
 * @property {string} [problem]
 * @property {string} [excerpt]
 * @property {Meaning} [meaning]
 * @property {{opens: boolean, needed?: string}} [trial]
 */

/**
 * @typedef {object} Meaning
 * @property {string[]} people
 * @property {string[]} ways
 * @property {boolean} moreWays
 * @property {string[]} onSheets
 * @property {string[] | null} written
 * @property {string} losses
 * @property {string[] | null} warnings
 */

/** @typedef {{problem?: string, readout?: Readout, about?: string, warnings: string[] | null}} Review */
/** @typedef {{name: string, saved: boolean}} Item */

/**
 * @typedef {object} Handout
 * @property {string} [problem]
 * @property {string} fingerprint
 * @property {string} mark
 * @property {string} [sealed]
 * @property {{name: string, sheet: Item, kit: Item}[]} holders
 * @property {Item} summary
 * @property {Item} policy
 * @property {boolean} isStarted
 * @property {boolean} isSafe
 * @property {string[] | null} unsaved
 * @property {string} [ifForgotten]
 * @property {string[]} prefixes
 * @property {string[] | null} warnings
 * @property {string[] | null} discarded
 */

/** @typedef {{title: string, tried: string[], untried: string[] | null}} Proof */

/**
 * @typedef {{action: "who", form: string, files: Chosen[]}
 *   | {action: "what", text: Uint8Array, files: Chosen[], label: string, note: string, names: boolean}
 *   | {action: "make", recoverHTML: Uint8Array}
 *   | {action: "save", name: string}
 *   | {action: "discard"}
 *   | {action: "drill"}
 *   | {action: "prove"}} SplitRequest
 */

/** @typedef {{rule?: Rule, review?: Review, handout?: Handout, file?: Blob}} SplitReply */

export {};
