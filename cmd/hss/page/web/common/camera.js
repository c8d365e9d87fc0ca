// The camera. It only hands over frames: the Go code finds the codes in them.

import { byId, expand } from "./dom.js";

const PAUSE = 100; // milliseconds between frames

const video = /** @type {HTMLVideoElement} */ (byId("video"));

/** @type {AbortController | undefined} */
let filming;

export const hasCamera = () => navigator.mediaDevices?.getUserMedia !== undefined;

/**
 * Hands frames to see, one at a time, until stopCamera. It rejects if there is no camera to be had.
 * @param {(frame: ImageData) => Promise<void>} see
 */
export async function startCamera(see) {
  stopCamera();
  filming = new AbortController();
  const { signal } = filming;
  expand("film", true);
  try {
    await connect(signal);
  } catch (error) {
    if (!signal.aborted) {
      stopCamera();
      throw error;
    }
  }
  while (!signal.aborted) {
    if (video.videoWidth > 0) {
      await see(grab());
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
}

export function stopCamera() {
  filming?.abort();
  video.srcObject = null;
  expand("film", false);
}

/** @param {AbortSignal} signal */
async function connect(signal) {
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { facingMode: "environment", width: { ideal: 1920 }, height: { ideal: 1920 } },
  });
  const release = () => stream.getTracks().forEach((track) => track.stop());
  if (signal.aborted) {
    release(); // while the browser was asking for permission
    return;
  }
  signal.addEventListener("abort", release);
  video.srcObject = stream;
  await video.play();
}

function grab() {
  const canvas = new OffscreenCanvas(video.videoWidth, video.videoHeight);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  context.drawImage(video, 0, 0);
  const frame = context.getImageData(0, 0, canvas.width, canvas.height);
  context.clearRect(0, 0, canvas.width, canvas.height);
  return frame;
}
