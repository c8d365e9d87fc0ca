// The types that pass between the page and its worker. This file has no code, and
// is not built in. Packages recoverpage and readout define them, and say what each field means.
// Go writes an empty list as null.

/** @import { Proof, SplitReply, SplitRequest } from "../split/view.js" */

/**
 * @typedef {object} View
 * @property {"shares" | "compare" | "sealed" | "secret"} step
 * @property {string} [problem]
 * @property {Row[] | null} rows
 * @property {Split[] | null} splits
 * @property {string} [standing]
 * @property {boolean} [isEnough]
 * @property {boolean} [canContinue]
 * @property {string} [unfinished]
 * @property {boolean} [noShare]
 * @property {string} [fingerprint]
 * @property {string} [doubt]
 * @property {string} [recorded]
 * @property {string} [assurance]
 * @property {boolean} [unconfirmed]
 * @property {string} [sealed]
 * @property {boolean} [opensFiles]
 * @property {string[]} [files]
 * @property {Secret} [secret]
 * @property {Proof} [proof] only in the drill
 */

/**
 * @typedef {{name: string, leftOut: boolean, hasMembers: boolean, isNews: boolean, findings: Finding[] | null}} Row
 */
/** @typedef {{state: State, title: string, detail?: string, advice?: string, locked?: string}} Finding */

/**
 * @typedef {"sound" | "worn" | "contested" | "remark" | "unfinished" | "faulty"
 *   | "passphrase" | "key" | "used" | "idle"} State
 */

/**
 * @typedef {object} Split
 * @property {string} title
 * @property {boolean} foreign
 * @property {string} fingerprint
 * @property {string} [label]
 * @property {string} created
 * @property {string} [sealedFile]
 * @property {string[]} policy
 * @property {string} [needed]
 * @property {Box[]} levels
 */

/**
 * @typedef {object} Box
 * @property {string} [name]
 * @property {string} [caption]
 * @property {string[] | null} present
 * @property {number} wanted
 * @property {number} absent
 * @property {Box[] | null} boxes
 */

/**
 * @typedef {object} Secret
 * @property {string} name
 * @property {number} size
 * @property {boolean} isText
 * @property {boolean} isKey
 * @property {string} [opened]
 * @property {string[] | null} report
 * @property {string[] | null} warnings
 */

/** @typedef {{lines: Piece[][], words: string[] | null, length: string, notes: string[] | null}} Readout */
/** @typedef {{text: string, kind?: string, sign?: string}} Piece */

/** @typedef {{path: string, file: File}} Chosen */

/**
 * @typedef {{action: "add", files: Chosen[]}
 *   | {action: "type", text: Uint8Array}
 *   | {action: "see", width: number, height: number, pixels: Uint8ClampedArray}
 *   | {action: "unlock", row: number, passphrase: Uint8Array}
 *   | {action: "leaveOut", row: number, out: boolean}
 *   | {action: "continue"}
 *   | {action: "confirm", compared: boolean}
 *   | {action: "record", fingerprint: string}
 *   | {action: "addSealed", files: Chosen[]}
 *   | {action: "open", file: number}
 *   | {action: "key"}
 *   | {action: "readout"}
 *   | SplitRequest} Request
 */

/** @typedef {{view?: View | null, secret?: Blob, readout?: Readout | null} & SplitReply} Reply */

/**
 * @typedef {{kind: "ready"}
 *   | {kind: "progress", doing: string, part: number}
 *   | {kind: "reply", reply: Reply}
 *   | {kind: "failed"}} Message
 */

export {};
