// Loads the parser on first use, in a way that bundlers can still follow.
module.exports = () => require("smol-toml");
