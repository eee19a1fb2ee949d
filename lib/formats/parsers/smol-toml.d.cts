declare function load(): typeof import("smol-toml");
export = load;
