// The worker. It starts the Go program, and gives it what Go cannot do itself: read a
// browser's file, decode a picture, and collect a secret. The page's first message is the packed program,
// and each later one is a request. Go's own wasm_exec.js comes before this.

/** @import { Message, Reply, Request } from "./view.js" */
/* global Go */

const BLOCK = 1 << 20; // bytes that are read or written at a time
const MOST_PIXELS = 25e6; // a larger picture is scaled down
const PROGRESS_INTERVAL = 100; // milliseconds

/** @param {Message} message */
const post = (message) => self.postMessage(message);

let lastProgress = { doing: "", time: 0 };

/** What the Go code calls. See ../../wasm/host. */
const bridge = {
  /** @param {(request: Request, done: (reply: Reply) => void) => void} perform */
  serve(perform) {
    let turn = Promise.resolve(); // the Go code takes one request at a time
    self.onmessage = (event) => {
      turn = turn
        .then(() => new Promise((resolve) => perform(event.data, resolve)))
        .then((reply) => post({ kind: "reply", reply }), () => post({ kind: "failed" }));
    };
    post({ kind: "ready" });
  },

  /**
   * Returns the pixels of a picture, or null if the browser cannot decode it.
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  async decode(bytes) {
    try {
      const picture = await createImageBitmap(new Blob([bytes]));
      const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (picture.width * picture.height)));
      const [width, height] = [picture.width, picture.height].map((side) => Math.floor(side * scale));
      const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
        new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true })
      );
      context.drawImage(picture, 0, 0, width, height);
      picture.close();
      return { width, height, pixels: context.getImageData(0, 0, width, height).data };
    } catch {
      return null;
    } finally {
      bytes.fill(0);
    }
  },

  /**
   * @param {string} doing
   * @param {number} part
   */
  progress(doing, part) {
    const time = performance.now();
    if (doing !== lastProgress.doing || time - lastProgress.time > PROGRESS_INTERVAL) {
      lastProgress = { doing, time };
      post({ kind: "progress", doing, part });
    }
  },

  /**
   * Returns a function that gives some of a file's bytes from an offset on: none at its
   * end, and null if it cannot be read.
   * @param {Blob} file
   */
  newSource(file) {
    let start = 0;
    let block = new Uint8Array(0);
    return (/** @type {number} */ offset) => {
      if (offset < start || offset >= start + block.length) {
        try {
          block = new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + BLOCK)));
        } catch {
          return null;
        }
        start = offset;
      }
      return block.subarray(offset - start);
    };
  },

  newOutput() {
    /** @type {Blob[]} */
    const parts = [];
    /** Small writes wait here, as making a Blob is slow. @type {Uint8Array<ArrayBuffer>[]} */
    let waiting = [];
    let waitingLength = 0;
    const flush = () => {
      parts.push(new Blob(waiting));
      waiting.forEach((bytes) => bytes.fill(0));
      [waiting, waitingLength] = [[], 0];
    };
    return {
      /** @param {Uint8Array<ArrayBuffer>} bytes */
      write(bytes) {
        waiting.push(bytes);
        waitingLength += bytes.length;
        if (waitingLength >= BLOCK) {
          flush();
        }
      },
      finish() {
        flush();
        return new Blob(parts, { type: "application/octet-stream" });
      },
    };
  },
};

/** @param {string} packed gzipped, in base64 */
function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": "application/wasm" } });
}

self.onmessage = async (event) => {
  try {
    Object.assign(self, { bridge });
    // @ts-expect-error: wasm_exec.js defines it.
    const go = new Go();
    const { instance } = await WebAssembly.instantiateStreaming(unpack(event.data), go.importObject);
    await go.run(instance);
  } finally {
    post({ kind: "failed" }); // the program never ends by choice
  }
};
