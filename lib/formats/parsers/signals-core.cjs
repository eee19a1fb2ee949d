// How the CommonJS build loads signals-core. Jest's jsdom environment picks that package's browser
// build, an ES module, and cannot load it. Asked for by its folder, the package gives its `main`.
try {
  module.exports = require("@preact/signals-core");
} catch (error) {
  if (error.name !== "SyntaxError" && error.code !== "ERR_REQUIRE_ESM") throw error;
  const load = process.getBuiltinModule("node:module").createRequire(__filename);
  const file = load.resolve("@preact/signals-core");
  module.exports = load(
    file.replace(/(?<=[\\/]signals-core)[\\/](?!.*[\\/]signals-core[\\/]).*/, ""),
  );
}
