// Loads the parser on first use, in a way that bundlers can still follow. This names the package's
// main file: its browser build calls the Function constructor, which edge runtimes refuse.
module.exports = () => require("json5/lib/index.js");
