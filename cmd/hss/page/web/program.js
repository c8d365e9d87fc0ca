// The page's end of the worker, in which the Go code runs and the shares are kept.

import { byId } from "./dom.js";
/** @import { Message, Reply, Request } from "./view.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} ready
 * @property {(doing: string, part: number) => void} progress where part is negative if it is unknown
 * @property {() => void} failed
 */

export class Program {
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
