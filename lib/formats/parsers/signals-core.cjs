// How the CommonJS build loads signals-core. Jest's jsdom environment picks that package's browser
// build, an ES module, and cannot parse it. Node's own require picks the CommonJS one.
try {
  module.exports = require("@preact/signals-core");
} catch (error) {
  if (error.name !== "SyntaxError") throw error;
  const load = process.getBuiltinModule("node:module").createRequire(__filename);
  module.exports = load("@preact/signals-core");
}
