// The page's end of the worker, in which the Go code runs and all that is secret is kept,
// and what the page shows while it waits for that.

import { byId } from "./dom.js";
/** @import { Message, Reply, Request } from "./view.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} ready
 * @property {(doing: string, part: number) => void} progress where part is negative if it is unknown
 * @property {() => void} failed
 */

class Program {
  /** @type {((reply: Reply) => void)[]} */
  #waiting = [];
  #worker;
  #url = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));

  /** @param {Listener} listener */
  constructor(listener) {
    this.#worker = new Worker(this.#url);
    this.#worker.onerror = listener.failed;
    this.#worker.onmessage = (/** @type {MessageEvent<Message>} */ { data }) => {
      switch (data.kind) {
        case "ready":
          return listener.ready();
        case "progress":
          return listener.progress(data.doing, data.part);
        case "reply":
          return this.#waiting.shift()?.(data.reply);
        case "failed":
          return listener.failed();
      }
    };
    this.#worker.postMessage(byId("program").textContent);
  }

  /**
   * Requests are answered in order. Their bytes are moved to the worker, and not copied.
   * @param {Request} request
   * @returns {Promise<Reply>} which never comes if the program is closed first
   */
  ask(request) {
    const arrays = Object.values(request).filter((value) => ArrayBuffer.isView(value));
    this.#worker.postMessage(request, arrays.map((array) => array.buffer));
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Ends the worker, and with it all that it holds. */
  close() {
    this.#worker.onmessage = null;
    this.#worker.onerror = null;
    this.#worker.terminate();
    URL.revokeObjectURL(this.#url);
  }
}

/** @type {Program} */
let program;
let requests = 0; // that the person is waiting for

/**
 * Starts the program, and ends the one before. The steps are hidden until it is ready.
 * @param {{ready: () => void, failed: () => void}} listener
 */
export function startProgram({ ready, failed }) {
  program?.close();
  requests = 0;
  setIdle();
  byId("steps").hidden = true;
  byId("starting").hidden = false;
  program = new Program({
    ready() {
      byId("starting").hidden = true;
      byId("steps").hidden = false;
      ready();
    },
    progress(doing, part) {
      if (requests > 0) {
        setBusy(doing, part);
      }
    },
    failed() {
      if (byId("starting").hidden) { // or it would only fail to start again
        failed();
      }
    },
  });
}

/**
 * Asks the program, and makes the person wait for the answer.
 * @param {Request} request
 */
export async function ask(request) {
  requests++;
  setBusy("Working", -1);
  const reply = await program.ask(request);
  requests--;
  if (requests === 0) {
    setIdle();
  }
  return reply;
}

/**
 * Asks the program while the person goes on.
 * @param {Request} request
 */
export const askQuietly = (request) => program.ask(request);

/** @param {string} text */
export const bytesOf = (text) => new TextEncoder().encode(text);

/**
 * @param {string} doing
 * @param {number} part
 */
function setBusy(doing, part) {
  if (byId("doing").textContent !== `${doing}…`) { // or a screen reader would say it again
    byId("doing").textContent = `${doing}…`;
  }
  if (part < 0) {
    byId("progress").removeAttribute("value");
  } else {
    byId("progress").setAttribute("value", String(part));
  }
  byId("busy").hidden = false;
  byId("steps").inert = true;
  byId("forget").hidden = false;
}

function setIdle() {
  byId("doing").textContent = "";
  byId("busy").hidden = true;
  byId("steps").inert = false;
}
