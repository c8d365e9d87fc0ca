import js from "@eslint/js";
import globals from "globals";

const forbid = (message, ...properties) => properties.map((property) => ({ property, message }));

export default [
  js.configs.recommended,
  {
    rules: {
      "curly": "error",
      "eqeqeq": "error",
      "max-len": ["error", 120],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["web/*/*.js"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...forbid("Words go in as text.", "innerHTML", "outerHTML", "insertAdjacentHTML"),
        ...forbid("The page sends nothing.", "sendBeacon", "clipboard"),
        ...forbid("The page stores nothing.", "cookie", "storage"),
      ],
      "no-restricted-globals": [
        "error",
        ...["fetch", "XMLHttpRequest", "WebSocket", "RTCPeerConnection", "location", "open"],
        ...["localStorage", "sessionStorage", "indexedDB", "caches", "history"],
      ],
    },
  },
  { files: ["web/*/*.js"], ignores: ["web/common/worker.js"], languageOptions: { globals: globals.browser } },
  { files: ["web/common/worker.js"], languageOptions: { sourceType: "script", globals: globals.worker } },

  // Some of a test's functions run in the browser.
  { files: ["test/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
